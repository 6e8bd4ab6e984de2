"""A document as finished pages: plain SVG shapes, with no text, style sheet or nested viewport."""

from collections.abc import Iterator
from typing import NamedTuple

from lxml import etree

from ..adapters.musicxml.document import Document, Element
from ..adapters.musicxml.editing import SCORE_ORDER, insert_in_order, make
from ..errors import warn
from ..extraction import title_block as heading
from ..extraction.title_block import number_in, page_size, read_heading, staff_height
from .corrections import finish_page, prepare
from .proofreading import PageReading, proofread, read_page
from .text_outlines import HREF, SVG, Lettering, Run
from .verovio import failure, run_verovio

_STAFF_UNITS = 720  # the height of a staff in Verovio's SVG
_HEAD_LINE = 356  # the height that a blank line of Verovio's header keeps free, in the same units
_ROOM_FOR_A_STAFF = 2.9  # in staff heights
_EDGE = 6  # millimetres at the side of the paper that a printer may not reach
_SMALLEST_STAFF = 2  # millimetres
_ALIGNS = {"left": 0.0, "center": 0.5, "right": 1.0}
_UNSEEN = etree.XPath(
    ".//*[@visibility='hidden' or contains(@class, 'placeholder') or local-name()='title'"
    " or starts-with(@class, 'pgHead') or (contains(@class, 'Milestone') and not(*))]"
)


class PrintedPage(NamedTuple):
    drawing: Element  # a group whose units are millimetres
    width: float
    height: float


class Book:
    """The pages of a document, and the shapes that they share."""

    def __init__(self, document: Document, trimmed: bool) -> None:
        """With ``trimmed``, each page ends where its music does."""
        root = document.root
        self.name = document.name
        self.heading = read_heading(root)
        self.lettering = Lettering()
        self.signs: dict[str, Element] = {}  # Verovio's glyphs, by id
        self._trimmed = trimmed
        self._document = document
        self._readings: list[PageReading] = []
        self._width, self._height = page_size(root) or heading.A4
        self._head, depth = heading.lay_out(self.heading)
        self._foot = heading.foot_lines(self.heading)
        room = self._height - 2 * heading.MARGIN
        fitting = room / (_ROOM_FOR_A_STAFF * staff_count(root))
        staff = max(min(staff_height(root) or heading.STAFF, fitting), _SMALLEST_STAFF)
        self._units = _STAFF_UNITS / staff  # to the millimetre
        margin = min(round(heading.MARGIN * self._units / 10), 500)
        self._margin = 10 * margin / self._units
        options = {
            "pageWidth": round(self._width * self._units / 10),
            "pageHeight": round(self._height * self._units / 10),
            "adjustPageHeight": trimmed,
            **{f"pageMargin{side}": margin for side in ("Top", "Bottom", "Left", "Right")},
        }
        self._depth = min(depth, room / 2)
        blank_lines = round((self._depth + 2) * self._units / _HEAD_LINE) if depth else 0
        prepared = prepare(document)
        for _ in range(blank_lines):
            credit = insert_in_order(prepared, make("credit", page="1"), SCORE_ORDER)
            credit.append(make("credit-words", "X", **{"default-y": "2000"}))
        musicxml = etree.tostring(prepared, encoding="UTF-8", xml_declaration=True)
        self._sources = run_verovio(musicxml, options, self.name)

    @property
    def title(self) -> str:
        return " – ".join(self.heading.get("title", [])[:1] + self.heading.get("part name", [])[:1])

    def pages(self) -> Iterator[PrintedPage]:
        """Yield the pages one at a time, since a symphony's would fill the memory."""
        for number, source in enumerate(self._sources, 1):
            yield self._page(source, number)
        proofread(self._document, self._readings)
        if self.lettering.missing:
            letters = " ".join(f"U+{ord(each):04X}" for each in list(self.lettering.missing)[:8])
            warn(
                f"{self.name}: no font on this computer has the characters {letters}, so they "
                "are left blank. Install a font for that script, such as one of the Noto family."
            )

    def _page(self, source: bytes, number: int) -> PrintedPage:
        try:
            svg = etree.fromstring(source, etree.XMLParser(resolve_entities=False, huge_tree=True))
            (inner,) = svg.iterchildren(f"{SVG}svg")
            _, _, across, down = map(float, inner.get("viewBox", "").split())
        except (etree.XMLSyntaxError, ValueError) as error:
            raise failure(self.name, f"page {number} came out damaged") from error
        finish_page(svg)
        self._readings.append(read_page(svg))
        for unseen in _UNSEEN(inner):
            unseen.getparent().remove(unseen)
        for sign in svg.iterfind(f"{SVG}defs/{SVG}g"):
            sign.set("id", _shared_id(sign.get("id", "")))
            self.signs.setdefault(sign.get("id", ""), sign)
        for use in inner.iter(f"{SVG}use"):
            use.set(HREF, _shared_id(use.get(HREF, "")))
        etree.strip_attributes(inner, "id")
        for text in list(inner.iter(f"{SVG}text")):
            self.lettering.replace(text, across - self._units * (self._margin + _EDGE))
        _show_colours(inner)

        scale = self._width / across
        height = down * scale if self._trimmed else self._height
        scale = min(scale, height / down)  # Verovio lengthens a page that a system overflows
        music = etree.Element(f"{SVG}g", transform=self._placing(scale, height, number))
        music.set("stroke", "black")
        music.extend(inner.iterchildren(f"{SVG}g"))
        drawing = etree.Element(f"{SVG}g", {"class": "page"})
        drawing.extend([music, self._furniture(number, height)])
        return PrintedPage(drawing, self._width, height)

    def _placing(self, scale: float, height: float, number: int) -> str:
        """Where a page is shrunk to fit, its margins shrink too. Give them back."""
        shrunk = scale * self._units
        if shrunk > 0.995:
            return f"scale({scale:.8f})"
        top, bottom = self._margin + self._depth * (number == 1), self._margin
        further = (height - top - bottom) / (height - shrunk * (top + bottom))
        left, down = self._width * (1 - shrunk * further) / 2, top * (1 - shrunk * further)
        return f"translate({left:.2f} {down:.2f}) scale({scale * further:.8f})"

    def _furniture(self, number: int, height: float) -> Element:
        """Set the first page's heading and rights, or a later page's name and number."""
        if number == 1:
            lines = [(line, self._margin) for line in self._head]
            depth = max((line.top for line in self._foot), default=0)
            lines += [(line, height - max(self._margin - 3, depth + 7)) for line in self._foot]
        else:
            side = "right" if number % 2 else "left"
            texts = {"center": self.title, side: str(number)}
            lines = [
                (heading.Line("", text, align, 10, 0), self._margin - 7)
                for align, text in texts.items()
                if text
            ]
        group = etree.Element(f"{SVG}g", transform="scale(0.01)")
        measure = 100 * (self._width - 2 * self._margin)
        for line, top in lines:
            run = Run(line.text, 100 * line.size * heading.POINT, bold=line.role == "part name")
            beside = any(o.top == line.top and o.align != line.align for o, t in lines if t == top)
            most = measure * (1 if not beside else 0.85 if line.align == "center" else 0.48)
            run = run._replace(size=run.size * min(1, most / (run.width or 1)))
            anchor = _ALIGNS[line.align]
            base = 100 * (top + line.top + 0.85 * line.size * heading.POINT)
            group.append(
                self.lettering.line([run], 100 * self._margin + anchor * measure, base, anchor)
            )
        return group


def staff_count(root: Element) -> int:
    counts = (number_in(part.findtext("measure/attributes/staves")) for part in root.iter("part"))
    return max(sum(max(int(count or 1), 1) for count in counts), 1)


def _shared_id(name: str) -> str:
    """Drop the ending by which Verovio tells one page's copy of a glyph from another's."""
    return name.rpartition("-")[0] or name


def _show_colours(music: Element) -> None:
    """Verovio colours lines through CSS's currentColor, which simple viewers do not follow."""
    for coloured in music.iterfind(".//*[@color]"):
        coloured.set("stroke", coloured.get("color", ""))
