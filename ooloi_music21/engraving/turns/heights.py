"""Estimating how tall Verovio will draw a line of one part, so that pages can be planned first.

The estimate need not be exact, since the gaps between the lines then take up the difference.
Lengths are in staff spaces.
"""

from collections.abc import Iterable, Iterator
from typing import Any

from ...adapters.musicxml.document import Element
from ...adapters.musicxml.elements import BadValue, read_clef, tone_of
from ...extraction.title_block import number_in
from ...notation.clefs import Clef
from ..drawings import System
from ..style import SPACE

_HALF_STAFF, _HEAD, _STEM = 2, 0.6, 3.5
_BAR_NUMBER, _CLEF = 3.1, 1.0  # how far these reach above and below every line
_BETWEEN_STAVES = 6  # the least that Verovio leaves
_CLEAR = 1.0  # a direction is at least this far from the staff
_VERSE = 2.6
_ON_NOTES = {"slur": 1.0, "tied": 0.5, "articulations": 1.0, "tuplet": 1.5, "technical": 1.5}
_OVER_NOTES = {"fermata": 2.0, "ornaments": 1.5}
_ROWS = {
    "dynamics": 2.6, "words": 2.4, "wedge": 2.0, "metronome": 3.0, "rehearsal": 3.5, "segno": 3.5,
    "coda": 3.5, "octave-shift": 2.5, "pedal": 3.0, "harmony": 2.8, "ending": 3.0, "frame": 7.0,
}  # fmt: skip
_OUTER = ("note", "direction", "harmony", "barline", "clef")

# The verses, then how far the ink reaches above and below each staff. A line has the greatest of
# each that its measures have.
Reach = tuple[float, ...]


class _Staff:
    """The ink of one staff of a measure, above and below its middle line."""

    def __init__(self) -> None:
        self.notes = [float(_HALF_STAFF)] * 2
        self.rows: tuple[dict[object, float], ...] = ({}, {})

    def reach(self, side: int) -> float:
        rows = sorted(self.rows[side].values())
        beyond = self.notes[side] - _HALF_STAFF
        # Marks of several kinds often stand side by side.
        return max(beyond, _CLEAR) + rows[-1] + sum(rows[:-1]) / 3 if rows else beyond


def measure_reaches(measures: Iterable[Element], staves: int) -> Iterator[Reach]:
    """Yield how far the ink of each measure reaches."""
    middles = [Clef().middle] * staves
    for measure in measures:
        own, verses = [_Staff() for _ in range(staves)], 0
        for child in measure.iter(*_OUTER):
            inside = {each.tag: each for each in child.iter()}
            number = inside["staff"].text if "staff" in inside else child.get("number")
            staff = min(max(int(number_in(number) or 1), 1), staves) - 1 if staves > 1 else 0
            try:
                if child.tag == "clef":
                    middles[staff] = read_clef(child).middle
                elif child.tag == "note":
                    _add_note(inside, middles[staff], own[staff])
                    verses = max(verses, len(child.findall("lyric")) if "lyric" in inside else 0)
                else:
                    below = child.get("placement", "below" * ("dynamics" in inside)) == "below"
                    own[staff].rows[below].update((t, _ROWS[t]) for t in _ROWS if t in inside)
            except BadValue:  # the proofreader reports it, with its place
                continue
        yield (verses, *(staff.reach(side) for staff in own for side in (0, 1)))


def _add_note(inside: dict[Any, Element], middle: int, staff: _Staff) -> None:
    prefix = "" if "step" in inside else "display-"
    step, octave = inside.get(f"{prefix}step"), inside.get(f"{prefix}octave")
    height = 0.0
    if step is not None and octave is not None:
        height = (tone_of(step.text, None, octave.text).diatonic_step - middle) / 2
    up = inside["stem"].text == "up" if "stem" in inside else height < 0
    stemless = "rest" in inside or "type" not in inside or inside["type"].text == "whole"
    head, stem = _HEAD, _HEAD if stemless else _STEM
    over = 0.0
    if "notations" in inside:
        head += sum(size for tag, size in _ON_NOTES.items() if tag in inside)
        over = sum(size for tag, size in _OVER_NOTES.items() if tag in inside)
    above, below = (stem, head) if up else (head, stem)
    staff.notes[0] = max(staff.notes[0], max(height + above, _HALF_STAFF) + over)
    staff.notes[1] = max(staff.notes[1], below - height)


def likely_system(reach: Reach) -> System:
    """Return an empty system with the measurements of a line whose ink reaches so far."""
    verses, above, *between, below = reach
    gaps = zip(between[::2], between[1::2], strict=True)
    staves = 4 + sum(4 + max(lower + upper, _BETWEEN_STAVES) for lower, upper in gaps)
    bottom = staves + max(below, _CLEF) + _VERSE * verses
    return System(b"", 1, -SPACE * max(above, _BAR_NUMBER), SPACE * bottom, 0, SPACE * staves)
