"""Pages as a PDF file.

Each sign is stored once, as a form. Letters go into Type 3 fonts, which hold our own outlines and
still let the text be searched and copied.
"""

import zlib
from collections.abc import Sequence

from ..extraction.title_block import POINT
from .fonts import EM, Glyph
from .pages import Book
from .painting import Paint, paint, path_operators

_FONT_SIZE = 200  # glyphs: a Type 3 font has one-byte codes
_BOX = "-8000 -8000 8000 8000"


class _File:
    """Numbered objects, and the table that finds them."""

    def __init__(self) -> None:
        self._objects: list[bytes] = []

    def add(self, body: str = "") -> str:
        """Add an object, or keep a place for one, and return the reference to it."""
        self._objects.append(body.encode())
        return f"{len(self._objects)} 0 R"

    def fill(self, reference: str, body: str) -> None:
        self._objects[int(reference.split()[0]) - 1] = body.encode()

    def add_stream(self, content: str, entries: str = "") -> str:
        packed = zlib.compress(content.encode())
        reference = self.add(f"<<{entries}/Filter/FlateDecode/Length {len(packed)}>>")
        self._objects[-1] += b"\nstream\n" + packed + b"\nendstream"
        return reference

    def finish(self, catalog: str, info: str) -> bytes:
        data = bytearray(b"%PDF-1.4\n%\xe2\xe3\xcf\xd3\n")
        count = len(self._objects) + 1
        table = f"xref\n0 {count}\n0000000000 65535 f \n"
        for number, body in enumerate(self._objects, 1):
            table += f"{len(data):010d} 00000 n \n"
            data += b"%d 0 obj\n%s\nendobj\n" % (number, body)
        trailer = f"trailer\n<</Size {count}/Root {catalog}/Info {info}>>\nstartxref\n{len(data)}"
        return bytes(data + f"{table}{trailer}\n%%EOF\n".encode())


def pdf_bytes(book: Book) -> bytes:
    file = _File()
    tree, resources = file.add(), file.add()
    letters: dict[str, int] = {}

    def use(name: str) -> str:
        if name in book.lettering.glyphs:
            font, code = divmod(letters.setdefault(name, len(letters)), _FONT_SIZE)
            return f"BT /F{font} {EM} Tf <{code:02x}> Tj ET"
        return f"/{name} Do" if name in book.signs else ""

    pages = []
    for drawing, width, height in book.pages():
        operators = [f"{1 / POINT:.6f} 0 0 {-1 / POINT:.6f} 0 {height / POINT:.2f} cm 4 M"]
        paint(drawing, use, Paint(), operators)
        box = f"[0 0 {width / POINT:.2f} {height / POINT:.2f}]"
        content = file.add_stream("\n".join(operators))
        pages.append(
            file.add(
                f"<</Type/Page/Parent {tree}/MediaBox{box}/Resources {resources}"
                f"/Contents {content}>>"
            )
        )

    forms = ""
    for name, sign in book.signs.items():
        operators = []
        paint(sign, use, Paint(), operators)
        entries = f"/Type/XObject/Subtype/Form/BBox[{_BOX}]/Resources<<>>"
        forms += f"/{name} {file.add_stream(' '.join(operators), entries)}"
    glyphs = [book.lettering.glyphs[name] for name in letters]
    fonts = "".join(
        f"/F{start // _FONT_SIZE} {_add_font(file, glyphs[start : start + _FONT_SIZE])}"
        for start in range(0, len(glyphs), _FONT_SIZE)
    )
    file.fill(resources, f"<</XObject<<{forms}>>/Font<<{fonts}>>>>")
    file.fill(tree, f"<</Type/Pages/Count {len(pages)}/Kids[{' '.join(pages)}]>>")
    info = file.add(f"<</Title<feff{_hex(book.title)}>/Producer(ooloi-music21 with Verovio)>>")
    return file.finish(file.add(f"<</Type/Catalog/Pages {tree}>>"), info)


def _hex(text: str) -> str:
    return text.encode("utf-16-be", "replace").hex()


def _add_font(file: _File, glyphs: Sequence[Glyph]) -> str:
    names = [f"/g{code}" for code in range(len(glyphs))]
    procedures = meanings = ""
    for code, glyph in enumerate(glyphs):
        outline = path_operators(glyph.outline)
        # With d1 a glyph takes the colour of its text.
        drawing = f"{glyph.advance:.0f} 0 {_bounds(outline)} d1 {outline} {'f' * bool(outline)}"
        procedures += f"{names[code]} {file.add_stream(drawing)}"
        meanings += f"1 beginbfchar <{code:02x}> <{_hex(glyph.text or chr(0x200B))}> endbfchar\n"
    unicode = file.add_stream(
        "/CIDInit /ProcSet findresource begin 12 dict begin begincmap\n"
        "/CIDSystemInfo <</Registry (Adobe) /Ordering (UCS) /Supplement 0>> def\n"
        "/CMapName /Adobe-Identity-UCS def /CMapType 2 def\n"
        f"1 begincodespacerange <00> <ff> endcodespacerange\n{meanings}"
        "endcmap CMapName currentdict /CMap defineresource pop end end"
    )
    widths = " ".join(f"{glyph.advance:.0f}" for glyph in glyphs)
    return file.add(
        f"<</Type/Font/Subtype/Type3/FontBBox[0 0 0 0]/FontMatrix[{1 / EM} 0 0 {1 / EM} 0 0]"
        f"/CharProcs<<{procedures}>>/Encoding<</Differences[0{''.join(names)}]>>/Resources<<>>"
        f"/FirstChar 0/LastChar {len(glyphs) - 1}/Widths[{widths}]/ToUnicode {unicode}>>"
    )


def _bounds(outline: str) -> str:
    values = [float(word) for word in outline.split() if not word.isalpha()] or [0, 0]
    across, up = values[::2], values[1::2]
    return f"{min(across) - 1:.0f} {min(up) - 1:.0f} {max(across) + 1:.0f} {max(up) + 1:.0f}"
