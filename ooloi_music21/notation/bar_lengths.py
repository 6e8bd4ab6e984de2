"""Which measures of the parts are played together, and how long each bar of the score lasts."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

Length = int | Fraction  # in any one unit


class WrittenBar(NamedTuple):
    """One measure of one part."""

    number: str
    filled: Length  # by its notes and rests
    metre: Length | None  # a full bar of its time signature; None for senza misura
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


def match_numbers(own: Sequence[str], score: Sequence[str]) -> Sequence[int]:
    """Return the score's bar for each measure of a part that may lack some.

    The numbers show where the gaps are. If they do not match, the part is taken to stop early.

    >>> list(match_numbers(["1", "3"], ["1", "2", "3"])), list(match_numbers(["7"], ["1", "2"]))
    ([0, 2], [0])
    """
    if len(own) < len(score):
        remaining = iter(enumerate(score))
        bars = [next((bar for bar, n in remaining if n == number), -1) for number in own]
        if -1 not in bars:
            return bars
    return range(len(own))


def line_up(parts: Sequence[Sequence[WrittenBar]]) -> ScoreBars:
    """Line up the parts' measures, and give each bar its length."""
    leader = next((part for part in parts if not any(bar.independent for bar in part)), None)
    leader = leader or max(parts, key=len, default=())
    apart = [part is not leader and _has_own_barlines(part, leader) for part in parts]
    together = (part for part, own in zip(parts, apart, strict=True) if not own)
    numbers = [bar.number for bar in max(together, key=len, default=())]
    columns: list[list[WrittenBar]] = [[] for _ in numbers]
    places: list[Sequence[int] | None] = []
    for part, own in zip(parts, apart, strict=True):
        places.append(None if own else match_numbers([bar.number for bar in part], numbers))
        for index, bar in zip(places[-1] or (), part, strict=False):
            columns[index].append(bar)
    lengths = [bar_length(column, not index) for index, column in enumerate(columns)]
    placed = [
        PartBars(bars, _own_lengths(part) if bars is None else [lengths[bar] for bar in bars])
        for part, bars in zip(parts, places, strict=True)
    ]
    overhang = max((sum(part.lengths) for part in placed if part.bars is None), default=0)
    if overhang and (overhang := overhang - sum(lengths)) > 0:
        numbers.append(str(len(numbers) + 1))
        lengths.append(overhang)
    return ScoreBars(numbers, lengths, placed)


def bar_length(measures: Sequence[WrittenBar], is_first: bool = False) -> Length:
    """Return how long a bar lasts, given its measure in each part.

    That is as long as its longest part, whatever the time signature. An empty bar lasts its metre.
    Rests do not lengthen a pickup, nor any bar beyond its metre, while another part plays.

    >>> upbeat, rest = WrittenBar("1", 1, 4, plays=True), WrittenBar("1", 4, 4, plays=False)
    >>> bar_length([upbeat, rest]), bar_length([upbeat, rest], is_first=True)
    (4, 1)
    """
    longest = max(bar.filled for bar in measures)
    played = max((bar.filled for bar in measures if bar.plays), default=None)
    if played is None:
        return longest or max(0 if bar.implicit else bar.metre or 0 for bar in measures)
    if played == longest or not played:
        return longest
    is_pickup = is_first or any(bar.implicit for bar in measures)
    rests = (
        min(bar.filled, bar.metre or bar.filled)
        for bar in measures
        if not (bar.plays or (is_pickup and bar.filled == bar.metre))
    )
    return max(played, max(rests, default=0))


def _own_lengths(part: Sequence[WrittenBar]) -> list[Length]:
    return [bar_length([bar]) for bar in part]


def _has_own_barlines(part: Sequence[WrittenBar], leader: Sequence[WrittenBar]) -> bool:
    """Tell whether a part is marked so, or takes another number of bars in another metre."""
    if any(bar.independent for bar in part):
        return True
    if len(part) == len(leader) or not part:
        return False
    metres = {bar.metre for bar in leader}
    return sum(_own_lengths(part)) == sum(_own_lengths(leader)) and any(
        bar.metre not in metres for bar in part
    )
