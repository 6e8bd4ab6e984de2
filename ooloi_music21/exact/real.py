"""Compare and round any exact number, given its terms."""

from decimal import Decimal
from fractions import Fraction
from numbers import Rational

from . import radicals
from .errors import TooLarge
from .radicals import Radical

# Each radical with its coefficient, which is never zero. Different radicals are linearly
# independent over the rationals, so two numbers are equal exactly when their terms are.
Terms = dict[Radical, Fraction]


class ExactReal:
    """The base of SymbolicPower and SymbolicSum. Comparisons with floats are exact too."""

    __slots__ = ()

    def _terms(self) -> Terms:
        """Return the number's terms, in a dict that the caller may change."""
        raise NotImplementedError

    def _plus(self, other: Terms, direction: int) -> Terms:
        """Return the terms of the sum, or of the difference if ``direction`` is negative."""
        terms = self._terms()
        for radical, coefficient in other.items():
            if total := terms.pop(radical, 0) + (coefficient if direction > 0 else -coefficient):
                terms[radical] = total
        return terms

    def _order(self, other: object) -> float | None:
        """Return a number with the sign of ``self - other``, or None if other is not a number."""
        terms = _terms_of(other)
        if not isinstance(terms, dict):
            return None if terms is None else -terms
        difference = self._plus(terms, -1)
        return radicals.sign(difference) if difference else 0

    def __lt__(self, other: "ExactReal | Fraction | float") -> bool:
        return NotImplemented if (order := self._order(other)) is None else order < 0

    def __le__(self, other: "ExactReal | Fraction | float") -> bool:
        return NotImplemented if (order := self._order(other)) is None else order <= 0

    def __gt__(self, other: "ExactReal | Fraction | float") -> bool:
        return NotImplemented if (order := self._order(other)) is None else order > 0

    def __ge__(self, other: "ExactReal | Fraction | float") -> bool:
        return NotImplemented if (order := self._order(other)) is None else order >= 0

    def __eq__(self, other: object) -> bool:
        terms = _terms_of(other)
        return NotImplemented if terms is None else self._terms() == terms

    def __hash__(self) -> int:
        return hash(frozenset(self._terms().items()))

    def __float__(self) -> float:
        terms = self._terms()
        value = terms.get((), Fraction(0))
        if any(terms):
            value = next(v for v, error in radicals.estimates(terms) if abs(v) > error * 10**30)
        try:
            return float(value)
        except OverflowError:
            raise TooLarge(
                "The number is past the limit of a float, about 1e308. Keep it in its exact form."
            ) from None

    def __int__(self) -> int:
        """Round towards zero, exactly."""
        terms = self._terms()
        if not any(terms):
            return int(terms.get((), 0))
        return next(int(v) for v, e in radicals.estimates(terms) if int(v - e) == int(v + e))

    def __format__(self, spec: str) -> str:
        """Round for a spec such as ``.2f``; otherwise format the exact text."""
        return format(float(self) if spec.endswith(tuple("eEfFgG%")) else str(self), spec)


def _terms_of(value: object) -> Terms | float | None:
    """Return a number's terms. Infinity and nan come back as floats, and a non-number as None."""
    if isinstance(value, ExactReal):
        return value._terms()
    if isinstance(value, Rational):
        return {(): Fraction(int(value.numerator), int(value.denominator))} if value else {}
    if isinstance(value, float):
        return _terms_of(Decimal.from_float(value))
    if isinstance(value, Decimal):
        if value.is_finite():
            return _terms_of(Fraction(*radicals.decimal_ratio(value)))
        return float("nan") if value.is_nan() else float(value)
    return None
