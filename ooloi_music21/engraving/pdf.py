"""Pages as a PDF file.

Each sign is stored once, as a form. Letters go into Type 3 fonts, which hold our own outlines and
still let the text be searched and copied.
"""

import zlib
from collections.abc import Mapping, Sequence
from functools import lru_cache

from lxml import etree

from ..adapters.musicxml.reading.heading import POINT
from .drawings import FONT_SIZE, Glyphs, font_name
from .fonts import EM, Glyph
from .pages import Page
from .painting import operator, paint, path_operators
from .shapes import path_steps

_FORM = "/Type/XObject/Subtype/Form/BBox[-8000 -8000 8000 8000]/Resources<<>>"
Bookmark = tuple[str, int, "Sequence[Bookmark]"]  # a title, its page's index, and those under it


class _File:
    """A PDF file's numbered objects, and its table of their places."""

    def __init__(self) -> None:
        self._objects: list[bytes] = []

    def add(self, body: str = "") -> str:
        """Add an object, or keep a place for one, and return the reference to it."""
        self._objects.append(body.encode())
        return f"{len(self._objects)} 0 R"

    def fill(self, reference: str, body: str) -> None:
        self._objects[int(reference.split()[0]) - 1] = body.encode()

    def add_stream(self, content: bytes, entries: str = "") -> str:
        packed = zlib.compress(content, 3)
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


def pdf_bytes(
    pages: Sequence[Page], glyphs: Glyphs, title: str, bookmarks: Sequence[Bookmark] = ()
) -> bytes:
    """Return a PDF file."""
    file = _File()
    tree, resources = file.add(), file.add()
    kids = []
    for drawings, width, height, _ in pages:
        # From here on, lengths are in millimetres and y runs down the page.
        content = [f"{1 / POINT:.6f} 0 0 {-1 / POINT:.6f} 0 {height / POINT:.2f} cm 4 M".encode()]
        for drawing, x, y, scale in drawings:
            place = operator("cm", (scale, 0, 0, scale, x, y), places=8)
            content += (b"q", place.encode(), drawing, b"Q")
        box = f"[0 0 {width / POINT:.2f} {height / POINT:.2f}]"
        stream = file.add_stream(b"\n".join(content))
        page = f"/Type/Page/Parent {tree}/MediaBox{box}/Resources {resources}/Contents {stream}"
        kids.append(file.add(f"<<{page}>>"))
    forms = "".join(
        f"/{name} {file.add_stream(_draw_sign(sign), _FORM)}" for name, sign in glyphs.signs.items()
    )
    letters: dict[str, dict[int, Glyph]] = {}
    for letter in glyphs.letters.values():
        letters.setdefault(font_name(letter), {})[letter.code % FONT_SIZE] = letter
    fonts = "".join(f"/{name} {_add_font(file, own)}" for name, own in letters.items())
    file.fill(resources, f"<</XObject<<{forms}>>/Font<<{fonts}>>>>")
    file.fill(tree, f"<</Type/Pages/Count {len(kids)}/Kids[{' '.join(kids)}]>>")
    info = file.add(f"<</Title<feff{_hex(title)}>/Producer(ooloi-music21 with Verovio)>>")
    catalog = f"/Type/Catalog/Pages {tree}"
    if bookmarks:
        outline = file.add()
        file.fill(outline, f"<</Type/Outlines{_add_outline(file, outline, bookmarks, kids)}>>")
        catalog += f"/Outlines {outline}/PageMode/UseOutlines"
    return file.finish(file.add(f"<<{catalog}>>"), info)


def _add_outline(file: _File, parent: str, bookmarks: Sequence[Bookmark], pages: list[str]) -> str:
    """Add bookmarks, with the inner ones folded away. Return their parent's entries for them."""
    items = [file.add() for _ in bookmarks]
    for index, (title, page, inner) in enumerate(bookmarks):
        links = f"/Prev {items[index - 1]}" if index else ""
        links += f"/Next {items[index + 1]}" if index + 1 < len(items) else ""
        links += _add_outline(file, items[index], inner, pages).replace("/Count ", "/Count -")
        entries = f"/Title<feff{_hex(title)}>/Parent {parent}/Dest[{pages[page]}/Fit]{links}"
        file.fill(items[index], f"<<{entries}>>")
    return f"/First {items[0]}/Last {items[-1]}/Count {len(items)}" if items else ""


def _hex(text: str) -> str:
    return text.encode("utf-16-be", "replace").hex()


@lru_cache(maxsize=1024)
def _draw_sign(sign: bytes) -> bytes:
    return paint(etree.fromstring(sign), lambda _: "").encode()


@lru_cache(maxsize=4096)
def _draw_letter(letter: Glyph) -> bytes:
    steps = list(path_steps(letter.outline))
    points = [value for _, values in steps for value in values] or [0, 0]
    left, low, right, high = (end(points[axis::2]) for end in (min, max) for axis in (0, 1))
    # With d1, a glyph takes the colour of its text. The box is roomy, as a viewer clips to it.
    start = operator("d1", (letter.advance, 0, left - 20, low - 20, right + 20, high + 20))
    path = path_operators(steps)
    return f"{start} {path} {'f' * bool(path)}".encode()


def _add_font(file: _File, letters: Mapping[int, Glyph]) -> str:
    """Add a font of letters by their codes, and return the reference to it."""
    procedures = names = meanings = ""
    for code, letter in sorted(letters.items()):
        procedures += f"/g{code} {file.add_stream(_draw_letter(letter))}"
        names += f" {code}/g{code}"
        meanings += f"1 beginbfchar <{code:02x}> <{_hex(letter.text or chr(0x200B))}> endbfchar\n"
    unicode = file.add_stream(
        "/CIDInit /ProcSet findresource begin 12 dict begin begincmap\n"
        "/CIDSystemInfo <</Registry (Adobe) /Ordering (UCS) /Supplement 0>> def\n"
        "/CMapName /Adobe-Identity-UCS def /CMapType 2 def\n"
        f"1 begincodespacerange <00> <ff> endcodespacerange\n{meanings}"
        "endcmap CMapName currentdict /CMap defineresource pop end end".encode()
    )
    codes = range(min(letters), FONT_SIZE)
    # Poppler judges a font's size by its m, and splits a word where the size seems to change.
    widths = " ".join(f"{letters[code].advance:.0f}" if code in letters else "0" for code in codes)
    return file.add(
        f"<</Type/Font/Subtype/Type3/FontBBox[0 0 0 0]/FontMatrix[{1 / EM} 0 0 {1 / EM} 0 0]"
        f"/CharProcs<<{procedures}>>/Encoding<</Differences[{names} {FONT_SIZE}/m]>>/Resources<<>>"
        f"/FirstChar {codes[0]}/LastChar {FONT_SIZE}/Widths[{widths} 600]/ToUnicode {unicode}>>"
    )
