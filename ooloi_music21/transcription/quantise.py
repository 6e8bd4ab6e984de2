"""Choose how each beat is divided, so that one beat never mixes triplets with sixteenths."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from copy import copy
from fractions import Fraction
from math import gcd
from typing import NamedTuple

from music21.common import nearestMultiple

from .bars import Bar

# For each division of a beat, the timing error (in beats) that it must save to be chosen.
_PLAIN = {1: 0, 2: 0.02, 4: 0.06, 3: 0.08, 6: 0.15, 8: 0.16, 5: 0.24, 12: 0.4, 7: 0.4, 16: 0.45}
_DOTTED = {1: 0, 3: 0.02, 6: 0.05, 2: 0.06, 12: 0.12, 4: 0.14, 9: 0.18, 18: 0.35, 24: 0.35}
_SHORTEST = Fraction(1, 16)
_CROWDING = 0.08  # the cost of two attacks that land on the same step


class Beat(NamedTuple):
    """A beat, or two that share a triplet. Its notes start on multiples of ``unit``."""

    start: Fraction
    end: Fraction
    unit: Fraction

    @property
    def is_tuplet(self) -> bool:
        return self.unit.denominator.bit_count() > 1


def snap(time: float, unit: Fraction) -> Fraction:
    """Round a time to the nearest multiple of a unit, as ``Stream.quantize`` does."""
    nearest, _, _ = nearestMultiple(max(float(time), 0), float(unit))
    return round(nearest / unit) * unit


def is_exact(onsets: Sequence[float]) -> bool:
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


class Grid:
    """The times at which one staff's notes may start and end."""

    def __init__(self, bars: Sequence[Bar], beats: Sequence[Beat], onsets: Sequence[float]) -> None:
        self.exact = is_exact(onsets)
        self._beats = list(beats)
        self._starts = [float(beat.start) for beat in beats]
        within: dict[int, list[float]] = defaultdict(list)
        for onset in onsets:
            within[self._index(onset)].append(onset)
        for index, times in within.items():
            self._beats[index] = self._divided(self._beats[index], times)
        firsts = [float(bar.start) for bar in bars]
        for index in sorted(within):
            bar = bars[bisect_right(firsts, self._starts[index]) - 1]
            self._join_triplets(index, bar, [*within[index], *within.get(index + 1, ())])

    def _index(self, time: float) -> int:
        return max(bisect_right(self._starts, time) - 1, 0)

    def _divided(self, beat: Beat, onsets: list[float]) -> Beat:
        """Give a beat the simplest division that fits its attacks."""
        length, start = beat.end - beat.start, float(beat.start)
        costs = _DOTTED if length.numerator == 3 else _PLAIN
        if length.numerator not in (1, 3):  # a beat cut short by the barline
            costs = {length.numerator: 0, 2 * length.numerator: 0.06}
        shares = [(onset - start) / float(length) for onset in onsets]

        def cost(division: int) -> float:
            positions = [round(share * division) for share in shares]
            error = sum(abs(s - p / division) for s, p in zip(shares, positions, strict=True))
            crowded = len(positions) - len(set(positions))
            return error + _CROWDING * crowded + costs[division] * (0.12 if self.exact else 1.2)

        usable = [d for d in costs if d == 1 or length / d >= _SHORTEST] or [length.numerator]
        return beat._replace(unit=length / min(usable, key=lambda d: cost(d) if d in costs else 0))

    def _join_triplets(self, index: int, bar: Bar, onsets: list[float]) -> None:
        """Make one triplet of two beats whose attacks all fall on its three notes."""
        first, second = (self._beats[index : index + 2] * 2)[:2]
        length = second.end - first.start
        aligned = bar.full_length % length == 0 and (first.start - bar.downbeat) % length == 0
        if aligned and second.end <= bar.end and first.is_tuplet and first.unit == length / 6:
            positions = [round((onset - first.start) / first.unit) for onset in onsets]
            if second.unit == first.unit and not any(position % 2 for position in positions):
                self._beats[index : index + 2] = [Beat(first.start, second.end, length / 3)] * 2

    def coarsened(self, times: Iterable[Fraction]) -> "Grid":
        """Return the grid of a voice that starts and ends notes at these times.

        Under a sextuplet, another voice may need only a triplet, or plain eighths.
        """
        steps: dict[Beat, int] = {}
        for time in times:
            if (beat := self.beat_at(time)).is_tuplet:
                whole = int((beat.end - beat.start) / beat.unit)
                steps[beat] = gcd(steps.get(beat, whole), int((time - beat.start) / beat.unit))
        grid = copy(self)
        grid._beats = list(self._beats)
        for beat, count in steps.items():
            if count > 1:
                last = self._index(float(beat.end - beat.unit / 4))
                for index in range(self._index(float(beat.start)), last + 1):
                    grid._beats[index] = beat._replace(unit=count * beat.unit)
        return grid

    def beat_at(self, time: float | Fraction) -> Beat:
        return self._beats[self._index(float(time))]

    def onset(self, time: float) -> Fraction:
        """Return the written time of an attack."""
        beat = self.beat_at(time)
        return beat.start + snap(time - beat.start, beat.unit)

    def possible_ends(self, time: float) -> list[Fraction]:
        """Return the times near a release at which a note could end, the simplest first."""
        beat = self.beat_at(time)
        length, unit = beat.end - beat.start, beat.unit
        units = [length]
        if beat.is_tuplet:
            units.append(unit)
        elif unit.numerator == 3 and unit != length:  # duplets
            units += [length / 2, unit]
        else:
            units.append(length / (length.numerator if length.numerator > 1 else 2))
            while units[-1] > min(unit, Fraction(1, 4)):
                units.append(units[-1] / 2)
        positions = []
        for step in units:
            near = snap(time - beat.start, step)
            other = near + (step if near < time - beat.start else -step)
            positions += [
                beat.start + position for position in (near, other) if 0 <= position <= length
            ]
        return positions
