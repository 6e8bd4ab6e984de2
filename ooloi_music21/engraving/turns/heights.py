"""Estimating how tall Verovio will draw a line of one part, so that pages can be planned first.

The estimate need not be exact, since the gaps between the lines then take up the difference.
Lengths are in staff spaces.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any

from ...adapters.musicxml.document import Element
from ...adapters.musicxml.elements import BadValue, number_in, read_clef, tone_of
from ...notation.clefs import Clef
from ..drawings import System
from ..labels import numbers_in
from ..style import SPACE, TITLE_DEPTH

_HEAD, _STEM, _COUNT = 0.6, 3.5, 2.4  # the last is the number over a multi-measure rest
_RANGE = 1.6  # of bars, under a long rest
_BAR_NUMBER, _CLEF = 3.1, 1.0  # how far these reach above and below every line
_BETWEEN_STAVES = 6  # the least that Verovio leaves
_CLEAR = 1.0  # a direction is at least this far from the staff
_VERSE, _OCTAVE_LINE = 2.6, 2.0
_ON_NOTES = {"slur": 1.0, "tied": 0.5, "articulations": 1.0, "tuplet": 1.5, "technical": 1.5}
_OVER_NOTES = {"fermata": 2.0, "ornaments": 1.5}
_ROWS = {
    "dynamics": 2.6, "words": 2.4, "wedge": 2.0, "metronome": 3.2, "rehearsal": 3.5, "segno": 3.5,
    "coda": 3.5, "pedal": 3.0, "harmony": 2.8, "ending": 3.0, "frame": 7.0, "bookmark": TITLE_DEPTH,
}  # fmt: skip
# How much of a mark's height adds to that of another at its place. Below, they share a row.
_STACKING = (0.9, 0.2)
_LOOK = ("step", "octave", "stem", "type")
_OUTER = ("bookmark", "note", "direction", "harmony", "barline", "clef", "staff-details")

# The verses, then each staff's ink above, its own height, and its ink below. A line has the
# greatest of each that its measures have.
Reach = tuple[float, ...]


class _Staff:
    """Follows one staff through a part. Each pair of values is for above and below."""

    def __init__(self) -> None:
        self._middle, self._half = Clef().middle, 2.0
        self._shift = 0  # the steps by which an octave line moves the notes
        self._notes, self._marks, self._here = [0.0, 0.0], [0.0, 0.0], [0.0, 0.0]

    def read(self, element: Element, inside: dict[Any, str | None]) -> None:
        if element.tag == "note":
            look = (*map(inside.get, _LOOK), frozenset(inside))
            above, below = _note_reach(self._shift, self._middle, self._half, *look)
            self._notes = [max(self._notes[0], above), max(self._notes[1], below)]
            self._here = [0, 0]
        elif element.tag == "clef":
            self._middle = read_clef(element).middle
        elif "staff-lines" in inside:
            self._half = (min(max(number_in(inside["staff-lines"]) or 1, 1), 9) - 1) / 2
        elif "octave-shift" in inside:
            moves = {"down": -7, "up": 7, "stop": 0}
            self._shift = moves.get(element.xpath("string(*/octave-shift/@type)"), self._shift)
        elif row := max(_ROWS.get(tag, 0) for tag in inside):
            side = element.get("placement", "below" * ("dynamics" in inside)) == "below"
            low, high = sorted((row, self._here[side]))
            self._here[side] = high + _STACKING[side] * low
            self._marks[side] = max(self._marks[side], self._here[side])

    def end_measure(self, counted: bool) -> Reach:
        """Return the reach of what was read, and start again. A multi-measure rest is counted."""
        self._notes[0] += _COUNT * counted
        above, below = (
            max(notes, _CLEAR) + marks if marks else notes
            for notes, marks in zip(self._notes, self._marks, strict=True)
        )
        self._notes, self._marks, self._here = [0, 0], [0, 0], [0, 0]
        return above, 2 * self._half, below


@lru_cache(maxsize=4096)
def _note_reach(shift: int, middle: int, half: float, *look: Any) -> tuple[float, float]:
    """Return how far a note's ink reaches above and below a staff."""
    step, octave, direction, kind, tags = look
    height = (tone_of(step, None, octave).diatonic_step + shift - middle) / 2 if step else 0
    up = direction == "up" if "stem" in tags else height < 0
    stem = _HEAD if "rest" in tags or kind in (None, "whole") else _STEM
    head = _HEAD + sum(size for tag, size in _ON_NOTES.items() if tag in tags)
    over = sum(size for tag, size in _OVER_NOTES.items() if tag in tags)
    above, below = (stem, head) if up else (head, stem)
    above = max(height + above - half, 0) + over + _OCTAVE_LINE * (shift < 0)
    return above, max(below - height - half, 0) + _OCTAVE_LINE * (shift > 0)


def measure_reaches(measures: Sequence[Element]) -> Iterator[Reach]:
    """Yield how far the ink reaches in each measure of a part that ``prepare`` has copied."""
    staff_count = int(measures[0].findtext("attributes/staves", "1")) if measures else 1
    staves = [_Staff() for _ in range(staff_count)]
    for measure in measures:
        verses = staff = 0
        for child in measure.iter(*_OUTER):
            inside = {each.tag: each.text for each in child.iter()}
            if staff_count > 1:
                number = inside.get("staff", child.get("number"))
                staff = min(max(int(number_in(number) or 1), 1), staff_count) - 1
            if "lyric" in inside:
                verses = max(verses, len(child.findall("lyric")))
            try:
                staves[staff].read(child, inside)
            except BadValue:  # the proofreader reports it, with its place
                continue
        counted = numbers_in(measure.get("id"))[1] > 1
        *upper, below = (length for each in staves for length in each.end_measure(counted))
        yield (verses, *upper, max(below, _RANGE * ("bars" in measure.attrib)))


def likely_system(reach: Reach) -> System:
    """Return an empty system with the measurements of a line whose ink reaches so far."""
    verses, above, *inner, below = reach
    gaps = zip(inner[1::3], inner[2::3], strict=True)
    staves = sum(inner[::3]) + sum(max(lower + upper, _BETWEEN_STAVES) for lower, upper in gaps)
    bottom = staves + max(below, _CLEF) + _VERSE * verses
    return System(b"", 1, -SPACE * max(above, _BAR_NUMBER), SPACE * bottom, 0, SPACE * staves)
