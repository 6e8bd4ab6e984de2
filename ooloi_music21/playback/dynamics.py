"""Dynamics, hairpins and articulations: the velocity at each moment of a part."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from .bar_order import TimedChange
from .model import QUARTER, Kind, Ticks

_DEFAULT = 80  # mezzo forte
_STEP = 16  # from one dynamic to the next
_LEVELS = {
    **{"p" * count: level for count, level in enumerate((49, 33, 16, 12, 8, 5), 1)},
    **{"f" * count: level for count, level in enumerate((96, 112, 126, 127, 127, 127), 1)},
    **{"mp": 64, "mf": _DEFAULT, "pf": 88, "n": 5},  # pf is poco forte, and n is niente
}
_SFORZANDO = re.compile(r"[sr]?(f{1,3})z?(m?p{0,3})")
_GOAL_AFTER_HAIRPIN = 4 * QUARTER  # a hairpin leads to a dynamic up to this far after its end
_GOAL_AFTER_WORD = 96 * QUARTER  # the same for "cresc." and "dim."
_WORD_LENGTH = 16 * QUARTER  # how long those last if no dynamic follows
# The percentage of its length for which a note is held, and the velocity that is added.
_ARTICULATIONS = {
    "staccato": (50, 0),
    "staccatissimo": (25, 0),
    "spiccato": (25, 0),
    "detached-legato": (75, 0),
    "breath-mark": (85, 0),
    "caesura": (75, 0),
    "accent": (100, 16),
    "strong-accent": (85, 24),
    "stress": (100, 8),
    "soft-accent": (100, 8),
    "unstress": (100, -8),
}


class Dynamic(NamedTuple):
    level: int | None  # the velocity from here on
    attack: int | None = None  # the velocity of the notes that start here


def valid_velocity(number: float) -> int:
    """Return the nearest velocity that MIDI allows for a sounding note."""
    return min(max(round(number), 1), 127)


@lru_cache(maxsize=1024)
def dynamic_of(text: str, velocity: int | None = None) -> Dynamic | None:
    """Read a dynamic mark. A velocity that the score gives replaces the usual one.

    >>> dynamic_of("p dolce"), dynamic_of("fp"), dynamic_of("sf", 100)
    (Dynamic(level=49, attack=None), Dynamic(level=49, attack=96), Dynamic(level=None, attack=100))
    """
    level = attack = None
    for word in re.findall(r"[^\W\d]+", text[:200]):
        if word in _LEVELS:
            attack, level = attack or level, _LEVELS[word]
        elif found := _SFORZANDO.fullmatch(word):
            attack, level = _LEVELS[found[1]], _LEVELS.get(found[2], level)
    if attack is not None:
        return Dynamic(level, velocity or attack)
    return Dynamic(velocity or level) if velocity or level else None


@lru_cache(maxsize=256)
def articulation_effect(articulations: frozenset[str]) -> tuple[int, int]:
    """Return the percentage of its length for which a note is held, and the velocity to add.

    >>> articulation_effect(frozenset({"staccato", "tenuto", "accent"}))
    (75, 16)
    """
    effects = [_ARTICULATIONS[name] for name in articulations if name in _ARTICULATIONS]
    held = min((held for held, _ in effects), default=100)
    added = max((added for _, added in effects), default=0)
    return max(held, 75) if "tenuto" in articulations else held, added


class VelocityCurve:
    """One staff's velocity over time, as straight lines and single accents."""

    def __init__(self, timed: Sequence[TimedChange], staff: int) -> None:
        timed = _for_staff(timed, staff)
        self._ticks: list[Ticks] = [0]
        self._lines: list[tuple[int, float]] = [(_DEFAULT, 0)]  # a level and its slope
        self._attacks: dict[Ticks, int] = {}
        ends, saved = _hairpin_ends(timed), {}
        level = last_mark = _DEFAULT
        for index, (tick, (_, _, kind, value, _, _), _) in enumerate(timed):
            if kind is Kind.SAVE:
                saved[value] = (self.level(tick), last_mark)
            elif kind is Kind.RESTORE:
                level, last_mark = saved[value]
                self._add_line(tick, level)
            elif kind is Kind.DYNAMIC:
                if value.level is not None:
                    level = last_mark = value.level
                    self._add_line(tick, level)
                if value.attack is not None:
                    at_least = self.level(tick) + _STEP if value.level is None else 0
                    self._attacks[tick] = min(max(value.attack, at_least), 127)
            elif kind is Kind.HAIRPIN:
                end, goal = _hairpin_goal(timed, index, ends.get(index), level, last_mark)
                if end > tick:
                    self._add_line(tick, level, (goal - level) / float(end - tick))
                    self._add_line(end, level := goal)

    def _add_line(self, tick: Ticks, level: int, slope: float = 0) -> None:
        self._ticks.append(tick)
        self._lines.append((level, slope))

    def level(self, tick: Ticks) -> int:
        index = bisect_right(self._ticks, tick) - 1
        level, slope = self._lines[index]
        return level + round(slope * (tick - self._ticks[index])) if slope else level

    def attack(self, tick: Ticks) -> int:
        """Return the velocity of a note that starts at this tick, with any sforzando."""
        return self._attacks.get(tick) or self.level(tick)


def _for_staff(timed: Sequence[TimedChange], staff: int) -> list[TimedChange]:
    """Keep all of a part's marks, except other staves' where this staff has its own."""
    own = {(t, c.kind) for t, c, _ in timed if c.staff == staff and c.kind is not Kind.HAIRPIN_END}
    return [
        t for t in timed if t.change.staff in (staff, None) or (t.tick, t.change.kind) not in own
    ]


def _hairpin_ends(timed: Sequence[TimedChange]) -> dict[int, Ticks]:
    """Return the tick at which each hairpin ends, by the index of its start."""
    ends, opened = {}, {}
    for index, (tick, change, _) in enumerate(timed):
        if change.kind is Kind.HAIRPIN and change.value[1] is not None:
            opened[change.value[1]] = index
        elif change.kind is Kind.HAIRPIN_END and change.value in opened:
            ends[opened.pop(change.value)] = tick
    return ends


def _hairpin_goal(
    timed: Sequence[TimedChange], index: int, end: Ticks | None, level: int, last_mark: int
) -> tuple[Ticks, int]:
    """Return a hairpin's end and final velocity: the next mark's if it fits, else one step on."""
    start, direction = timed[index].tick, timed[index].change.value[0]
    limit = start + _WORD_LENGTH if end is None else end
    for later in range(index + 1, len(timed)):
        tick, (_, _, kind, value, _, _), _ = timed[later]
        if tick > (start + _GOAL_AFTER_WORD if end is None else end + _GOAL_AFTER_HAIRPIN):
            break
        if kind is Kind.DYNAMIC and value.level is not None:
            goal = value.attack if value.attack and direction > 0 else value.level
            if (goal - level) * direction > 0:
                return tick if end is None else min(end, tick), goal
        elif kind not in (Kind.HAIRPIN, Kind.RESTORE):
            continue
        limit = min(limit, tick)
        break
    # A run of hairpins goes at most two steps from the last mark.
    low, high = min(max(last_mark - 2 * _STEP, _STEP), level), min(last_mark + 2 * _STEP, 127)
    return limit, min(max(level + direction * _STEP, low), max(high, level))
