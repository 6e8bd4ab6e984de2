"""Multiply radicals, and context out their value to any number of digits.

A radical is the irrational part of an exact number: primes, each to a power between 0 and 1.
Two different radicals never have a rational ratio, so each number has only one form.
Values come from ``decimal``, whose results are the same on every platform; ``math``'s are not.
"""

from collections.abc import Iterator, Mapping
from decimal import MAX_EMAX, MIN_EMIN, ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction
from functools import lru_cache
from math import gcd, log2

from .errors import TooLarge
from .limits import MAX_BITS, MAX_DIGITS, MAX_EXPONENT_BITS, MAX_PRECISION

# (prime, numerator, denominator) in rising order of primes, each exponent in lowest terms.
Radical = tuple[tuple[int, int, int], ...]

FLOAT_PRECISION = 40  # digits: enough that rounding to a float afterwards gives the nearest one


def too_many_digits() -> TooLarge:
    """Return the error for a number whose coefficient would be too long to context with."""
    return TooLarge(
        f"The number would be past the limit of {MAX_DIGITS:,} digits. Use a smaller power."
    )


def decimal_ratio(value: Decimal) -> tuple[int, int]:
    """Return a finite decimal's numerator and denominator, unless they would be too long."""
    if max(abs(value.adjusted()), len(value.as_tuple().digits)) > MAX_DIGITS:
        raise too_many_digits()
    return value.as_integer_ratio()


def multiply(left: Radical, right: Radical) -> tuple[Radical, int]:
    """Return the product of two radicals, as a radical and a whole factor."""
    merged: Radical = ()
    carry = 1
    index, size = 0, len(right)
    for prime, top, bottom in left:
        while index < size:
            other_prime, other_top, other_bottom = right[index]
            if other_prime >= prime:
                break
            merged += (right[index],)
            index += 1
        if index == size or other_prime != prime:
            merged += ((prime, top, bottom),)
            continue
        index += 1
        if bottom == other_bottom:
            top += other_top
        else:
            top, bottom = top * other_bottom + other_top * bottom, bottom * other_bottom
        if top >= bottom:
            top -= bottom
            carry *= prime
        if top:
            if (common := gcd(top, bottom)) != 1:
                top //= common
                bottom //= common
            merged += ((prime, top, bottom),)
    return merged + right[index:] if index < size else merged, carry


def split_powers(exponents: Mapping[int, Fraction]) -> tuple[int, int, Radical]:
    """Split a product of prime powers into a numerator, a denominator and a radical."""
    numerator = denominator = 1
    radical = []
    for prime, exponent in sorted(exponents.items()):
        whole, rest = divmod(exponent.numerator, exponent.denominator)
        if whole > 0:
            numerator *= bounded_power(prime, whole)
        elif whole < 0:
            denominator *= bounded_power(prime, -whole)
        if max(numerator, denominator).bit_length() > MAX_BITS:
            raise too_many_digits()
        if exponent.denominator.bit_length() > MAX_EXPONENT_BITS:
            raise TooLarge(
                f"An exponent would be past the limit of {MAX_EXPONENT_BITS:,} bits. "
                "Use a simpler fraction."
            )
        if rest:
            radical.append((prime, rest, exponent.denominator))
    return numerator, denominator, tuple(radical)


def bounded_power(base: int, exponent: int) -> int:
    """Raise a positive integer to a power of 0 or more, unless the result would be too long."""
    if base == 1:
        return 1
    if exponent > MAX_BITS or exponent * log2(base) > MAX_BITS:
        raise too_many_digits()
    return int(base**exponent)


def _context(digits: int) -> Context:
    """Return decimal settings that are independent of the caller's."""
    return Context(digits, ROUND_HALF_EVEN, MIN_EMIN, MAX_EMAX, traps=[])


@lru_cache(maxsize=1024)
def _ln(number: int, digits: int) -> Decimal:
    context = _context(digits)
    shift = max(0, number.bit_length() - 4 * digits)
    if not shift:
        return context.ln(Decimal(number))
    return context.fma(shift, _ln(2, digits), context.ln(Decimal(number >> shift)))


def _ln_radical(radical: Radical, digits: int) -> Decimal:
    context = _context(digits)
    total = Decimal(0)
    for prime, top, bottom in radical:
        total = context.fma(context.divide(top, bottom), _ln(prime, digits), total)
    return total


@lru_cache(maxsize=4096)
def _scaled(radical: Radical, digits: int) -> int:
    """Return a radical times ``10**digits``, with a relative error below ``10**-digits``."""
    context = _context(digits + 10)
    return int(context.scaleb(context.exp(_ln_radical(radical, digits + 10)), digits))


def cents(numerator: int, denominator: int, radical: Radical) -> float:
    """Return the size in cents of a positive number."""
    digits = FLOAT_PRECISION
    context = _context(digits)
    rational = context.subtract(_ln(numerator, digits), _ln(denominator, digits))
    total = context.add(rational, _ln_radical(radical, digits))
    return float(context.divide(context.multiply(total, 1200), _ln(2, digits)))


def estimates(terms: Mapping[Radical, Fraction]) -> Iterator[tuple[Fraction, Fraction]]:
    """Yield ever closer values of a sum of radicals, each with a bound on its error."""
    digits = FLOAT_PRECISION
    while digits <= MAX_PRECISION:
        parts = [coefficient * _scaled(radical, digits) for radical, coefficient in terms.items()]
        unit = Fraction(1, 10**digits)
        yield sum(parts) * unit, 4 * sum(map(abs, parts)) * unit * unit
        digits *= 2
    raise TooLarge(
        f"Two different numbers agree to the limit of {MAX_PRECISION:,} digits, so they "
        "cannot be compared. Use simpler ratios."
    )


def sign(terms: Mapping[Radical, Fraction]) -> int:
    """Return the sign, -1 or 1, of a sum of different radicals. Such a sum is never zero."""
    return next(1 if value > 0 else -1 for value, error in estimates(terms) if abs(value) > error)
