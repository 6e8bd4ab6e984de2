"""Cutting a length into note values that show where the beats are."""

from fractions import Fraction

from .bars import Bar
from .quantise import Grid


def _is_value(length: Fraction, dots: bool = True) -> bool:
    """Tell whether one note head, with at most one dot, has this length."""
    odd = length.numerator // (length.numerator & -length.numerator)
    return length.denominator.bit_count() == 1 and length < 8 and (odd == 1 or (dots and odd == 3))


def note_values(start: Fraction, end: Fraction, bar: Bar, grid: Grid, rest: bool) -> list[Fraction]:
    """Return the lengths, tied or of rests, that fill a span of one measure."""
    for cell in (grid.cell(start), grid.cell(end - Fraction(1, 1000))):
        if cell.is_tuplet and (start > cell.start or end < cell.end):
            if cell.start <= start and end <= cell.end:
                return _in_tuplet(round((end - start) / cell.unit), cell.unit)
            cut = cell.end if cell.start < start else cell.start
            return note_values(start, cut, bar, grid, rest) + note_values(cut, end, bar, grid, rest)
    return _metrical(start - bar.origin, end - bar.origin, Fraction(0), bar.full, bar, rest)


def _in_tuplet(steps: int, unit: Fraction) -> list[Fraction]:
    """Dots are left out, since a dotted triplet has the length of a plain note."""
    return [unit * 2**bit for bit in reversed(range(steps.bit_length())) if steps >> bit & 1]


def _parts(length: Fraction, bar: Bar) -> list[Fraction]:
    """Return the spans into which the metre divides a span of this length."""
    step = bar.pulse if length > bar.pulse else Fraction(1, length.denominator)
    if length == bar.full and bar.beat_type < 4 and bar.beats > 1:
        step = Fraction(4, bar.beat_type)
    count = int(length / step)
    if count % 2 == 0 or count == 1:
        return [length / 2] * 2
    if count % 3 == 0:
        return [length / 3] * 3
    return (
        [step * (count - count // 2), step * (count // 2)] if count != 7 else [4 * step, 3 * step]
    )


def _metrical(
    start: Fraction, end: Fraction, low: Fraction, high: Fraction, bar: Bar, rest: bool
) -> list[Fraction]:
    """Cut a span, which lies within the metrical unit from ``low`` to ``high``."""
    length, parts = end - start, _parts(high - low, bar)
    edges = [low + sum(parts[:count], Fraction(0)) for count in range(len(parts) + 1)]
    inner = [edge for edge in edges if start < edge < end]
    if (start, end) == (low, high) and _is_value(length):
        return [length]
    if high - low < Fraction(1, 64):
        return [length]
    if inner and _is_value(length, dots=not rest):
        finest = min(parts) / 2
        flush = start == low or end == high
        if rest:
            whole = start == low and end in edges and len(parts) == 2
        elif len(parts) == 3 and high - low > bar.pulse:
            beats = start in edges and end in edges
            whole = beats or (bar.pulse.numerator != 3 and (start in edges or length <= parts[0]))
            whole = whole and (end - low) % finest == 0
        elif bar.pulse.numerator == 3 and high - low > bar.pulse:
            whole = False
        else:
            # A dotted note at either end of the unit, or a plain syncopation in its middle.
            middle = start - low == high - end and length == 2 * finest
            whole = (flush or middle or high - low <= bar.pulse) and len(set(parts)) == 1
            whole = whole or (start == low and len(set(parts)) > 1)
        if whole:
            return [length]
    return [
        value
        for left, right in zip(edges, edges[1:], strict=False)
        if left < end and start < right
        for value in _metrical(max(start, left), min(end, right), left, right, bar, rest)
    ]
