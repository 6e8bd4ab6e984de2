"""Each bar's time signature, and how long that would make it."""

from fractions import Fraction

from .model import QUARTER, Kind, Score, Ticks

Metre = tuple[int | Fraction, int | Fraction]


def metres_of(score: Score) -> list[Metre | None]:
    """Return each bar's time signature, from the top part that has any."""
    changes = next(
        filter(None, ([c for c in p.changes if c.kind is Kind.METRE] for p in score.parts)), []
    )
    stated: dict[int, Metre | None] = {}
    for change in changes:
        stated.setdefault(
            change.bar + (change.onset >= score.lengths[change.bar] > 0), change.value
        )
    metre: Metre | None = (4, 4)
    return [metre := stated.get(bar, metre) for bar in range(len(score.lengths))]


def full_lengths(score: Score) -> list[Ticks]:
    """Return how long each bar is when it is complete. One without a metre always is."""
    metres = metres_of(score)
    fulls = {metre: Fraction(4 * QUARTER * metre[0], metre[1]) for metre in set(metres) if metre}
    return [fulls[m] if m else length for m, length in zip(metres, score.lengths, strict=True)]


def stated_metres(score: Score) -> list[int]:
    """Return the bars that have a time signature, in order."""
    return sorted({c.bar for part in score.parts for c in part.changes if c.kind is Kind.METRE})
