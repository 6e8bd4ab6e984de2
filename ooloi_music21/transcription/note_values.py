"""Cut a length into note values that show where the beats are."""

from functools import lru_cache
from itertools import accumulate, pairwise
from math import gcd

from .bars import QUARTER, Bar
from .quantise import Grid, needs_tuplet

_SHORTEST = QUARTER // 32


def _is_value(length: int, dots: bool = True) -> bool:
    """Tell whether one note head, with at most one dot, has this length."""
    count = length // _SHORTEST
    odd = count // (count & -count or 1)
    return not needs_tuplet(length) and length < 8 * QUARTER and (odd == 1 or (dots and odd == 3))


def note_values(start: int, end: int, bar: Bar, grid: Grid, rest: bool) -> tuple[int, ...]:
    """Return the lengths of the tied notes, or the rests, that fill a span within one measure."""
    for beat in (grid.beat_at(start), grid.beat_at(end - 1)):
        if beat.is_tuplet and (start > beat.start or end < beat.end):
            if beat.start <= start and end <= beat.end:
                return _tuplet_values((end - start) // beat.unit, beat.unit)
            cut = beat.end if beat.start < start else beat.start
            return note_values(start, cut, bar, grid, rest) + note_values(cut, end, bar, grid, rest)
    return plain_values(start, end, bar, rest)


def plain_values(start: int, end: int, bar: Bar, rest: bool) -> tuple[int, ...]:
    """Return the same for a span that starts and ends outside tuplets."""
    downbeat = bar.downbeat
    return _from_downbeat(start - downbeat, end - downbeat, bar.beats, bar.beat_type, rest)


@lru_cache(maxsize=4096)
def _from_downbeat(start: int, end: int, beats: int, beat_type: int, rest: bool) -> tuple[int, ...]:
    """Cut a span whose times count from the downbeat, so that it recurs and can be cached."""
    bar = Bar.of_metre(beats, beat_type)
    return tuple(_cut_by_metre(start, end, 0, bar.length, bar, rest))


def _tuplet_values(steps: int, unit: int) -> tuple[int, ...]:
    """Return undotted values, since a dotted triplet would have the length of a plain note."""
    return tuple(unit << bit for bit in reversed(range(steps.bit_length())) if steps >> bit & 1)


def subdivisions(length: int, bar: Bar) -> list[int]:
    """Return the spans into which the metre divides a span of this length."""
    step = bar.beat_length if length > bar.beat_length else gcd(length, QUARTER)
    if length == bar.full_length and bar.beat_type < 4 and bar.beats > 1:
        step = 4 * QUARTER // bar.beat_type
    count = length // step
    if count % 2 == 0 or count == 1:
        return [length // 2] * 2
    if count % 3 == 0:
        return [length // 3] * 3
    return [step * (count - count // 2), step * (count // 2)]


def _cut_by_metre(
    start: int, end: int, unit_start: int, unit_end: int, bar: Bar, rest: bool
) -> list[int]:
    """Cut a span that lies within one metrical unit: the measure, a half of it, a beat..."""
    length, size = end - start, unit_end - unit_start
    if (length == size and _is_value(length)) or size <= _SHORTEST:
        return [length]
    parts = subdivisions(size, bar)
    edges = list(accumulate(parts, initial=unit_start))
    inner = [edge for edge in edges if start < edge < end]
    if inner and _is_value(length, dots=not rest):
        finest = min(parts) / 2
        at_edge = start == unit_start or end == unit_end
        if rest:
            uncut = start == unit_start and end in edges and len(parts) == 2
        elif len(parts) == 3 and size > bar.beat_length:
            beats = start in edges and end in edges
            uncut = beats or (not bar.is_compound and (start in edges or length <= parts[0]))
            uncut = uncut and (end - unit_start) % finest == 0
        elif bar.is_compound and size > bar.beat_length:
            uncut = False
        else:
            # A dotted note at either end of the unit, or a plain syncopation in its middle.
            middle = start - unit_start == unit_end - end and length == 2 * finest
            uncut = (at_edge or middle or size <= bar.beat_length) and len(set(parts)) == 1
            uncut = uncut or (start == unit_start and len(set(parts)) > 1)
        if uncut:
            return [length]
    return [
        value
        for left, right in pairwise(edges)
        if left < end and start < right
        for value in _cut_by_metre(max(start, left), min(end, right), left, right, bar, rest)
    ]
