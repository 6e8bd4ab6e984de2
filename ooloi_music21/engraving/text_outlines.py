"""Turning the text of Verovio's SVG into glyphs at fixed places."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

from bidi import get_base_level
from lxml import etree

from ..adapters.musicxml.document import Element
from ..adapters.musicxml.elements import number_in
from .drawings import Glyphs
from .fonts import EM, shape
from .shapes import GROUP, HREF, SVG, USE

# Verovio's style sheet, which not every viewer would apply.
_BY_CLASS = {
    **dict.fromkeys(("ending", "fing", "reh", "tempo"), {"font-weight": "bold"}),
    **dict.fromkeys(("dir", "dynam", "mNum"), {"font-style": "italic"}),
    "label": {"font-weight": "normal"},
}
_INHERITED = ("font-size", "font-weight", "font-style", "text-anchor", "fill", "letter-spacing")
_ANCHORS = {"middle": 0.5, "end": 1.0}
_METRONOME_NOTES = range(0xECA0, 0xECC0)  # in SMuFL
_METRONOME_SCALE = 0.68  # Verovio draws them as large as the notes on the staff


class Run(NamedTuple):
    """Text in one style."""

    text: str
    size: float
    bold: bool = False
    italic: bool = False
    fill: str | None = None
    spacing: float = 0

    @property
    def width(self) -> float:
        shaped = shape(self.text, self.bold, self.italic)
        return shaped.width * self.size + self.spacing * len(shaped.glyphs)


def set_line(runs: Sequence[Run], x: float, y: float, glyphs: Glyphs, anchor: float = 0) -> Element:
    """Return a group that draws a line of text, and add its letters to ``glyphs``.

    ``anchor`` is the share of the line that lies before x.
    """
    group = etree.Element(GROUP, {"class": "text", "stroke": "none"})
    etree.SubElement(group, f"{SVG}desc").text = "".join(run.text for run in runs)
    x -= anchor * sum(run.width for run in runs)
    ways = groupby(runs, lambda run: -1 if get_base_level(run.text or " ") else 1)
    for run in (run for step, same in ways for run in list(same)[::step]):
        shaped = shape(run.text, run.bold, run.italic)
        glyphs.missing.update(dict.fromkeys(shaped.missing))
        for count, (glyph, along, up, scale) in enumerate(shaped.glyphs):
            glyphs.letters[glyph.name] = glyph
            size = scale * run.size / EM
            left, base = x + along * run.size + count * run.spacing, y - up * run.size
            place = f"translate({left:.0f}, {base:.0f}) scale({size:.4f}, {-size:.4f})"
            use = etree.SubElement(group, USE, {HREF: f"#{glyph.name}", "transform": place})
            if run.fill:
                use.set("fill", run.fill)
        x += run.width
    return group


def replace_text(text: Element, glyphs: Glyphs, widest: float) -> None:
    """Put glyphs in the place of a ``<text>``. A line longer than ``widest`` is set smaller."""
    style: dict[str, str] = {}
    for ancestor in reversed(list(text.iterancestors())):
        style = _styled(ancestor, style)
    lines: list[tuple[list[Run], float, float, float]] = []
    x, y, fresh = 0.0, 0.0, True
    for element, words, own in _walk(text, style):
        if element is not None and ("x" in element.attrib or "y" in element.attrib):
            x, y, fresh = _length(element.get("x"), x), _length(element.get("y"), y), True
        if words and (size := _length(own.get("font-size"))):
            if fresh:
                lines.append(([], x, y, _ANCHORS.get(own.get("text-anchor", ""), 0)))
            if all(ord(each) in _METRONOME_NOTES for each in words.strip() or " "):
                size *= _METRONOME_SCALE
            bold, italic = own.get("font-weight") == "bold", own.get("font-style") == "italic"
            spacing, fresh = _length(own.get("letter-spacing")), False
            lines[-1][0].append(Run(words, size, bold, italic, own.get("fill"), spacing))
    text.clear()
    text.tag = GROUP
    for runs, x, y, anchor in lines:
        fit = min(1, widest / (sum(run.width for run in runs) or 1))
        text.append(set_line([r._replace(size=r.size * fit) for r in runs], x, y, glyphs, anchor))


def _length(text: str | None, otherwise: float = 0) -> float:
    length = number_in((text or "").removesuffix("px"))
    return otherwise if length is None else length


def _styled(element: Element, outer: Mapping[str, str]) -> dict[str, str]:
    """Return the text style inside an element, given the style around it."""
    style = dict(outer)
    for name in element.get("class", "").split() if element.tag == GROUP else ():
        style |= _BY_CLASS.get(name, {})
    return style | {name: value for name, value in element.items() if name in _INHERITED}


def _walk(
    element: Element, outer: Mapping[str, str]
) -> Iterator[tuple[Element | None, str | None, dict[str, str]]]:
    """Yield each piece of text with its style, and the element that it opens, if any."""
    style = _styled(element, outer)
    yield element, element.text, style
    for child in element:
        if child.tag in (f"{SVG}tspan", f"{SVG}a"):
            yield from _walk(child, style)
        yield None, child.tail, style
