"""Which bars of a part are gathered into multi-measure rests."""

from collections.abc import Iterable
from typing import NamedTuple


class Bar(NamedTuple):
    silent: bool  # a full bar of rest, with nothing to see between its barlines
    opens: bool = False  # something is to be seen at its start: a key, a tempo, a letter
    closes: bool = False  # or at its end: a double bar, a repeat


def multi_rests(bars: Iterable[Bar]) -> dict[int, int]:
    """Return the length of each multi-measure rest, by the index of its first bar.

    >>> rest, letter = Bar(True), Bar(True, opens=True)
    >>> multi_rests([Bar(False), rest, rest, letter, rest, rest, Bar(False), rest])
    {1: 2, 3: 3}
    """
    lengths: dict[int, int] = {}
    first = None
    for index, bar in enumerate(bars):
        if bar.silent:
            if first is None or bar.opens:
                first = index
            lengths[first] = index - first + 1
        if bar.closes or not bar.silent:
            first = None
    return {first: length for first, length in lengths.items() if length > 1}
