"""Inferring the Fine or To Coda that a da capo movement leaves out, and what follows a Fine."""

from itertools import pairwise

from .metres import full_lengths
from .model import BAR_END, Change, Kind, Score

Signs = dict[Kind, dict[int, Change]]  # one movement's signs, by kind and then by bar

_NEW_SECTION = (Kind.METRE, Kind.METRONOME, Kind.TEMPO, Kind.TRIO, Kind.CODA)
_SHORTEST_MINUET = 8  # bars, with its trio


def add_implied_signs(score: Score, bars: range, signs: Signs) -> None:
    """Add a Fine or To Coda at the end of a minuet that has a trio and a D.C. but neither sign."""
    _move_early_jumps(bars, signs)
    jumps, codas = signs[Kind.JUMP], signs[Kind.CODA]
    trio = min((bar for bar in signs[Kind.TRIO] if bar > bars.start), default=None)
    trio = _unnamed_trio(bars, signs) if trio is None else trio
    if trio is None or trio > min(jumps, default=-1) or signs[Kind.FINE] or signs[Kind.TO_CODA]:
        return
    jump, end = min(jumps), _minuet_end(score, trio, signs)
    if min(codas, default=None) in (jump + 1, jump + 2):
        signs[Kind.TO_CODA][end] = Change(end, BAR_END, Kind.TO_CODA, "")
    elif min(codas, default=jump + 1) > jump and (jump == bars[-1] or goes_on(jump, signs)):
        signs[Kind.FINE][end] = Change(end, BAR_END, Kind.FINE)


def _unnamed_trio(bars: range, signs: Signs) -> int | None:
    """Return the one change of key after a repeat sign, in a movement that ends with its D.C."""
    jump = signs[Kind.JUMP].get(bars[-1])
    if jump is None or jump.value.segno is not None or len(bars) <= _SHORTEST_MINUET:
        return None
    keys = pairwise(sorted(signs[Kind.KEY].items()))
    changes = [bar for (_, old), (bar, new) in keys if new.value != old.value]
    return changes[0] if len(changes) == 1 and changes[0] - 1 in signs[Kind.REPEAT_END] else None


def goes_on(jump: int, signs: Signs) -> bool:
    """Tell whether the bars after a D.C. or D.S. follow its Fine, as a second trio or coda does."""
    return jump < max(signs[Kind.JUMP]) or any(
        bar in signs[kind] for kind in _NEW_SECTION for bar in (jump + 1, jump + 2)
    )


def _minuet_end(score: Score, trio: int, signs: Signs) -> int:
    """Return the last bar of a minuet. The heading "Trio" may come after the trio's pickup."""
    for bar in (trio - 1, trio - 2):
        if bar in signs[Kind.REPEAT_END] or bar in signs[Kind.ENDING_END]:
            return bar
    lengths = score.bar_lengths
    has_pickup = trio > 1 and lengths[trio - 2] + lengths[trio - 1] == full_lengths(score)[trio - 1]
    return trio - 1 - has_pickup


def _move_early_jumps(bars: range, signs: Signs) -> None:
    """Move a D.C. or D.S. printed one bar early to the repeat sign or end that follows it."""
    jumps, ends = signs[Kind.JUMP], set(signs[Kind.REPEAT_END])
    if len(bars) > _SHORTEST_MINUET:
        ends.add(bars[-1])
    new_section = (Kind.REPEAT_START, Kind.ENDING_START, Kind.CODA, Kind.JUMP)
    for bar, change in list(jumps.items()):
        early = change.value.words_only and bar not in ends and bar + 1 in ends
        if early and not any(bar + 1 in signs[kind] for kind in new_section):
            jumps[bar + 1] = jumps.pop(bar)
