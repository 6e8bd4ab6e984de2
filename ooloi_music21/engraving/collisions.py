"""Moving words and dynamics clear of the notes, of each other and of the margins.

Verovio measures some text too narrow, leaves no gap between neighbours, and overlooks a few signs,
such as the count over a multi-measure rest. So each mark is checked against the real ink of its
system, and goes to the nearest free place.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from math import inf
from operator import itemgetter
from typing import NamedTuple

from ..adapters.musicxml.document import Element
from .shapes import GROUP, LINE, PATH, SHAPES, SVG, Box, ink_of, union
from .style import SPACE

# The marks that may move, and how far sideways. Any further, and they would mark another note.
_MOVABLE = {
    "mNum": 0, "hairpin": 0, "dynam": SPACE, "harm": SPACE, "dir": 2 * SPACE,
    "tempo": 2 * SPACE, "reh": 2 * SPACE,
}  # fmt: skip
_CONTAINERS = ("page-margin", "system", "measure")
_GAPS = (0.3 * SPACE, 0.08 * SPACE)  # round a mark: the one that is wanted, and the least
_WORD_GAP = 2  # times as much beside a mark as above and below it
_FURTHEST = 24 * SPACE


class Extent(NamedTuple):
    """Where a system's ink and staves begin and end, from the top down."""

    top: float
    bottom: float
    staves_top: float
    staves_bottom: float
    left: float  # below zero if a part's name starts before the margin


class _Mark(NamedTuple):
    element: Element
    boxes: list[Box]
    box: Box
    sideways: float


def staff_box(staff: Element) -> Box | None:
    """Return the box round the lines of one measure's staff."""
    if not (lines := list(staff.iterchildren(PATH))):
        return None
    top, bottom = LINE.match(lines[0].get("d", "")), LINE.match(lines[-1].get("d", ""))
    return (int(top[1]), int(top[2]), int(bottom[3]), int(bottom[4])) if top and bottom else None


def separate_marks(music: Element, glyph_box: Callable[[str], Box], width: float) -> Extent:
    """Move each mark of a system that touches something, or lies outside ``width``."""
    ink: list[Box] = []
    staves: list[Box] = []
    marks: list[_Mark] = []
    names: list[Box] = []
    _shorten_extenders(music)
    for kind, element in _contents(music):
        if kind in ("label", "labelAbbr"):
            _place_name(element, ink_of([element], glyph_box), names)
        elif kind in _MOVABLE:
            if boxes := ink_of([element], glyph_box):
                text = kind != "hairpin" and len(element) == 1
                box = union(boxes)
                marks.append(_Mark(element, [box] if text else boxes, box, _MOVABLE[kind]))
        elif kind == "staff" and (lines := staff_box(element)):
            staves.append(lines)
            for first in islice(element.iterchildren(GROUP), 1):  # its lines come before that
                ink += ink_of(islice(element.iter(*SHAPES), element.index(first), None), glyph_box)
        elif kind != "barLine":  # between staves, Verovio breaks a barline to let text through
            ink += ink_of([element], glyph_box)
    ink += staves + names
    rows = sorted({(top, bottom) for _, top, _, bottom in staves}) or [(0, 0)]

    def distance(mark: _Mark) -> float:
        """Return how far a mark is below the nearest staff, or as a negative number above it."""
        middle = (mark.box[1] + mark.box[3]) / 2
        return min((middle - edge for row in rows for edge in row), key=abs)

    gaps: dict[tuple[float, float], list[Box]] = {}  # the ink between two heights
    for mark in sorted(marks, key=lambda each: abs(distance(each)) * bool(each.sideways)):
        ceiling, floor = gap = _gap_of(mark, rows)
        if gap not in gaps:
            gaps[gap] = [box for box in ink if box[3] >= ceiling and box[1] <= floor]
        across, down = _free_place(mark, gaps[gap], gap, width)
        if across or down:
            moved = f"translate({across:.0f} {down:.0f}) {mark.element.get('transform', '')}"
            mark.element.set("transform", moved.strip())
        boxes = [(a + across, b + down, c + across, d + down) for a, b, c, d in mark.boxes]
        ink += boxes
        for (ceiling, floor), own in gaps.items():
            own += [box for box in boxes if box[3] >= ceiling and box[1] <= floor]
    top, bottom = min(map(itemgetter(1), ink), default=0), max(map(itemgetter(3), ink), default=0)
    return Extent(top, bottom, rows[0][0], rows[-1][1], min(union(names)[0], 0))


def _place_name(name: Element, boxes: list[Box], others: list[Box]) -> None:
    """Verovio may write a group's name on top of a part's. Move it to the left of that."""
    if boxes:
        left, top, right, bottom = union(boxes)
        across = min(
            (b[0] - SPACE - right for b in others if b[1] < bottom and b[3] > top), default=0
        )
        if across:
            name.set("transform", f"translate({across:.0f} 0)")
        others.append((left + across, top, right + across, bottom))


def _shorten_extenders(music: Element) -> None:
    """Verovio may draw the line after a syllable right up to the next word."""
    for line in music.iter(f"{SVG}rect"):
        in_lyrics = next(line.iterancestors()).get("class", "").startswith("syl")
        if in_lyrics and (width := float(line.get("width", 0))) > 2 * SPACE:  # not a hyphen
            line.set("width", f"{width - SPACE:.0f}")


def _contents(group: Element) -> Iterator[tuple[str, Element]]:
    """Yield the staves, marks and other things in a system, each with Verovio's name for it."""
    for child in group:
        kind = child.get("class", "").partition(" ")[0]
        if kind in _CONTAINERS:
            yield from _contents(child)
        else:
            yield kind, child


def _gap_of(mark: _Mark, rows: Sequence[tuple[float, float]]) -> tuple[float, float]:
    """Return the bottom of the staff above a mark, and the top of the staff below it."""
    middle = (mark.box[1] + mark.box[3]) / 2
    ceiling = max((low for high, low in rows if (high + low) / 2 < middle), default=-inf)
    return ceiling, min((high for high, low in rows if (high + low) / 2 >= middle), default=inf)


def _free_place(
    mark: _Mark, ink: Sequence[Box], between: tuple[float, float], width: float
) -> tuple[float, float]:
    """Return the shortest move that frees a mark and keeps it between the same two staves."""
    left, top, right, bottom = mark.box
    ceiling, floor = max(between[0], top - _FURTHEST), min(between[1], bottom + _FURTHEST)
    inside = max(min(0, width - right), -left) if mark.sideways else 0
    reach = mark.sideways + _WORD_GAP * _GAPS[0]
    start, end = left + inside - reach, right + inside + reach
    near = [b for b in ink if b[2] > start and b[0] < end]
    for gap in _GAPS:
        side = gap * _WORD_GAP if mark.sideways else gap
        # Each box here holds the moves that would bring the mark too close to something.
        barred = [
            (b[0] - own[2] - side, b[1] - own[3] - gap, b[2] - own[0] + side, b[3] - own[1] + gap)
            for own in mark.boxes
            for b in near
            if b[0] - own[2] - reach < inside < b[2] - own[0] + reach
        ]
        hit = [b for b in barred if b[0] < inside < b[2] and b[1] < 0 < b[3]]
        if not hit:
            return inside, 0
        places = [
            (abs(down) + abs(across - inside), across, down)
            for across in {inside, *union(hit)[::2]}
            if abs(across - inside) <= mark.sideways
            if across == inside or -left <= across <= width - right
            for down in _clear_moves([b for b in barred if b[0] < across < b[2]])
            if ceiling <= top + down and bottom + down <= floor
        ]
        if places:
            return min(places)[1:]
    return inside, 0


def _clear_moves(barred: Sequence[Box]) -> tuple[float, float]:
    """Return the shortest moves up and down that clear all the blocked heights."""
    up = down = 0.0
    for _, top, _, bottom in sorted(barred, key=lambda box: -box[3]):
        up = top if top < up < bottom else up
    for _, top, _, bottom in sorted(barred, key=lambda box: box[1]):
        down = bottom if top < down < bottom else down
    return up, down
