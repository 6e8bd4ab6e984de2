"""Choose how each beat is divided, so that one beat never mixes triplets with sixteenths."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from copy import copy
from functools import lru_cache
from math import ceil, gcd
from operator import attrgetter
from typing import NamedTuple

from .bars import QUARTER, Bar, bar_index

# For each division of a beat, the timing error (in beats) that it must save to be chosen.
_PLAIN = {1: 0, 2: 0.02, 4: 0.06, 3: 0.08, 6: 0.15, 8: 0.16, 5: 0.24, 12: 0.4, 7: 0.4, 16: 0.45}
_DOTTED = {1: 0, 3: 0.02, 6: 0.05, 2: 0.06, 12: 0.12, 4: 0.14, 9: 0.18, 18: 0.35, 24: 0.35}
_SHORTEST = QUARTER // 16
_CROWDING = 0.08  # the cost of two attacks that land on the same step
_START = attrgetter("start")


class Beat(NamedTuple):
    """A beat, or two that share a triplet. Its notes start on multiples of ``unit``."""

    start: int
    end: int
    unit: int

    @property
    def is_tuplet(self) -> bool:
        return needs_tuplet(self.unit)


def needs_tuplet(length: int) -> bool:
    """Tell whether no plain note values, tied or dotted, add up to a length."""
    return 32 * length % QUARTER != 0


def _numerator(length: int) -> int:
    """Return a length's numerator as a fraction of a quarter note: 3 for a dotted eighth."""
    return length // gcd(length, QUARTER)


def _snap(time: float, unit: int) -> int:
    """Round a time to the nearest multiple of a unit, and down from halfway."""
    return ceil(time / unit - 0.5) * unit


def is_sequenced(onsets: Sequence[float]) -> bool:
    """Tell whether these attacks were placed by a program and not played by a person."""
    placed = sum(abs(24 * onset - round(24 * onset)) < 0.06 for onset in onsets)
    return placed >= 0.6 * len(onsets)


def beats_of(bars: Sequence[Bar]) -> list[Beat]:
    """Return every beat, undivided."""
    beats = []
    for bar in bars:
        at = bar.start
        while at < bar.end:
            end = min(at + bar.beat_length - (at - bar.downbeat) % bar.beat_length, bar.end)
            beats.append(Beat(at, end, end - at))
            at = end
    return beats


@lru_cache(maxsize=4096)
def _simplest_unit(length: int, onsets: tuple[int, ...], sequenced: bool) -> int:
    """Return the step of the simplest division of a beat that fits the attacks within it."""
    count = _numerator(length)
    costs = _DOTTED if count == 3 else _PLAIN
    if count not in (1, 3):  # a beat cut short by the barline
        costs = {count: 0, 2 * count: 0.06}
    best, least = count, float("inf")
    for division, complexity in costs.items():
        cost = complexity * (0.12 if sequenced else 1.2)
        if cost < least and (division == 1 or length >= division * _SHORTEST):
            exact = [onset * division / length for onset in onsets]
            cost += sum([abs(each - round(each)) for each in exact]) / division
            cost += _CROWDING * (len(exact) - len(set(map(round, exact))))
            if cost < least:
                best, least = division, cost
    return length // best


class Grid:
    """The times at which one staff's notes may start and end."""

    def __init__(self, bars: Sequence[Bar], beats: Sequence[Beat], onsets: Sequence[float]) -> None:
        self.sequenced = is_sequenced(onsets)
        self._whole, self._beats = beats, list(beats)
        within: dict[int, list[int]] = defaultdict(list)
        for onset in onsets:
            within[self._index(time := round(onset * QUARTER))].append(time)
        for index, times in within.items():
            start, end, length = beats[index]
            unit = _simplest_unit(length, tuple([time - start for time in times]), self.sequenced)
            self._beats[index] = Beat(start, end, unit)
        for index in sorted(within):
            if self._beats[index].is_tuplet and index + 1 < len(beats):
                bar = bars[bar_index(bars, beats[index].start)]
                self._join_triplets(index, bar, [*within[index], *within.get(index + 1, ())])

    def _index(self, time: int) -> int:
        return bisect_right(self._whole, time, 1, key=_START) - 1

    def _join_triplets(self, index: int, bar: Bar, onsets: list[int]) -> None:
        """Make one triplet of two beats whose attacks all fall on its three notes."""
        first, second = self._beats[index : index + 2]
        length = second.end - first.start
        aligned = bar.full_length % length == 0 and (first.start - bar.downbeat) % length == 0
        if aligned and second.end <= bar.end and 6 * first.unit == length:
            positions = [round((onset - first.start) / first.unit) for onset in onsets]
            if second.unit == first.unit and not any(position % 2 for position in positions):
                self._beats[index : index + 2] = [Beat(first.start, second.end, length // 3)] * 2

    def coarsened(self, times: Iterable[int]) -> "Grid":
        """Return the grid of a voice that starts and ends notes at these times.

        Under a sextuplet, another voice may need only a triplet, or plain eighths.
        """
        units: dict[Beat, int] = {}
        for time in times:
            if (beat := self.beat_at(time)).is_tuplet:
                units[beat] = gcd(units.get(beat, beat.end - beat.start), time - beat.start)
        grid = copy(self)
        grid._beats = list(self._beats)
        for beat, unit in units.items():
            for index in range(self._index(beat.start), self._index(beat.end - 1) + 1):
                grid._beats[index] = Beat(beat.start, beat.end, unit)
        return grid

    def beat_at(self, time: int) -> Beat:
        return self._beats[self._index(time)]

    def onset(self, played: float) -> int:
        """Return the written time of an attack."""
        beat = self.beat_at(time := round(played * QUARTER))
        return beat.start + _snap(time - beat.start, beat.unit)

    def possible_ends(self, release: int) -> list[int]:
        """Return the times near a release at which a note could end, the simplest first."""
        beat = self.beat_at(release)
        length, unit, offset = beat.end - beat.start, beat.unit, release - beat.start
        units = [length]
        if beat.is_tuplet:
            units.append(unit)
        elif _numerator(unit) == 3 and unit != length:  # duplets
            units += [length // 2, unit]
        else:
            units.append(length // max(_numerator(length), 2))
            while units[-1] > min(unit, QUARTER // 4):
                units.append(units[-1] // 2)
        positions = []
        for step in units:
            near = _snap(offset, step)
            other = near + (step if near < offset else -step)
            positions += [
                beat.start + position for position in (near, other) if 0 <= position <= length
            ]
        return positions
