"""Turning the text of Verovio's SVG into glyphs at fixed places."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from lxml import etree

from ..adapters.musicxml.document import Element
from .fonts import EM, Glyph, shape

SVG = "{http://www.w3.org/2000/svg}"
HREF = "{http://www.w3.org/1999/xlink}href"

# Verovio's style sheet, which not every viewer would apply.
_BY_CLASS = {
    **dict.fromkeys(("ending", "fing", "reh", "tempo"), {"font-weight": "bold"}),
    **dict.fromkeys(("dir", "dynam", "mNum"), {"font-style": "italic"}),
    "label": {"font-weight": "normal"},
}
_INHERITED = ("font-size", "font-weight", "font-style", "text-anchor", "fill", "letter-spacing")
_ANCHORS = {"middle": 0.5, "end": 1.0}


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


class Lettering:
    """Sets text, and keeps the glyphs that it used."""

    def __init__(self) -> None:
        self.ids: dict[Glyph, str] = {}
        self.glyphs: dict[str, Glyph] = {}
        self.missing: dict[str, None] = {}

    def line(self, runs: Sequence[Run], x: float, y: float, anchor: float = 0) -> Element:
        """Return a group that draws a line. ``anchor`` is the share of it that lies before x."""
        group = etree.Element(f"{SVG}g", {"class": "text", "stroke": "none"})
        etree.SubElement(group, f"{SVG}desc").text = "".join(run.text for run in runs)
        x -= anchor * sum(run.width for run in runs)
        for run in runs:
            shaped = shape(run.text, run.bold, run.italic)
            self.missing.update(dict.fromkeys(shaped.missing))
            for count, (glyph, along, up, scale) in enumerate(shaped.glyphs):
                name = self.ids.setdefault(glyph, f"t{len(self.ids)}")
                self.glyphs[name] = glyph
                size = scale * run.size / EM
                left, base = x + along * run.size + count * run.spacing, y - up * run.size
                place = f"matrix({size:.4f} 0 0 {-size:.4f} {left:.0f} {base:.0f})"
                use = etree.SubElement(group, f"{SVG}use", {HREF: f"#{name}", "transform": place})
                if run.fill:
                    use.set("fill", run.fill)
            x += run.width
        return group

    def replace(self, text: Element, edge: float) -> None:
        """Put glyphs in the place of a ``<text>``, moved left if they would run past ``edge``."""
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
                bold, italic = own.get("font-weight") == "bold", own.get("font-style") == "italic"
                spacing, fresh = _length(own.get("letter-spacing")), False
                lines[-1][0].append(Run(words, size, bold, italic, own.get("fill"), spacing))
        text.clear()
        text.tag = f"{SVG}g"
        for runs, x, y, anchor in lines:
            width = sum(run.width for run in runs)
            left = x - anchor * width
            text.append(self.line(runs, min(left, max(edge - width, 0)), y))


def _length(text: str | None, otherwise: float = 0) -> float:
    try:
        return float((text or "").removesuffix("px"))
    except ValueError:
        return otherwise


def _styled(element: Element, outer: Mapping[str, str]) -> dict[str, str]:
    style = dict(outer)
    for name in element.get("class", "").split() if element.tag == f"{SVG}g" else ():
        style |= _BY_CLASS.get(name, {})
    return style | {name: value for name in _INHERITED if (value := element.get(name))}


def _walk(
    element: Element, outer: Mapping[str, str]
) -> Iterator[tuple[Element | None, str | None, dict[str, str]]]:
    style = _styled(element, outer)
    yield element, element.text, style
    for child in element:
        if child.tag in (f"{SVG}tspan", f"{SVG}a"):
            yield from _walk(child, style)
        yield None, child.tail, style
