import random

import pytest
import sympy

from ooloi_music21 import OoloiError
from ooloi_music21.exact.primes import exact_root, factorize


def test_sympy_agrees_on_prime_factors():
    rng = random.Random(0)
    numbers = [rng.randrange(1, 10 ** rng.randint(1, 17)) for _ in range(300)]
    numbers += [p * q for p in sympy.primerange(250, 400) for q in sympy.primerange(250, 400)]
    numbers += [1, 3_215_031_751, 3_825_123_056_546_413_051, 2**61 - 1]  # two strong pseudoprimes
    for number in numbers:
        assert factorize(number) == tuple(sorted(sympy.factorint(number).items()))


@pytest.mark.parametrize(
    "factors", [((2, 90_000), (3, 7)), ((257, 500),), ((3, 1), (2**61 - 1, 6))]
)
def test_high_powers_are_factored(factors):
    assert factorize(int(sympy.prod(prime**count for prime, count in factors))) == factors


def test_a_prime_that_cannot_be_proved_is_refused():
    with pytest.raises(OoloiError, match="limit"):
        factorize(2**127 - 1)


@pytest.mark.parametrize("seed", range(30))
def test_roots_are_found_and_near_misses_are_not(seed):
    rng = random.Random(seed)
    root, degree = rng.randrange(2, 10 ** rng.randint(1, 60)), rng.choice([2, 3, 12, 53, 300])
    assert exact_root(root**degree, degree) == root
    assert exact_root(root**degree + 2, degree) is None
    assert exact_root(root**degree - 2, degree) is None
