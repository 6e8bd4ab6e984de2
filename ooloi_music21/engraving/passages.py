"""Cutting a score into passages of whole lines, which Verovio engraves one by one.

That keeps time and memory in proportion to the pages, and lets every core work on one score. A
passage is a MusicXML document of its own. It includes enough measures before and after its lines
to hold both ends of each slur, ending and the like. Those measures are not printed. The far end of
a hairpin or a dashed line is simply copied into the outermost of them.
"""

from collections.abc import Callable, Iterator, Sequence
from copy import deepcopy
from itertools import pairwise
from typing import NamedTuple

from lxml import etree

from ..adapters.musicxml.document import Document, Element
from ..adapters.musicxml.editing.edges import restate
from ..adapters.musicxml.editing.open_lines import LINES, direction_of
from ..adapters.musicxml.editing.voices import drop
from ..adapters.musicxml.reading.lines import CONTINUES, STOPS
from ..adapters.musicxml.reading.view import PartView, ScoreView
from .line_breaks import Chooser, Column, Line, break_lines, cheapest_lines

_SIZE = 1000  # about how many notes, rests and directions a passage has
_FIRST_SIZE = 150
_BARS = 20  # with fewer, the measures before and after it would be much of the work
_LAST_LINES = 4  # their passages are short, so that the workers end together
_SPANNING = (
    *(*LINES, "slur", "octave-shift", "wavy-line", "glissando"),
    *("slide", "ending", "measure-repeat", "beat-repeat", "slash", "lyric"),
)


class Passage(NamedTuple):
    musicxml: bytes
    lines: list[Line]  # with their measures counted from the start of this document


def cut_passages(
    root: Element, width: float, choose: Chooser = cheapest_lines, hurry: bool = False
) -> Iterator[Passage]:
    """Break what ``prepare`` returned into lines of a width, and yield them as passages.

    With ``hurry`` the first ones are shorter, so that the first page is ready sooner.
    """
    parts = ScoreView(Document(root, "")).parts
    measures = [part.all for part in parts]
    count = max(map(len, measures), default=0)
    columns = [[own[index] for own in measures if index < len(own)] for index in range(count)]
    groups = list(_group(break_lines(root, columns, width, choose), columns, hurry))
    drop(root.xpath("part/measure/print"))
    spans = [list(_spans(view)) if len(groups) > 1 else [] for view in parts]
    attached = [span for own in spans for span in own if span.opening.tag not in LINES]
    opening = 0
    for lines, following in pairwise([*groups, []]):
        start, stop = lines[0].start, lines[-1].stop
        opening = start if lines[0].opens_movement else opening
        first = max(_widen(start, attached, min), opening)
        goes_on = following and not following[0].opens_movement
        last = _widen(stop, attached, max) if goes_on else stop
        pieces = [b"<score-partwise>", *map(_bytes, root.iterchildren("part-list"))]
        for view, own_spans in zip(parts, spans, strict=True):
            if kept := view.all[first:last]:  # only the outermost measures are changed
                kept[0], kept[-1] = deepcopy(kept[0]), deepcopy(kept[-1])
            if first and kept:
                restate(view.in_force(first), kept[0])
            for span in own_spans:
                if span.start < first < start < span.stop and span.opening.tag in LINES:
                    kept[0].insert(1, direction_of(span.opening))
                if span.start < stop < last < span.stop and span.opening.tag in LINES:
                    kept[-1].append(direction_of(span.closing))
            pieces += [f'<part id="{view.part.id}">'.encode(), *map(_bytes, kept), b"</part>"]
        yield Passage(
            b"".join([*pieces, b"</score-partwise>"]),
            [line._replace(start=line.start - first, stop=line.stop - first) for line in lines],
        )


def _bytes(element: Element) -> bytes:
    return etree.tostring(element, encoding="UTF-8", with_tail=False)


def _group(lines: Sequence[Line], columns: Sequence[Column], hurry: bool) -> Iterator[list[Line]]:
    """Yield the lines of each passage. They share a movement and a width."""
    group: list[Line] = []
    size, most = 0, _FIRST_SIZE if hurry else _SIZE
    for left, line in zip(range(len(lines), 0, -1), lines, strict=True):
        is_long = hurry or (group and line.start - group[0].start >= _BARS)
        is_full = size > most / 2 if left <= _LAST_LINES else is_long and size > most
        if group and (is_full or line.opens_movement or line.width != group[0].width):
            yield group
            group, size, most = [], 0, min(most * 3 // 2, _SIZE)
        group.append(line)
        size += sum(len(measure) for each in columns[line.start : line.stop] for measure in each)
    if group:
        yield group


class _Span(NamedTuple):
    start: int
    stop: int  # the measure after its last
    opening: Element
    closing: Element


def _spans(view: PartView) -> Iterator[_Span]:
    """Yield the measures that each line-like sign of a part covers, where there are several."""
    begun: dict[tuple[object, str | None], tuple[int, Element]] = {}
    for sign in view.part.element.iter(*_SPANNING):
        index = view.index_of(sign) or 0
        name = (sign.tag, None if sign.tag == "ending" else sign.get("number", "1"))
        if sign.tag == "lyric":  # a hyphen or an extender line leads to the next syllable
            stops = sign.find("text") is not None
            starts = bool(sign.xpath("extend | syllabic[. = 'begin' or . = 'middle']"))
        else:
            stops = sign.get("type") in STOPS
            starts = not stops and sign.get("type") not in CONTINUES
        if stops and (start := begun.pop(name, None)) and start[0] < index:
            yield _Span(start[0], index + 1, start[1], sign)
        if starts:
            begun.setdefault(name, (index, sign))


def _widen(cut: int, spans: Sequence[_Span], outermost: Callable[[list[int]], int]) -> int:
    """Move a cut between measures back (with ``min``) or on (with ``max``) past what crosses it."""
    crossing = (edge for span in spans if span.start < cut < span.stop for edge in span[:2])
    cut = outermost([cut - 1, cut + 1, *crossing])  # one measure more, for ties and changes of key
    # Verovio loses the measures of an ending that it sees only a part of.
    endings = (s for s in spans if s.opening.tag == "ending" and s.start < cut < s.stop)
    return outermost([cut, *(edge for span in endings for edge in span[:2])])
