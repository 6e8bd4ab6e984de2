"""Which measures of the parts are played together, and how long each bar of the score lasts."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from itertools import accumulate, pairwise
from typing import NamedTuple

from .measure_warnings import measure_names, warn_at
from .movements import restarts

Length = int | Fraction  # in any one unit
Metre = tuple[int | Fraction, int | Fraction]  # beats and beat type


class WrittenBar(NamedTuple):
    """One measure of one part."""

    number: str
    filled: Length  # by its notes and rests
    metre: Length | None  # a full bar of its time signature; None if it has none
    plays: bool  # whether it has a note
    implicit: bool = False  # it is not counted, like a pickup
    independent: bool = False  # its barlines need not meet those of the other parts


class PartBars(NamedTuple):
    """Where one part's measures lie in the score."""

    bars: Sequence[int] | None  # the score's bar for each; None if it has barlines of its own
    lengths: Sequence[Length]  # how long each lasts


class ScoreBars(NamedTuple):
    """The bars that the parts share."""

    numbers: list[str]
    lengths: list[Length]
    parts: list[PartBars]

    def matching(self, part: int, measure: int, other: int | None = None) -> int:
        """Return the first measure of an ``other`` part, or bar of the score, from a measure on."""
        bars, lengths = self.parts[part]
        start = sum(lengths[:measure]) if bars is None else None
        if bars is not None:
            bar = bars[measure] if measure < len(bars) else len(self.lengths)
            if other is None or (own := self.parts[other].bars) is not None:
                return bar if other is None else bisect_left(own or (), bar)
            start = sum(self.lengths[:bar])
        own_lengths = self.lengths if other is None else self.parts[other].lengths
        return bisect_left(list(accumulate(own_lengths, initial=0)), start or 0)

    @property
    def longest(self) -> int:
        """The part with the most measures, by which movements are counted."""
        return max(range(len(self.parts)), key=lambda part: len(self.parts[part].lengths))


def _numbered_runs(numbers: Sequence[str]) -> list[range]:
    return [range(*ends) for ends in pairwise([0, *restarts(numbers), len(numbers)])]


def match_numbers(own: Sequence[str], score: Sequence[str]) -> Sequence[int]:
    """Return the score's bar for each measure of a part that may lack some.

    The numbers show where the gaps are. If they do not match, the part is taken to stop early.

    >>> list(match_numbers(["1", "3"], ["1", "2", "3"])), list(match_numbers(["7"], ["1", "2"]))
    ([0, 2], [0])
    """
    if len(own) < len(score):
        # A player may rest for whole movements, each of which is numbered from the start.
        movements = iter(_numbered_runs(score))
        found = [
            next((bars for bars in movements if score[bars.start : bars.stop] == numbers), None)
            for numbers in (own[run.start : run.stop] for run in _numbered_runs(own))
        ]
        if None not in found:
            return [bar for bars in found for bar in bars or ()]
        remaining = iter(enumerate(score))
        bars = [next((bar for bar, n in remaining if n == number), -1) for number in own]
        if -1 not in bars:
            return bars
    return range(len(own))


def warn_of_gaps(location: str, bars: Sequence[int] | None, numbers: Sequence[str]) -> None:
    """Warn if a part, whose measures are these ``bars`` of the score, lacks some in between."""
    if bars and bars[-1] >= len(bars):
        missing = sorted(set(range(bars[-1])).difference(bars))
        names = measure_names(((bar, numbers[bar]) for bar in missing), ())
        warn_at(location, names, "missing from this part, so it rests there. Check the score.")


def line_up(parts: Sequence[Sequence[WrittenBar]], quarter: int = 1) -> ScoreBars:
    """Line up the parts' measures, and give each bar its length in the unit of ``quarter``."""
    leader = next((part for part in parts if not any(bar.independent for bar in part)), None)
    leader = leader or max(parts, key=len, default=())
    apart = [part is not leader and _has_own_barlines(part, leader, quarter) for part in parts]
    together = (part for part, own in zip(parts, apart, strict=True) if not own)
    numbers = [bar.number for bar in max(together, key=len, default=())]
    columns: list[list[WrittenBar]] = [[] for _ in numbers]
    places: list[Sequence[int] | None] = []
    for part, own in zip(parts, apart, strict=True):
        places.append(None if own else match_numbers([bar.number for bar in part], numbers))
        for index, bar in zip(places[-1] or (), part, strict=False):
            columns[index].append(bar)
    lengths = [
        bar_length(column, quarter, partial(_is_pickup, columns, index))
        for index, column in enumerate(columns)
    ]
    placed = []
    for part, bars in zip(parts, places, strict=True):
        measures = _own_lengths(part, quarter) if bars is None else [lengths[bar] for bar in bars]
        placed.append(PartBars(bars, measures))
    overhang = max((sum(part.lengths) for part in placed if part.bars is None), default=0)
    if overhang and (overhang := overhang - sum(lengths)) > 0:
        numbers.append(str(len(numbers) + 1))
        lengths.append(overhang)
    return ScoreBars(numbers, lengths, placed)


def bar_length(
    measures: Sequence[WrittenBar], quarter: int = 1, is_pickup: Callable[[], bool] = bool
) -> Length:
    """Return how long a bar lasts, given its measure in each part.

    That is as long as its longest part, whatever the time signature. An empty bar lasts its metre.
    Rests do not lengthen a pickup, nor any bar beyond its metre, while another part plays.

    >>> upbeat, rest = WrittenBar("1", 1, 4, plays=True), WrittenBar("1", 4, 4, plays=False)
    >>> bar_length([upbeat, rest]), bar_length([upbeat, rest], is_pickup=lambda: True)
    (4, 1)
    """
    longest = max(fills := [bar.filled for bar in measures])
    if longest == min(fills) > 0:
        return longest
    played = max((bar.filled for bar in measures if bar.plays), default=None)
    if played is None:
        if longest or any(bar.implicit for bar in measures):
            return longest
        return max(bar.metre or 0 for bar in measures) or 4 * quarter
    if played == longest or not played:
        return longest
    short = is_pickup()
    rests = (
        min(bar.filled, bar.metre or bar.filled)
        for bar in measures
        if not (bar.plays or (short and bar.filled == bar.metre))
    )
    return max(played, max(rests, default=0))


def _is_pickup(columns: Sequence[Sequence[WrittenBar]], index: int) -> bool:
    """Tell whether a bar is meant to be short: it is first, uncounted, or half of a split bar."""
    if not index or any(bar.implicit or bar.number == "0" for bar in columns[index]):
        return True
    before, own, *after = (
        max((bar.filled for bar in column if bar.plays), default=0)
        for column in columns[index - 1 : index + 2]
    )
    return any(other and own + other == columns[index][0].metre for other in (before, *after))


def _own_lengths(part: Sequence[WrittenBar], quarter: int) -> list[Length]:
    return [bar_length([bar], quarter) for bar in part]


def _has_own_barlines(
    part: Sequence[WrittenBar], leader: Sequence[WrittenBar], quarter: int
) -> bool:
    """Tell whether a part is marked so, or takes another number of bars in another metre."""
    if any(bar.independent for bar in part):
        return True
    if len(part) == len(leader) or not part:
        return False
    metres = {bar.metre for bar in leader}
    return sum(_own_lengths(part, quarter)) == sum(_own_lengths(leader, quarter)) and any(
        bar.metre and bar.metre not in metres for bar in part
    )
