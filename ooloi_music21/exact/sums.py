"""Sums that no single SymbolicPower can hold, such as a time that spans unlike tempos."""

from fractions import Fraction
from typing import NoReturn

from ..errors import quote
from .errors import NotExact, TooLarge
from .limits import MAX_TERMS
from .power import SymbolicPower, exact, from_term
from .real import ExactReal, Terms


class SymbolicSum(ExactReal):
    """Two or more unlike SymbolicPowers added together: always irrational, and still exact.

    It is only ever the result of ``+`` or ``-``, which give a SymbolicPower where they can.

    >>> root = SymbolicPower("2^(1/2)")
    >>> print(4 + root, "|", 4 + root - 4, "|", root + root)
    4 + 2^(1/2) | 2^(1/2) | 2*2^(1/2)
    """

    __slots__ = ("_weights",)

    def __init__(self, weights: Terms) -> None:
        self._weights = weights

    @property
    def terms(self) -> tuple[SymbolicPower, ...]:
        """The numbers added, any rational one first."""
        return tuple(from_term(*term) for term in sorted(self._weights.items()))

    @property
    def is_corrupted(self) -> bool:
        """Whether the number is irrational, which a sum of unlike terms always is."""
        return True

    def _terms(self) -> Terms:
        return dict(self._weights)

    def __mul__(self, other: ExactReal | Fraction | int) -> "SymbolicPower | SymbolicSum":
        if isinstance(other, SymbolicSum):
            return sum((self * term for term in other.terms), exact(0))
        factor = exact(other)
        terms: Terms = {}
        for term in self.terms:
            terms |= (term * factor)._terms()  # unlike terms stay unlike
        return from_terms(terms)

    __rmul__ = __mul__

    def __truediv__(self, other: SymbolicPower | Fraction | int) -> "SymbolicPower | SymbolicSum":
        return self * (1 / (other if isinstance(other, SymbolicSum) else exact(other)))

    def __rtruediv__(self, other: object) -> NoReturn:
        raise NotExact(
            f"Dividing by the sum {quote(str(self))} has no exact form here. Use float() of both."
        )

    def __neg__(self) -> "SymbolicSum":
        return SymbolicSum({radical: -weight for radical, weight in self._weights.items()})

    def __reduce__(self) -> tuple[object, ...]:
        return SymbolicSum, (self._weights,)

    def __str__(self) -> str:
        return " + ".join(map(str, self.terms)).replace("+ -", "- ")

    def __repr__(self) -> str:
        return " + ".join(map(repr, self.terms))


def from_terms(terms: Terms) -> SymbolicPower | SymbolicSum:
    """Return the number that has these terms, as a SymbolicPower where it is one."""
    if len(terms) > MAX_TERMS:
        raise TooLarge(
            f"A sum would be past the limit of {MAX_TERMS:,} unlike irrational terms. "
            "Use fewer different irrational values."
        )
    if len(terms) > 1:
        return SymbolicSum(terms)
    return from_term(*terms.popitem()) if terms else exact(0)
