"""Which line makes the best cue: one that stands out, moves, and is near the player.

Each consideration adds to a rating. A bar of a clear tune on top of the texture is worth about 5.
"""

from collections.abc import Callable, Collection, Mapping
from fractions import Fraction
from itertools import islice, pairwise
from operator import itemgetter
from typing import NamedTuple

FEWEST_BARS, MOST_BARS = 2, 4
_ENOUGH_NOTES, _TOO_MANY_NOTES = 6, 20
_ENOUGH_QUARTERS = 8
_LAST_BAR = 0.4  # the weight of the bar in which the player comes in
_FIGURATION = 12  # more notes than this in a bar are usually an accompaniment
_CANDIDATES = 8  # the most prominent lines of a bar
_CARRIES = {"woodwind": 0.25, "brass": 0.25, "plucked": -0.4}  # through an orchestra
_DYNAMIC_STEP = 16  # of MIDI velocity, as from p to mp


class Seat(NamedTuple):
    """A part's index in the score, and its instrument's family."""

    part: int
    family: str | None = None


class Line(NamedTuple):
    """The top line that one part plays in one bar."""

    seat: Seat
    keys: tuple[float, ...]  # the MIDI key of each note; none for a drum
    lengths: tuple[Fraction, ...]  # of each note that is struck and not tied over
    end: float  # of its last note, in quarter notes
    loudness: int = 80  # as a MIDI velocity
    leads: bool = False  # it is marked "solo", "espressivo" or the like, or has words to sing
    opens: bool = False  # it starts after a rest


class Entry(NamedTuple):
    """Where a player comes in, and on which MIDI key."""

    bar: int
    onset: Fraction
    key: float | None


class Cue(NamedTuple):
    """Some bars of another part. In the bar of the entry, the cue stops at ``until``."""

    source: int
    bars: tuple[int, ...]
    until: Fraction | None = None


_Bar = tuple[float, Line]
Rated = Mapping[int, _Bar]
"""The line of each part that sounds in a bar, with its prominence. The highest comes first."""


def rate(lines: Collection[Line]) -> Rated:
    """Rate how much each line of a bar stands out among the others."""
    loudest = max((line.loudness for line in lines), default=0)
    moving = [line for line in lines if len(set(line.keys)) > 1 and not _accompanies(line)]
    top = max((key for line in moving or lines for key in line.keys), default=0)
    rated = [(_prominence(line, loudest, top), line) for line in lines]
    return {each[1].seat.part: each for each in sorted(rated, key=lambda each: -each[0])}


def _accompanies(line: Line) -> bool:
    """Tell whether a line is a figure in even notes: one that repeats, or a broken chord."""
    keys, half = line.keys, len(line.keys) // 2
    if line.leads or half < 2 or len(set(line.lengths)) > 1:
        return False
    steps = sum(0 < abs(one - other) <= 2 for one, other in pairwise(keys))
    return keys[:half] == keys[half:] or (half > 2 and not steps and len(set(keys)) > 2)


def _prominence(line: Line, loudest: int, top: float) -> float:
    struck = len(line.lengths)
    rating = min(struck, 3) / 6 + 0.4 * (len(set(line.lengths)) > 1) + 0.7 * line.leads
    rating += _CARRIES.get(line.seat.family or "", 0)
    rating -= min(0.35 * (loudest - line.loudness) / _DYNAMIC_STEP, 1.2)
    if not line.keys:
        return rating - 1
    # Two notes that alternate make a tremolo, so it is the different pitches that count.
    rating += 1 + 0.6 * min(len(set(line.keys)) - 1, 3) - 0.5 * (struck > _FIGURATION)
    rating -= 1.5 * _accompanies(line)
    rating += 1.4 * (1 - min(max(top - max(line.keys), 0) / 18, 1))
    return rating - 0.1 * max(max(line.keys) - min(line.keys) - 16, 0)  # hard to fit on a staff


class Listener:
    """Chooses cues for the player in one seat."""

    def __init__(self, seat: Seat, lines: Callable[[int, Fraction | None], Rated]) -> None:
        """``lines`` rates a whole bar, or what comes before a time in it."""
        self._seat, self._lines = seat, lines

    def _heard(self, bar: int, entry: Entry) -> Rated:
        return self._lines(bar, entry.onset if bar == entry.bar else None)

    def hears(self, bar: int, entry: Entry) -> bool:
        """Tell whether anyone else plays in a bar before the entry."""
        return bool(self._heard(bar, entry))

    def best(
        self,
        bars: range,
        entry: Entry,
        fewest: int,
        multi_rest_breaks: Collection[int] | None = None,
    ) -> tuple[float, Cue]:
        """Return the best cue that ends with the last of these bars, and its rating.

        It should have ``fewest`` whole bars. A landmark is given ``multi_rest_breaks``, and is
        best where its instrument comes in, or at one of those bars.
        """
        heard = {bar: self._heard(bar, entry) for bar in bars}
        until = entry.onset if bars[-1] == entry.bar else None
        latest, rated = max((line.end for _, line in heard[bars[-1]].values()), default=0), []
        # A line that ends just before the bar of the entry still leads up to it.
        last = (heard[bar] for bar in bars[-2 if until else -1 :])
        for part in sorted({part for lines in last for part in islice(lines, _CANDIDATES)}):
            own = [heard[bar].get(part) for bar in bars]
            for first in (bar for bar in reversed(bars) if part in heard[bar]):
                rating = self._rating(own[first - bars.start :], entry, until, fewest, latest)
                if multi_rest_breaks is not None:
                    enters = first > 0 and part not in self._heard(first - 1, entry)
                    rating += 0.7 * enters + (first in multi_rest_breaks)
                rated.append((rating, part, first))
        rating, part, first = max(rated, key=itemgetter(0))  # the first of equals: the top staff
        return rating, Cue(part, tuple(range(first, bars.stop)), until)

    def _rating(
        self, heard: list[_Bar | None], entry: Entry, until: object, fewest: int, latest: float
    ) -> float:
        """Rate a part's bars. ``latest`` is when the last note of any part ends in the last."""
        whole, lines = len(heard) - (until is not None), []
        rating = notes = quarters = 0.0
        for index, each in enumerate(heard):
            if each:
                lines.append(line := each[1])
                rating += each[0] if index < whole else _LAST_BAR * each[0]
                notes, quarters = notes + len(line.lengths), quarters + line.end
        rating /= whole + _LAST_BAR * (until is not None)
        rating -= 0.2 * max(_ENOUGH_NOTES - notes, 0) + 0.02 * max(notes - _TOO_MANY_NOTES, 0)
        rating -= 0.08 * max(_ENOUGH_QUARTERS - quarters, 0)
        rating -= 1.5 * max(fewest - whole, 0)
        rating += 0.3 * lines[0].opens
        # What is heard last gives the player the beat.
        rating -= 0.6 * (1 - lines[-1].end / latest if heard[-1] else 1)
        return rating + self._nearness(lines, entry)

    def _nearness(self, lines: list[Line], entry: Entry) -> float:
        seat, keys = lines[0].seat, [key for line in lines for key in line.keys]
        rating = 0.2 * (seat.family is not None and seat.family == self._seat.family)
        rating += 0.1 / max(abs(seat.part - self._seat.part), 1)
        if keys and entry.key is not None:
            rating -= min(abs(sum(keys) / len(keys) - entry.key) / 96, 0.3)
        return rating
