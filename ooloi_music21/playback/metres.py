"""The time signature of each bar, and the length that it implies."""

from fractions import Fraction

from .model import QUARTER, Kind, Score, Ticks

Metre = tuple[int | Fraction, int | Fraction]  # beats and beat type


def metres_of(score: Score) -> list[Metre | None]:
    """Return each bar's time signature, from the highest part that has any."""
    stated: dict[int, Metre | None] = {}
    for bar, onset, _, value, *_ in next(
        filter(None, (p.find(Kind.METRE) for p in score.parts)), []
    ):
        stated.setdefault(bar + 1 if onset >= score.bar_lengths[bar] > 0 else bar, value)
    metre: Metre | None = (4, 4)
    return [metre := stated.get(bar, metre) for bar in range(len(score.bar_lengths))]


def full_lengths(score: Score) -> list[Ticks]:
    """Return the length of each bar by its time signature, or its actual length if it has none."""
    metres = metres_of(score)
    full = {metre: Fraction(4 * QUARTER * metre[0], metre[1]) for metre in set(metres) if metre}
    return [full[m] if m else length for m, length in zip(metres, score.bar_lengths, strict=True)]


def bars_with_time_signature(score: Score) -> list[int]:
    return sorted({change.bar for change in score.find(Kind.METRE)})
