"""Inferring the Fine or To Coda that a da capo score leaves out, and where its movement starts."""

from bisect import bisect_left, bisect_right

from .metres import bars_with_time_signature
from .model import BAR_END, Change, Kind, Score

Signs = dict[Kind, dict[int, Change]]  # the repeat and jump signs, by kind and then by bar


def add_implied_signs(score: Score, signs: Signs) -> dict[int, tuple[int, int]]:
    """Add a Fine or To Coda at the end of each minuet that has a trio and a D.C. but neither sign.

    A time signature just after a D.C. starts a new movement. For the bar of each such D.C.,
    return the first bar of its own movement and that of the next.
    """
    _move_early_jumps(signs)
    da_capos = sorted(bar for bar, change in signs[Kind.JUMP].items() if change.value.segno is None)
    metres = bars_with_time_signature(score) if da_capos else []
    fines, trios, codas = sorted(signs[Kind.FINE]), sorted(signs[Kind.TRIO]), signs[Kind.CODA]
    movements, earliest = {}, 0
    for bar in da_capos:
        fine, trio = _last_between(fines, earliest, bar), _last_between(trios, earliest + 1, bar)
        coda = next((later for later in (bar + 1, bar + 2) if later in codas), None)
        following = _last_between(metres, bar + 1, bar + 2) if coda is None else None
        end = fine if fine is not None or trio is None else _minuet_end(trio, signs)
        if end is None:
            continue
        if fine is None and (bar == len(score.bar_lengths) - 1 or following is not None):
            signs[Kind.FINE][end] = Change(end, BAR_END, Kind.FINE)
        elif fine is None and coda == min(codas, default=-1) and not signs[Kind.TO_CODA]:
            signs[Kind.TO_CODA][end] = Change(end, BAR_END, Kind.TO_CODA, "")
        if following is not None:
            movements[bar] = (_last_between(metres, earliest, end) or earliest, following)
            earliest = following
    return movements


def _last_between(bars: list[int], first: int, last: int) -> int | None:
    stop = bisect_right(bars, last)
    return bars[stop - 1] if stop > bisect_left(bars, first) else None


def _minuet_end(trio: int, signs: Signs) -> int | None:
    """Return the last bar of a minuet. The heading "Trio" may come after the trio's pickup."""
    ends = (signs[Kind.REPEAT_END], signs[Kind.ENDING_END])
    return next((bar for bar in (trio - 1, trio - 2) if any(bar in each for each in ends)), None)


def _move_early_jumps(signs: Signs) -> None:
    """Move a D.C. or D.S. printed one bar early to the repeat sign that follows it."""
    jumps, ends = signs[Kind.JUMP], signs[Kind.REPEAT_END]
    new_section = (Kind.REPEAT_START, Kind.ENDING_START, Kind.CODA, Kind.JUMP)
    for bar, change in list(jumps.items()):
        early = change.value.words_only and bar not in ends and bar + 1 in ends
        if early and not any(bar + 1 in signs[kind] for kind in new_section):
            jumps[bar + 1] = jumps.pop(bar)
