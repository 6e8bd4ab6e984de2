"""Exact numbers: a rational times roots of primes, and sums of those.

The two classes share a module because arithmetic on either may give the other.
"""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from math import gcd, log
from numbers import Rational
from typing import NoReturn, TypeAlias, final

from ..errors import OoloiError, quote
from . import radicals
from .errors import DivisionByZero, NotExact, TooLarge
from .expressions import evaluate
from .limits import MAX_TERMS
from .primes import divide_out, exact_root, factorize
from .radicals import Radical
from .real import ExactReal, Terms

Exact: TypeAlias = "SymbolicPower | Fraction | int | Decimal | str"
PowerOrSum: TypeAlias = "SymbolicPower | SymbolicSum"

_new = object.__new__


class _Addable(ExactReal):
    """Addition and subtraction, for both classes below."""

    __slots__ = ()

    def __add__(self, other: ExactReal | Fraction | int, direction: int = 1) -> PowerOrSum:
        if not isinstance(other, ExactReal | Rational | Decimal | float):
            return NotImplemented
        addend = other if isinstance(other, ExactReal) else exact(other)
        return _from_terms(self._plus(addend._terms(), direction))

    __radd__ = __add__

    def __sub__(self, other: ExactReal | Fraction | int) -> PowerOrSum:
        return self.__add__(other, -1)

    def __rsub__(self, other: Fraction | int) -> PowerOrSum:
        difference = self.__add__(other, -1)
        return difference if difference is NotImplemented else -difference


@final
class SymbolicPower(_Addable):
    """A rational ``coefficient`` times ``powers`` of primes. Immutable, and never rounded.

    Twelve equal semitones are exactly an octave:

    >>> semitone = SymbolicPower.from_power(2, "1/12")
    >>> 440 * semitone**12 == 880
    True
    >>> print(440 * semitone**7)
    440*2^(7/12)

    Every exponent lies between 0 and 1, so each number has one form. The coefficient is
    factored only when a root is taken of it.
    """

    __slots__ = ("_denominator", "_numerator", "_radical")

    _numerator: int
    _denominator: int
    _radical: Radical

    def __new__(
        cls,
        coefficient: Exact = 1,
        powers: Mapping[int, Exact] | Iterable[tuple[Exact, Exact]] = (),
    ) -> "SymbolicPower":
        value = exact(coefficient)
        if powers == ():
            return value
        try:
            pairs = [(b, e) for b, e in (powers.items() if isinstance(powers, Mapping) else powers)]
        except (TypeError, ValueError):
            raise NotExact(
                f"{quote(powers)} is not a list of powers. Give pairs such as [(2, '7/12')]."
            ) from None
        for base, exponent in pairs:
            value *= cls.from_power(base, exponent)
        return value

    @staticmethod
    def from_power(base: Exact, exponent: Exact) -> "SymbolicPower":
        """Return ``base ** exponent``. A negative base has its real root, where there is one."""
        return exact(base) ** exact(exponent)

    @staticmethod
    def from_fraction(fraction: Exact) -> "SymbolicPower":
        """Return a rational number, such as ``Fraction(3, 2)`` or ``"3/2"``."""
        return exact(fraction)

    @staticmethod
    def from_cents(cents: Exact) -> "SymbolicPower":
        """Return the ratio of an interval given in cents."""
        octaves = _rational(exact(cents), "A number of cents") / 1200
        return _make(*radicals.split_powers({2: octaves}))

    @staticmethod
    def parse(text: str) -> "SymbolicPower":
        """Read what ``str`` writes, or any product of numbers and powers: ``(3/2)^4/5``."""
        return exact(evaluate(text, exact))

    @property
    def coefficient(self) -> Fraction:
        """The rational factor, which carries the sign."""
        return Fraction(self._numerator, self._denominator)

    @property
    def powers(self) -> tuple[tuple[int, Fraction], ...]:
        """The irrational factors, as (prime, exponent) in rising order of primes."""
        return tuple((prime, Fraction(top, bottom)) for prime, top, bottom in self._radical)

    @property
    def is_corrupted(self) -> bool:
        """Whether the number is irrational."""
        return bool(self._radical)

    @property
    def cents(self) -> float:
        """The size of this ratio as an interval: 1200.0 for 2."""
        if self._numerator <= 0:
            raise OoloiError(f"{quote(str(self))} has no size in cents. Give a ratio above zero.")
        return radicals.cents(self._numerator, self._denominator, self._radical)

    def simplify(self) -> "SymbolicPower":
        """Return the number itself, since it is always stored in its simplest form."""
        return self

    def __mul__(self, other: "SymbolicPower | Fraction | int") -> "SymbolicPower":
        # This computes a/b * c/d. It is written out in full because it must be fast.
        if type(other) is SymbolicPower:
            c, d, radical = other._numerator, other._denominator, other._radical
        elif type(other) is int or type(other) is Fraction:
            c, d, radical = other.numerator, other.denominator, ()
        elif isinstance(other, Rational | Decimal | float):
            return self * exact(other)
        else:
            return NotImplemented
        a, b, own = self._numerator, self._denominator, self._radical
        if not radical:
            radical = own
        elif own:
            radical, carry = radicals.multiply(own, radical)
            c *= carry
        a *= c
        b *= d
        if b != 1 and (common := gcd(a, b)) != 1:
            a //= common
            b //= common
        product = _new(SymbolicPower)  # _make, without the cost of a call
        product._numerator = a
        product._denominator = b
        product._radical = radical if a else ()
        return product

    __rmul__ = __mul__

    def __truediv__(self, other: "SymbolicPower | Fraction | int") -> "SymbolicPower":
        if not isinstance(other, _OPERANDS):
            return NotImplemented
        return self * exact(other)._reciprocal()

    def __rtruediv__(self, other: Fraction | int) -> "SymbolicPower":
        return self._reciprocal().__mul__(other)

    def _reciprocal(self) -> "SymbolicPower":
        numerator, denominator = self._denominator, self._numerator
        if not denominator:
            raise DivisionByZero("Division by zero has no result. Divide by another number.")
        for prime, _, _ in self._radical:
            denominator *= prime
        common = gcd(numerator, denominator) * (1 if denominator > 0 else -1)
        radical = tuple([(prime, bottom - top, bottom) for prime, top, bottom in self._radical])
        return _make(numerator // common, denominator // common, radical)

    def __pow__(self, other: "SymbolicPower | Fraction | int") -> "SymbolicPower":
        if not isinstance(other, _OPERANDS):
            return NotImplemented
        exponent = _rational(exact(other), "An exponent")
        if not self._numerator:
            return (self._reciprocal() if exponent < 0 else self) if exponent else exact(1)
        if self._numerator < 0:
            if exponent.denominator % 2 == 0:
                raise OoloiError(
                    f"{quote(str(self))} is negative, so it has no real even root. "
                    "Give a base above zero."
                )
            return (-self) ** exponent * (-1 if exponent.numerator % 2 else 1)
        exponents = dict(self.powers)
        whole = []
        for part, direction in ((self._numerator, 1), (self._denominator, -1)):
            # Combine a prime's exponents first. 2^(-1/1000) is stored as 1/2 * 2^(999/1000), and
            # the separate powers of those two factors could be enormous.
            for prime, _, _ in self._radical:
                part, count = divide_out(part, prime)
                exponents[prime] += direction * count
            root = exact_root(part, exponent.denominator)
            if root is None:
                exponents.update((p, Fraction(direction * count)) for p, count in factorize(part))
            whole.append(radicals.bounded_power(root or 1, abs(exponent.numerator)))
        top, bottom = whole if exponent > 0 else reversed(whole)
        split = radicals.split_powers({prime: own * exponent for prime, own in exponents.items()})
        return _make(top * split[0], bottom * split[1], split[2])

    def __rpow__(self, base: Fraction | int) -> "SymbolicPower":
        return exact(base) ** self if isinstance(base, _OPERANDS) else NotImplemented

    def __neg__(self) -> "SymbolicPower":
        return _make(-self._numerator, self._denominator, self._radical)

    def __abs__(self) -> "SymbolicPower":
        return _make(abs(self._numerator), self._denominator, self._radical)

    def __bool__(self) -> bool:
        return bool(self._numerator)

    def _terms(self) -> Terms:
        return {self._radical: self.coefficient} if self._numerator else {}

    def _order(self, other: object) -> float | None:
        if type(other) is int or type(other) is Fraction:
            other = exact(other)
        if type(other) is SymbolicPower:
            left = self._numerator * other._denominator
            right = other._numerator * self._denominator
            if self._radical == other._radical or not left or not right or (left ^ right) < 0:
                return (left > right) - (left < right)
            own_log, other_log = _log(left, self._radical), _log(right, other._radical)
            # Trust floats only if the gap is a thousand times their possible rounding error.
            if abs(own_log - other_log) > 1e-12 * (1 + own_log + other_log):
                return own_log - other_log if left > 0 else other_log - own_log
        return super()._order(other)

    def __eq__(self, other: object) -> bool:
        if type(other) is not SymbolicPower:
            return super().__eq__(other)
        return (
            self._numerator == other._numerator
            and self._denominator == other._denominator
            and self._radical == other._radical
        )

    def __hash__(self) -> int:
        if self._radical:
            return hash((self._numerator, self._denominator, self._radical))
        return hash(self.coefficient)

    def __reduce__(self) -> tuple[object, ...]:
        return _make, (self._numerator, self._denominator, self._radical)

    def __str__(self) -> str:
        factors = [f"{p}^({_ratio_text(top, bottom)})" for p, top, bottom in self._radical]
        coefficient = _ratio_text(abs(self._numerator), self._denominator)
        if coefficient != "1" or not factors:
            factors.insert(0, coefficient)
        return "-" * (self._numerator < 0) + "*".join(factors)

    def __repr__(self) -> str:
        return f"SymbolicPower({str(self)!r})"


class SymbolicSum(_Addable):
    """A sum of SymbolicPowers that cannot be combined. It is always irrational, and still exact.

    It arises only from ``+`` and ``-``, which return a SymbolicPower if they can.

    >>> root = SymbolicPower("2^(1/2)")
    >>> print(4 + root, "|", 4 + root - 4, "|", root + root)
    4 + 2^(1/2) | 2^(1/2) | 2*2^(1/2)
    """

    __slots__ = ("_coefficients",)

    def __init__(self, coefficients: Terms) -> None:
        self._coefficients = coefficients

    @property
    def terms(self) -> tuple[SymbolicPower, ...]:
        """The numbers added, any rational one first."""
        return tuple(_from_term(*term) for term in sorted(self._coefficients.items()))

    @property
    def is_corrupted(self) -> bool:
        """Whether the number is irrational, which a sum always is."""
        return True

    def _terms(self) -> Terms:
        return dict(self._coefficients)

    def __mul__(self, other: ExactReal | Fraction | int) -> PowerOrSum:
        if isinstance(other, SymbolicSum):
            return sum((self * term for term in other.terms), exact(0))
        factor = exact(other)
        terms: Terms = {}
        for term in self.terms:
            terms |= (term * factor)._terms()  # different radicals stay different
        return _from_terms(terms)

    __rmul__ = __mul__

    def __truediv__(self, other: SymbolicPower | Fraction | int) -> PowerOrSum:
        return self * (1 / (other if isinstance(other, SymbolicSum) else exact(other)))

    def __rtruediv__(self, other: object) -> NoReturn:
        raise NotExact(
            f"Dividing by the sum {quote(str(self))} cannot be done exactly. Use float() of both."
        )

    def __neg__(self) -> PowerOrSum:
        return self * -1

    def __reduce__(self) -> tuple[object, ...]:
        return SymbolicSum, (self._coefficients,)

    def __str__(self) -> str:
        return " + ".join(map(str, self.terms)).replace("+ -", "- ")

    def __repr__(self) -> str:
        return " + ".join(map(repr, self.terms))


# float is listed only so that ``exact`` can explain why it is refused.
_OPERANDS = (SymbolicPower, int, Rational, Decimal, float)


def _make(numerator: int, denominator: int, radical: Radical) -> SymbolicPower:
    """Build a number from parts in lowest terms. Saved pickles call this, so keep its name."""
    value = _new(SymbolicPower)
    value._numerator = numerator
    value._denominator = denominator
    value._radical = radical
    return value


def _from_term(radical: Radical, coefficient: Fraction) -> SymbolicPower:
    return _make(coefficient.numerator, coefficient.denominator, radical)


def _from_terms(terms: Terms) -> PowerOrSum:
    if len(terms) > MAX_TERMS:
        raise TooLarge(
            f"A sum would be past the limit of {MAX_TERMS:,} unlike irrational terms. "
            "Use fewer different irrational values."
        )
    if len(terms) > 1:
        return SymbolicSum(terms)
    return _from_term(*terms.popitem()) if terms else exact(0)


def exact(value: object) -> SymbolicPower:
    """Return any exact number, or the text of one, as a SymbolicPower."""
    if type(value) is SymbolicPower:
        return value
    if isinstance(value, int | Rational) and not isinstance(value, bool):
        return _make(int(value.numerator), int(value.denominator), ())
    if isinstance(value, str):
        return SymbolicPower.parse(value)
    if isinstance(value, Decimal) and value.is_finite():
        return _make(*radicals.decimal_ratio(value), ())
    raise NotExact(
        f"{quote(value)} is not an exact number. Give an int, a Fraction, a SymbolicPower or a "
        "string such as '7/12' or '415.3'."
    )


def _rational(value: SymbolicPower, role: str) -> Fraction:
    if value.is_corrupted:
        raise OoloiError(
            f"{role} must be rational, and {quote(str(value))} is not. Use a fraction."
        )
    return value.coefficient


def _log(whole: int, radical: Radical) -> float:
    total = log(abs(whole))
    for prime, top, bottom in radical:
        total += log(prime) * (top / bottom)
    return total


def _ratio_text(top: int, bottom: int) -> str:
    # Decimal writes an integer of any length; str refuses one of over 4,300 digits.
    return f"{Decimal(top)}/{Decimal(bottom)}" if bottom != 1 else str(Decimal(top))
