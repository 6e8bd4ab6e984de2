"""Find integer roots and prime factors. A search that would take too long is refused."""

from functools import lru_cache
from math import gcd, isqrt, log2

from ..errors import quote
from .errors import TooLarge

_SMALL_PRIMES = [n for n in range(2, 256) if all(n % k for k in range(2, isqrt(n) + 1))]
# Below this, Miller-Rabin with the first 13 primes is a proof. A base that was only probably
# prime could give one number two forms, and equality would no longer be certain.
_PROVABLE = 3_317_044_064_679_887_385_961_981
_MAX_SEARCH_BITS = 512
_MAX_SEARCH_STEPS = 1 << 19  # finds factors of up to about ten digits


def exact_root(number: int, degree: int) -> int | None:
    """Return the whole root of a positive integer, or None where it has none."""
    if number == 1 or degree == 1:
        return number
    if degree >= number.bit_length():
        return None
    # Newton's method is slow at a high degree unless it starts just above the answer.
    size = log2(number) / degree
    shift = max(0, int(size) - 50)
    root: int = (int(2 ** (size - shift) * (1 + 1e-9)) + 1) << shift
    while (lower := ((degree - 1) * root + number // root ** (degree - 1)) // degree) < root:
        root = lower
    return root if root**degree == number else None


def divide_out(number: int, factor: int) -> tuple[int, int]:
    """Divide a positive integer by a factor as often as possible. Return the rest and the count."""
    if number % factor:
        return number, 0
    rest, pairs = divide_out(number // factor, factor * factor)
    return (rest, 2 * pairs + 1) if rest % factor else (rest // factor, 2 * pairs + 2)


@lru_cache(maxsize=1024)
def factorize(number: int) -> tuple[tuple[int, int], ...]:
    """Return the primes of a positive integer in rising order, each with its count.

    >>> factorize(440)
    ((2, 3), (5, 1), (11, 1))
    """
    counts: dict[int, int] = {}
    rest = number
    for prime in _SMALL_PRIMES:
        rest, count = divide_out(rest, prime)
        if count:
            counts[prime] = count
    while rest > 1:
        found = _find_prime(rest)
        if found is None:
            raise TooLarge(
                f"A root of {quote(number)} needs its prime factors, and finding them is past the "
                "limit. Use a smaller ratio, or give the interval in cents."
            )
        rest, counts[found] = divide_out(rest, found)
    return tuple(sorted(counts.items()))


def _find_prime(number: int) -> int | None:
    """Return one prime factor of a number that has no small ones."""
    if number.bit_length() > _MAX_SEARCH_BITS:
        # Far too large to search, but it may be a high power of a fairly small prime.
        return next((k for k in range(257, 10_000, 2) if number % k == 0), None)
    if _passes_miller_rabin(number):
        return number if number < _PROVABLE else None
    roots = (exact_root(number, degree) for degree in _SMALL_PRIMES[:18])
    factor = next(filter(None, roots), None) or _find_factor(number)
    return None if factor is None else _find_prime(factor)


def _passes_miller_rabin(number: int) -> bool:
    odd, twos = divide_out(number - 1, 2)
    for witness in _SMALL_PRIMES[:13]:
        value = pow(witness, odd, number)
        if value == 1:
            continue
        for _ in range(twos):
            if value == number - 1:
                break
            value = value * value % number
        else:
            return False
    return True


def _find_factor(number: int) -> int | None:
    """Return a proper factor of a composite number, by Pollard's rho with Brent's cycle search."""
    # A step on a longer number costs more, so such a number gets fewer steps.
    budget = _MAX_SEARCH_STEPS // (1 + number.bit_length() // 100) ** 2
    steps, offset = 0, 1
    while steps < budget:
        hare, lap, factor = 2, 1, 1
        while factor == 1 and steps < budget:
            tortoise = hare
            # One gcd covers a batch of steps. The search fails if a batch finds every factor at
            # once, so small numbers, whose cycles are short, go step by step.
            batch = min(lap, 1 if number < 1 << 32 else 64)
            for _ in range(lap // batch):
                product = 1
                for _ in range(batch):
                    hare = (hare * hare + offset) % number
                    product = product * (tortoise - hare) % number
                steps += batch
                if (factor := gcd(product, number)) > 1:
                    break
            lap *= 2
        if 1 < factor < number:
            return factor
        offset += 1
    return None
