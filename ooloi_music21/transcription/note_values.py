"""Cut a length into note values that show where the beats are."""

from fractions import Fraction

from .bars import Bar
from .quantise import Grid


def _is_value(length: Fraction, dots: bool = True) -> bool:
    """Tell whether one note head, with at most one dot, has this length."""
    odd = length.numerator // (length.numerator & -length.numerator)
    return length.denominator.bit_count() == 1 and length < 8 and (odd == 1 or (dots and odd == 3))


def note_values(start: Fraction, end: Fraction, bar: Bar, grid: Grid, rest: bool) -> list[Fraction]:
    """Return the lengths, tied or of rests, that fill a span of one measure."""
    for beat in (grid.beat_at(start), grid.beat_at(end - Fraction(1, 1000))):
        if beat.is_tuplet and (start > beat.start or end < beat.end):
            if beat.start <= start and end <= beat.end:
                return _tuplet_values(round((end - start) / beat.unit), beat.unit)
            cut = beat.end if beat.start < start else beat.start
            return note_values(start, cut, bar, grid, rest) + note_values(cut, end, bar, grid, rest)
    return _cut_by_metre(
        start - bar.downbeat, end - bar.downbeat, Fraction(0), bar.full_length, bar, rest
    )


def _tuplet_values(steps: int, unit: Fraction) -> list[Fraction]:
    """Return undotted values, since a dotted triplet would have the length of a plain note."""
    return [unit * 2**bit for bit in reversed(range(steps.bit_length())) if steps >> bit & 1]


def _subdivisions(length: Fraction, bar: Bar) -> list[Fraction]:
    """Return the spans into which the metre divides a span of this length."""
    step = bar.beat_length if length > bar.beat_length else Fraction(1, length.denominator)
    if length == bar.full_length and bar.beat_type < 4 and bar.beats > 1:
        step = Fraction(4, bar.beat_type)
    count = int(length / step)
    if count % 2 == 0 or count == 1:
        return [length / 2] * 2
    if count % 3 == 0:
        return [length / 3] * 3
    return [step * (count - count // 2), step * (count // 2)]


def _cut_by_metre(
    start: Fraction, end: Fraction, unit_start: Fraction, unit_end: Fraction, bar: Bar, rest: bool
) -> list[Fraction]:
    """Cut a span that lies within one metrical unit: the measure, a half of it, a beat..."""
    length, size = end - start, unit_end - unit_start
    parts = _subdivisions(size, bar)
    edges = [unit_start + sum(parts[:count], Fraction(0)) for count in range(len(parts) + 1)]
    inner = [edge for edge in edges if start < edge < end]
    if (length == size and _is_value(length)) or size < Fraction(1, 64):
        return [length]
    if inner and _is_value(length, dots=not rest):
        finest = min(parts) / 2
        at_edge = start == unit_start or end == unit_end
        if rest:
            uncut = start == unit_start and end in edges and len(parts) == 2
        elif len(parts) == 3 and size > bar.beat_length:
            beats = start in edges and end in edges
            uncut = beats or (
                bar.beat_length.numerator != 3 and (start in edges or length <= parts[0])
            )
            uncut = uncut and (end - unit_start) % finest == 0
        elif bar.beat_length.numerator == 3 and size > bar.beat_length:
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
        for left, right in zip(edges, edges[1:], strict=False)
        if left < end and start < right
        for value in _cut_by_metre(max(start, left), min(end, right), left, right, bar, rest)
    ]
