"""Choosing how each beat is divided, so that one beat never mixes triplets with sixteenths."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from copy import copy
from fractions import Fraction
from math import gcd
from typing import NamedTuple

from .bars import Bar

Snap = Callable[[float, Fraction], Fraction]  # to the nearest multiple of a unit

# What a division costs the reader, as the timing error in beats that it must save.
_PLAIN = {1: 0, 2: 0.02, 4: 0.06, 3: 0.08, 6: 0.15, 8: 0.16, 5: 0.24, 12: 0.4, 7: 0.4, 16: 0.45}
_DOTTED = {1: 0, 3: 0.02, 6: 0.05, 2: 0.06, 12: 0.12, 4: 0.14, 9: 0.18, 18: 0.35, 24: 0.35}
_SHORTEST = Fraction(1, 16)
_CROWDING = 0.08  # the cost of two attacks on one place


class Cell(NamedTuple):
    """A beat, or two that share a triplet, with the step on which its notes may start."""

    start: Fraction
    end: Fraction
    unit: Fraction

    @property
    def is_tuplet(self) -> bool:
        return self.unit.denominator.bit_count() > 1


def is_exact(onsets: Sequence[float]) -> bool:
    """Tell whether a program placed these attacks, as against a player."""
    placed = sum(abs(24 * onset - round(24 * onset)) < 0.06 for onset in onsets)
    return placed >= 0.6 * len(onsets)


def beats_of(bars: Sequence[Bar]) -> list[Cell]:
    """Return every beat, undivided."""
    cells = []
    for bar in bars:
        at, pulse = bar.start, bar.pulse
        while at < bar.end:
            end = min(at + pulse - (at - bar.origin) % pulse, bar.end)
            cells.append(Cell(at, end, end - at))
            at = end
    return cells


class Grid:
    """The places where one staff's notes may start and end."""

    def __init__(
        self, bars: Sequence[Bar], beats: Sequence[Cell], onsets: Sequence[float], snap: Snap
    ) -> None:
        self._snap = snap
        self.exact = is_exact(onsets)
        self._cells = list(beats)
        self._starts = [float(cell.start) for cell in beats]
        within: dict[int, list[float]] = defaultdict(list)
        for onset in onsets:
            within[self._index(onset)].append(onset)
        for index, times in within.items():
            self._cells[index] = self._divided(self._cells[index], times)
        firsts = [float(bar.start) for bar in bars]
        for index in sorted(within):
            bar = bars[bisect_right(firsts, self._starts[index]) - 1]
            self._join_triplets(index, bar, [*within[index], *within.get(index + 1, ())])

    def _index(self, time: float) -> int:
        return max(bisect_right(self._starts, time) - 1, 0)

    def _divided(self, cell: Cell, onsets: list[float]) -> Cell:
        length, start = cell.end - cell.start, float(cell.start)
        costs = _DOTTED if length.numerator == 3 else _PLAIN
        if length.numerator not in (1, 3):  # the stump of a beat
            costs = {length.numerator: 0, 2 * length.numerator: 0.06}
        shares = [(onset - start) / float(length) for onset in onsets]

        def cost(division: int) -> float:
            places = [round(share * division) for share in shares]
            error = sum(abs(s - p / division) for s, p in zip(shares, places, strict=True))
            crowded = len(places) - len(set(places))
            return error + _CROWDING * crowded + costs[division] * (0.12 if self.exact else 1.2)

        usable = [d for d in costs if d == 1 or length / d >= _SHORTEST] or [length.numerator]
        return cell._replace(unit=length / min(usable, key=lambda d: cost(d) if d in costs else 0))

    def _join_triplets(self, index: int, bar: Bar, onsets: list[float]) -> None:
        """Make one triplet of two beats whose attacks all fall on its three notes."""
        first, second = (self._cells[index : index + 2] * 2)[:2]
        length = second.end - first.start
        aligned = bar.full % length == 0 and (first.start - bar.origin) % length == 0
        if aligned and second.end <= bar.end and first.is_tuplet and first.unit == length / 6:
            places = [round((onset - first.start) / first.unit) for onset in onsets]
            if second.unit == first.unit and not any(place % 2 for place in places):
                self._cells[index : index + 2] = [Cell(first.start, second.end, length / 3)] * 2

    def coarsened(self, times: Iterable[Fraction]) -> "Grid":
        """Return the grid of a voice that starts and ends notes at these times.

        Under a sextuplet, another voice may need only a triplet, or plain eighths.
        """
        steps: dict[Cell, int] = {}
        for time in times:
            if (cell := self.cell(time)).is_tuplet:
                whole = int((cell.end - cell.start) / cell.unit)
                steps[cell] = gcd(steps.get(cell, whole), int((time - cell.start) / cell.unit))
        grid = copy(self)
        grid._cells = list(self._cells)
        for cell, count in steps.items():
            if count > 1:
                for index in range(self._index(float(cell.start)), self._last_index(cell) + 1):
                    grid._cells[index] = cell._replace(unit=count * cell.unit)
        return grid

    def _last_index(self, cell: Cell) -> int:
        return self._index(float(cell.end - cell.unit / 4))

    def cell(self, time: float | Fraction) -> Cell:
        return self._cells[self._index(float(time))]

    def onset(self, time: float) -> Fraction:
        cell = self.cell(time)
        return cell.start + self._snap(time - cell.start, cell.unit)

    def endings(self, time: float) -> list[Fraction]:
        """Return the places near a release at which a note could end, the plainest first."""
        cell = self.cell(time)
        length, unit = cell.end - cell.start, cell.unit
        units = [length]
        if cell.is_tuplet:
            units.append(unit)
        elif unit.numerator == 3 and unit != length:  # duplets
            units += [length / 2, unit]
        else:
            units.append(length / (length.numerator if length.numerator > 1 else 2))
            while units[-1] > min(unit, Fraction(1, 4)):
                units.append(units[-1] / 2)
        places = []
        for step in units:
            near = self._snap(time - cell.start, step)
            other = near + (step if near < time - cell.start else -step)
            places += [cell.start + place for place in (near, other) if 0 <= place <= length]
        return places
