"""Timing a note's bends and releases, as a glide in pitch."""

from collections.abc import Sequence

from ..midi.performance import Glide
from ..notation.bends import Bend
from ..notation.tones import Alter
from .model import QUARTER, Ticks

BentSpan = tuple[Ticks, Ticks, Sequence[Bend]]  # a written note's start, end and bends

_MOST_MOVES = 16  # on one written note
_LONGEST_MOVE = QUARTER // 2
_STEPS = 12  # in one move


def glide_of(spans: Sequence[BentSpan], pre_bend: int, start: int, end: int) -> Glide:
    """Return the glide of a note, which may be several tied ones.

    A written note's moves are spread evenly over it, with the pitch held before and after each.
    """
    points: dict[int, float] = {}
    cents: Alter = pre_bend
    for first, last, bends in spans:
        moves = [bend for bend in bends[:_MOST_MOVES] if bend.kind != "pre-bend"]
        if not start <= first < end:  # a grace note, whose time is not the written one
            first, last = start, end
        slot = ((min(last, end) if last > first else end) - first) / (2 * len(moves) + 1)
        for index, bend in enumerate(moves):
            target = bend.after(cents)
            begins, length = first + (2 * index + 1) * slot, min(slot, _LONGEST_MOVE)
            for step in range(1, _STEPS + 1) if target != cents else ():
                tick = round(begins + length * step / _STEPS)
                points[tick] = float(cents - pre_bend + (target - cents) * step / _STEPS)
            cents = target
    return tuple(sorted(point for point in points.items() if start < point[0] < end))
