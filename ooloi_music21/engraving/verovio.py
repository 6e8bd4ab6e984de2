"""Laying a passage out with Verovio. Only a worker process imports this, as Verovio can crash."""

import re
from collections.abc import Iterator
from functools import cache
from typing import Any

import verovio
from lxml import etree

from ..adapters.musicxml.document import Element
from .colours import settle_colours
from .corrections import finishing, fix_mei
from .corrections.mei import MEI
from .house_style import apply_house_style
from .passages import Passage
from .style import VEROVIO_OPTIONS

_INHERITED_STROKE = re.compile(' stroke="currentColor"(?=[^<>]*>)')  # in a tag, not in a text
# Verovio writes this attribute twice after a note that also has an accidental above it.
_TWO_ALTERATIONS = re.compile(r'( accid\.ges="\w+")(?: accid\.ges="\w+")+')
_LEAST_FILL = 0.5  # a last line that is emptier is not stretched


class VerovioError(Exception):
    """Verovio could not do its work. The message says why, in a few words."""


def draw_systems(passage: Passage) -> Iterator[Element]:
    """Yield a corrected SVG for each line of a passage."""
    toolkit = _toolkit()
    width = min(round(passage.lines[0].width / 10), 100_000)
    # The ids are seeded only once, since a second time would repeat them.
    toolkit.setOptions({"pageWidth": width, "breaks": "none", "xmlIdSeed": 1})
    toolkit.setInputFrom("musicxml")
    if not toolkit.loadData(passage.musicxml.decode()):
        raise VerovioError("it could not read the music")
    mei = _parse(_TWO_ALTERATIONS.sub(r"\1", toolkit.getMEI()))
    fix_mei(mei, source := _parse(passage.musicxml.decode()))
    if b" color=" in passage.musicxml:
        settle_colours(mei, source)
    apply_house_style(mei, passage.lines)
    _break_pages(mei, passage)
    toolkit.setInputFrom("mei")
    start, stop, *_ = passage.lines[-1]  # a lead sheet's last phrase is as wide as the others
    least = 0 if stop - start > 2 and source.find("*/*/harmony") is not None else _LEAST_FILL
    toolkit.setOptions({"breaks": "encoded", "minLastJustification": least})
    if not toolkit.loadData(etree.tostring(mei, encoding="unicode")):
        raise VerovioError("it could not lay the music out")
    first = 2 if passage.lines[0].start else 1
    for number in range(first, first + len(passage.lines)):
        text = _INHERITED_STROKE.sub("", toolkit.renderToSVG(number))
        # Each glyph's id ends in the page's. Without that, all pages can share it.
        page_id = text.partition(' id="')[2].partition('"')[0]
        svg = _parse(text.replace(f'-{page_id}"', '"'))
        if any(f'class="{start}' in text for start in finishing.ASKING):
            finishing.finish_page(svg)
        yield svg


@cache
def _toolkit() -> Any:
    verovio.enableLog(verovio.LOG_OFF)
    toolkit = verovio.toolkit()
    toolkit.setOptions(VEROVIO_OPTIONS)  # only once, as it loads a font
    return toolkit


def _parse(text: str) -> Element:
    parser = etree.XMLParser(resolve_entities=False, huge_tree=True, collect_ids=False)
    try:
        return etree.fromstring(text.encode(errors="replace"), parser)
    except etree.XMLSyntaxError as error:
        raise VerovioError("its output was damaged") from error


def _break_pages(mei: Element, passage: Passage) -> None:
    """Give each line a page of its own, and likewise the measures before and after the lines."""
    measures = list(mei.iter(f"{MEI}measure"))
    if len(measures) < passage.lines[-1].stop:
        raise VerovioError("it lost some measures")
    etree.strip_elements(mei, f"{MEI}pb", f"{MEI}sb")
    section = next(mei.iter(f"{MEI}section"))
    section.insert(0, etree.Element(f"{MEI}pb"))  # with no break at all, Verovio chooses its own
    for start in {passage.lines[0].start, *(line.stop for line in passage.lines)}:
        if 0 < start < len(measures):
            before = measures[start - 1]
            while before.getnext() is None:  # the last measure of an ending or a section
                before = next(before.iterancestors())
            before.addnext(etree.Element(f"{MEI}pb"))
