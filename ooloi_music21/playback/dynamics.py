"""How loud each moment of a part is, as a velocity."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from .bar_order import TimedChange
from .model import QUARTER, Kind, Ticks

USUAL = 80  # mezzo forte
_STEP = 16  # from one dynamic to the next
_LEVELS = {
    **{"p" * count: level for count, level in enumerate((49, 33, 16, 12, 8, 5), 1)},
    **{"f" * count: level for count, level in enumerate((96, 112, 126, 127, 127, 127), 1)},
    "mp": 64,
    "mf": USUAL,
    "pf": 88,  # poco forte
    "n": 5,
}
_SUDDEN = re.compile(r"[sr]?(f{1,3})z?(m?p{0,3})")
_NEAR = 4 * QUARTER  # how soon after a hairpin its goal may stand
_REACH = 96 * QUARTER  # how far ahead "cresc." looks for its goal
_AIMLESS = 16 * QUARTER  # how long it lasts without one


class Dynamic(NamedTuple):
    level: int | None  # from here on
    attack: int | None = None  # of the notes that start here


def velocity_of(percent: float) -> int:
    """MusicXML gives loudness as a percentage of a forte, which is velocity 90."""
    return min(max(round(percent * 0.9), 1), 127)


@lru_cache(maxsize=1024)
def dynamic_of(text: str, velocity: int | None = None) -> Dynamic | None:
    """Read a mark, and the velocity that the score gives for it, if any.

    >>> dynamic_of("p dolce"), dynamic_of("fp"), dynamic_of("sf", 100)
    (Dynamic(level=49, attack=None), Dynamic(level=49, attack=96), Dynamic(level=None, attack=100))
    """
    level = attack = None
    for word in re.findall(r"[^\W\d]+", text[:200]):
        if word in _LEVELS:
            attack, level = attack or level, _LEVELS[word]
        elif sudden := _SUDDEN.fullmatch(word):
            attack, level = _LEVELS[sudden[1]], _LEVELS.get(sudden[2], level)
    if attack is not None:
        return Dynamic(level, velocity or attack)
    return Dynamic(velocity or level) if velocity or level else None


class Curve:
    """A staff's velocity over time: straight lines, and single attacks."""

    def __init__(self, cues: Sequence[TimedChange]) -> None:
        self._ticks: list[Ticks] = [0]
        self._lines: list[tuple[int, float]] = [(USUAL, 0)]  # a level and its slope
        self._attacks: dict[Ticks, int] = {}
        ends = _hairpin_ends(cues)
        level = marked = USUAL
        saved = {}
        for index, (tick, (_, _, kind, value, _, _), _) in enumerate(cues):
            if kind is Kind.SAVE:
                saved[value] = (self.level(tick), marked)
            elif kind is Kind.RESTORE:
                level, marked = saved[value]
                self._add(tick, level)
            elif kind is Kind.DYNAMIC:
                if value.level is not None:
                    level = marked = value.level
                    self._add(tick, level)
                if value.attack is not None:
                    stressed = self.level(tick) + _STEP if value.level is None else 0
                    self._attacks[tick] = min(max(value.attack, stressed), 127)
            elif kind is Kind.HAIRPIN:
                end, goal = _goal(cues, index, ends.get(index), level, marked)
                if end > tick:
                    self._add(tick, level, (goal - level) / float(end - tick))
                    self._add(end, level := goal)

    def _add(self, tick: Ticks, level: int, slope: float = 0) -> None:
        self._ticks.append(tick)
        self._lines.append((level, slope))

    def level(self, tick: Ticks) -> int:
        index = bisect_right(self._ticks, tick) - 1
        level, slope = self._lines[index]
        return level + round(slope * (tick - self._ticks[index])) if slope else level

    def attack(self, tick: Ticks) -> int:
        return self._attacks.get(tick) or self.level(tick)


def _hairpin_ends(cues: Sequence[TimedChange]) -> dict[int, Ticks]:
    ends, opened = {}, {}
    for index, (tick, change, _) in enumerate(cues):
        if change.kind is Kind.HAIRPIN and change.value[1] is not None:
            opened[change.value[1]] = index
        elif change.kind is Kind.HAIRPIN_END and change.value in opened:
            ends[opened.pop(change.value)] = tick
    return ends


def _goal(
    cues: Sequence[TimedChange], index: int, end: Ticks | None, level: int, marked: int
) -> tuple[Ticks, int]:
    """Return where a hairpin ends and how loud: at the next mark if that agrees, else a step on."""
    start, way = cues[index].tick, cues[index].change.value[0]
    limit = start + _AIMLESS if end is None else end
    for later in range(index + 1, len(cues)):
        tick, (_, _, kind, value, _, _), _ = cues[later]
        if tick > (start + _REACH if end is None else end + _NEAR):
            break
        if kind is Kind.DYNAMIC and value.level is not None:
            goal = value.attack if value.attack and way > 0 else value.level
            if (goal - level) * way > 0:
                return tick if end is None else min(end, tick), goal
        elif kind not in (Kind.HAIRPIN, Kind.RESTORE):
            continue
        limit = min(limit, tick)
        break
    # Hairpins with no mark between them do not add up without end.
    low, high = min(max(marked - 2 * _STEP, _STEP), level), min(marked + 2 * _STEP, 127)
    return limit, min(max(level + way * _STEP, low), max(high, level))


class Curves(dict[int, Curve]):
    """Each staff's curve. A mark serves the whole part, but for a staff with its own just then."""

    def __init__(self, cues: Sequence[TimedChange]) -> None:
        kinds = (Kind.DYNAMIC, Kind.HAIRPIN, Kind.HAIRPIN_END, Kind.SAVE, Kind.RESTORE)
        self._cues = [cue for cue in cues if cue.change.kind in kinds]

    def __missing__(self, staff: int) -> Curve:
        own = {(tick, change.kind) for tick, change, _ in self._cues if change.staff == staff}
        curve = self[staff] = Curve(
            [
                cue
                for cue in self._cues
                if cue.change.staff in (staff, None)
                or cue.change.kind is Kind.HAIRPIN_END
                or (cue.tick, cue.change.kind) not in own
            ]
        )
        return curve
