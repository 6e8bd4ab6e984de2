import math
import random
from fractions import Fraction

import pytest
import sympy

from ooloi_music21 import OoloiError, SymbolicPower
from ooloi_music21.exact import SymbolicSum

ROOT_2, ROOT_3 = SymbolicPower("2^(1/2)"), SymbolicPower("3^(1/2)")


def test_like_terms_add_to_a_symbolic_power():
    assert repr(SymbolicPower("8^(1/2)") + ROOT_2) == repr(SymbolicPower("18^(1/2)"))
    assert repr(Fraction(1, 2) + SymbolicPower("1/3")) == "SymbolicPower('5/6')"
    assert repr(ROOT_2 + ROOT_3 + 1 - ROOT_3 - ROOT_2) == "SymbolicPower('1')"
    assert repr((1 + ROOT_2) * 0) == repr(ROOT_2 - ROOT_2) == "SymbolicPower('0')"


def test_unlike_terms_stay_apart():
    total = 1 - ROOT_3 + ROOT_2
    assert isinstance(total, SymbolicSum) and total.is_corrupted
    assert str(total) == "1 + 2^(1/2) - 3^(1/2)"
    assert eval(repr(total)) == total != float(total)
    assert {ROOT_2 + 1 - ROOT_3: "found"}[total] == "found"
    assert (1 + ROOT_2) * ROOT_2 == 2 + ROOT_2 == (4 + 2 * ROOT_2) / 2


def test_sums_multiply_but_do_not_divide():
    assert (ROOT_3 + ROOT_2) * (ROOT_3 - ROOT_2) == 1
    for dividend in (1, ROOT_2, 1 + ROOT_3):
        with pytest.raises(OoloiError, match="Dividing by the sum"):
            dividend / (1 + ROOT_2)


def test_a_difference_far_below_a_floats_precision_keeps_its_size():
    rest = ROOT_2 - Fraction(math.isqrt(2 * 10**200), 10**100)
    wanted = sympy.sqrt(2) - sympy.Rational(math.isqrt(2 * 10**200), 10**100)
    assert 0 < rest < Fraction(1, 10**100)
    assert float(rest) == float(str(sympy.N(wanted, 40, maxn=400)))


@pytest.mark.parametrize("seed", range(20))
def test_sympy_agrees_on_the_order_of_sums(seed):
    pick = random.Random(seed).randint
    sides = [[(pick(-5, 5), pick(1, 12)) for _ in range(3)] for _ in range(2)]
    a, b = (sum(n * SymbolicPower.from_power(k, "1/2") for n, k in side) for side in sides)
    x, y = (sum(n * sympy.sqrt(k) for n, k in side) for side in sides)
    assert (a < b, a == b, a > b) == (bool(x < y), x == y, bool(x > y))


def test_a_sum_is_limited():
    with pytest.raises(OoloiError, match="limit"):
        sum(SymbolicPower.from_cents(cents) for cents in range(1100))
