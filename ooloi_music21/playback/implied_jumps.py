"""What an engraver leaves to the player's sense, where the music goes da capo."""

from bisect import bisect_left, bisect_right
from typing import NamedTuple

from .metres import stated_metres
from .model import BAR_END, Change, Kind, Score

Signs = dict[int, Change]  # by bar


class Movement(NamedTuple):
    """A da capo movement that is not the last in its file."""

    start: int
    following: int  # the first bar of the next


def settle_jumps(score: Score, signs: dict[Kind, Signs]) -> dict[int, Movement]:
    """Add the signs that custom implies. Return the movements, by the bar of their D.C."""
    _move_early_words(signs)
    jumps, count = signs[Kind.JUMP], len(score.lengths)
    da_capos = sorted(bar for bar, change in jumps.items() if change.value.segno is None)
    if not da_capos:
        return {}
    metres = stated_metres(score)
    fines, trios, codas = sorted(signs[Kind.FINE]), sorted(signs[Kind.TRIO]), signs[Kind.CODA]
    movements, floor = {}, 0
    for bar in da_capos:
        fine, trio = _latest(fines, floor, bar), _latest(trios, floor + 1, bar)
        coda = next((b for b in (bar + 1, bar + 2) if b in codas), None)
        following = _latest(metres, bar + 1, bar + 2) if coda is None else None
        end = fine if fine is not None or trio is None else _end_before(trio, signs)
        if end is None:
            continue
        if fine is None and (bar == count - 1 or following is not None):
            signs[Kind.FINE][end] = Change(end, BAR_END, Kind.FINE)
        elif fine is None and coda == min(codas, default=-1) and not signs[Kind.TO_CODA]:
            signs[Kind.TO_CODA][end] = Change(end, BAR_END, Kind.TO_CODA, "")
        if following is not None:
            movements[bar] = Movement(_latest(metres, floor, end) or floor, following)
            floor = following
    return movements


def _latest(bars: list[int], first: int, last: int) -> int | None:
    found = bisect_right(bars, last)
    return bars[found - 1] if found > bisect_left(bars, first) else None


def _end_before(trio: int, signs: dict[Kind, Signs]) -> int | None:
    """Return a minuet's last bar. The heading may stand after the trio's pickup."""
    closing = (signs[Kind.REPEAT_END], signs[Kind.ENDING_END])
    return next((bar for bar in (trio - 1, trio - 2) if any(bar in c for c in closing)), None)


def _move_early_words(signs: dict[Kind, Signs]) -> None:
    """Nobody leaves a repeated passage one bar short of its sign."""
    jumps, ends = signs[Kind.JUMP], signs[Kind.REPEAT_END]
    openers = (Kind.REPEAT_START, Kind.ENDING_START, Kind.CODA, Kind.JUMP)
    for bar, change in list(jumps.items()):
        early = change.value.words_only and bar not in ends and bar + 1 in ends
        if early and not any(bar + 1 in signs[kind] for kind in openers):
            jumps[bar + 1] = jumps.pop(bar)
