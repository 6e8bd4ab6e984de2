"""Engraving a passage as finished systems: plain shapes, with no text or style sheet."""

from collections.abc import Iterator
from functools import cache
from itertools import product

from lxml import etree

from ..adapters.musicxml.document import Element
from ..errors import gather_warnings
from .collisions import separate_marks, staff_box
from .drawings import Engraved, Glyphs, System, drawing_bytes
from .labels import numbers_in
from .line_breaks import Line
from .passages import Passage
from .proofreading import read_page
from .shapes import GROUP, SVG, Box, ink_of, path_box, union
from .style import BAR_NUMBER_SIZE, SPACE
from .text_outlines import Run, replace_text, set_line
from .verovio import draw_systems

_HIDDEN = etree.XPath("descendant::*/@visibility[. = 'hidden']/..")
_COLOURED = etree.XPath("descendant-or-self::*/@color/..")


def engrave_passage(passage: Passage, suffix: str) -> Engraved:
    """Engrave a passage for a ".pdf" or ".svg" file."""
    with gather_warnings() as warnings:
        engraved = Engraved([], [], Glyphs(), warnings)
        for line, svg in zip(passage.lines, draw_systems(passage), strict=True):
            engraved.readings.append(read_page(svg))
            engraved.systems.append(_finish(svg, line, engraved.glyphs, suffix))
    return engraved


def _finish(svg: Element, line: Line, glyphs: Glyphs, suffix: str) -> System:
    (inner,) = svg.iterchildren(f"{SVG}svg")
    for hidden in _HIDDEN(inner):
        hidden.getparent().remove(hidden)
    etree.strip_elements(inner, f"{SVG}title")
    for sign in svg.iterfind(f"{SVG}defs/{GROUP}"):
        if (name := sign.get("id", "")) not in glyphs.signs:
            glyphs.signs[name] = etree.tostring(sign, with_tail=False)
    measures = list(_measure_boxes(inner))
    etree.strip_attributes(inner, "id")
    for text in list(inner.iter(f"{SVG}text")):
        replace_text(text, glyphs, line.width)
    # Verovio colours lines through CSS's currentColor, which simple viewers do not follow.
    for coloured in _COLOURED(inner):
        coloured.set("stroke", coloured.get("color", ""))
    (music,) = inner.iterchildren(GROUP)
    music.attrib.pop("transform", "")
    music.set("stroke", "black")
    _add_bar_numbers(music, line, glyphs)

    @cache
    def glyph_box(link: str) -> Box:
        if letter := glyphs.letters.get(link[1:]):
            return path_box(letter.outline)
        return _sign_box(glyphs.signs.get(link[1:], b"<g/>"))

    *heights, left = separate_marks(music, glyph_box, line.width)
    scale = line.scale * line.width / (line.width - left)
    if left:
        music.set("transform", f"translate({-left:.0f} 0)")
    top, bottom, staves_top, staves_bottom = (scale * y for y in heights)
    boxes = tuple(
        (index, (scale * (x1 - left), scale * y1, scale * (x2 - left), scale * y2))
        for index, (x1, y1, x2, y2) in measures
    )
    drawing = drawing_bytes(music, glyphs, suffix)
    return System(drawing, scale, top, bottom, staves_top, staves_bottom, boxes)


def _measure_boxes(inner: Element) -> Iterator[tuple[int, Box]]:
    """Yield the box round each measure's staves. Those of a multi-measure rest share one."""
    for measure in inner.xpath("*/*/*[starts-with(@id, 'bar_')]"):
        first, count = numbers_in(measure.get("id"))
        yield from product(range(first, first + count), [_box_of_staves(measure)])


def _box_of_staves(measure: Element) -> Box:
    staves = [each for each in measure if each.get("class") == "staff"]
    del staves[1:-1]  # the outer two hold the others
    return union([lines for staff in staves if (lines := staff_box(staff))])


@cache
def _sign_box(sign: bytes) -> Box:
    return union(ink_of([etree.fromstring(sign)], lambda _: (0, 0, 0, 0)))


def _add_bar_numbers(music: Element, line: Line, glyphs: Glyphs) -> None:
    """Write a number above the start of the top staff, and a range under each long rest."""

    def write(text: str, x: float, y: float, anchor: float) -> None:
        mark = etree.SubElement(music, GROUP, {"class": "mNum"})
        mark.append(set_line([Run(text, BAR_NUMBER_SIZE, italic=True)], x, y, glyphs, anchor))

    measures = music.xpath("*/*[@class='measure']")
    for measure, bars in zip(measures, line.rest_ranges, strict=False):
        if measure is measures[0] and line.number:
            left, top, _, _ = _box_of_staves(measure)
            write(line.number, left, top - 1.8 * SPACE, 0)
        if bars and (rest := measure.find(f".//*[@class='multiRest']/{SVG}rect")) is not None:
            middle = float(rest.get("x", 0)) + float(rest.get("width", 0)) / 2
            write(bars, middle, _box_of_staves(measure)[3] + 1.6 * SPACE, 0.5)
