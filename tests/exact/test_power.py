import copy
import decimal
import math
import operator
import pickle
import random
from decimal import Decimal
from fractions import Fraction

import pytest
import sympy

from ooloi_music21 import OoloiError, SymbolicPower

power = SymbolicPower.from_power
ROOT_2 = power(2, "1/2")
# Two Mersenne primes: their product cannot be split within the limit.
HARD = (2**89 - 1) * (2**107 - 1)


def random_pair(rng):
    """Return one random number, built separately by us and by sympy."""
    top, bottom = rng.choice([-1, 1, 1, 1]) * rng.randint(1, 12), rng.randint(1, 6)
    ours, theirs = SymbolicPower(Fraction(top, bottom)), sympy.Rational(top, bottom)
    for _ in range(rng.randint(0, 3)):
        base = Fraction(rng.choice([2, 3, 4, 5, 6, 8, 9, 12, 45]), rng.choice([1, 1, 2, 5]))
        exponent = Fraction(rng.randint(-7, 7), rng.choice([1, 2, 3, 4, 12]))
        ours *= power(base, exponent)
        theirs *= sympy.Rational(base) ** sympy.Rational(exponent)
    return ours, theirs


@pytest.mark.parametrize(
    ("start", "period", "steps", "end"),
    [(440, 2, 12, 880), (440, 2, 31, 880), (440, 2, 53, 880), (1, 3, 13, 3)],
)
def test_equal_steps_close_exactly(start, period, steps, end):
    value, step = start, power(period, Fraction(1, steps))
    for _ in range(steps - 1):
        value *= step
        assert value.is_corrupted
    assert value * step == end
    assert not (value * step).is_corrupted


@pytest.mark.parametrize(
    ("base", "exponent", "text"),
    [
        (8, "1/36", "2^(1/12)"),
        (2, "19/12", "2*2^(7/12)"),
        (2, "-5/12", "1/2*2^(7/12)"),
        (12, "1/2", "2*3^(1/2)"),
        (6, "1/3", "2^(1/3)*3^(1/3)"),
        ("3/2", "1/2", "1/2*2^(1/2)*3^(1/2)"),
        ("9/4", "-3/2", "8/27"),
        (Decimal("1.5"), 2, "9/4"),
        (1, "1/7", "1"),
        (7, 0, "1"),
        (0, "1/2", "0"),
        (0, 0, "1"),
        (-2, 3, "-8"),
        (-2, -2, "1/4"),
        (-8, "1/3", "-2"),
        (-8, "2/3", "4"),
        (-2, "1/3", "-2^(1/3)"),
        (-1, 10**30 + 1, "-1"),
        (1_000_003 * 999_983, "1/2", "999983^(1/2)*1000003^(1/2)"),
    ],
)
def test_each_power_has_one_form(base, exponent, text):
    assert str(power(base, exponent)) == text


def test_the_parts_rebuild_the_number():
    value = SymbolicPower(440, [(4, "2/3"), (3, "1/13")])
    assert value.coefficient == 880
    assert value.powers == ((2, Fraction(1, 3)), (3, Fraction(1, 13)))
    assert SymbolicPower(value.coefficient, dict(value.powers)) == value == value.simplify()
    with pytest.raises(AttributeError):
        value.coefficient = 1


@pytest.mark.parametrize("plain", [0, 1, -1, 880, 10**40, Fraction(3, 2), Fraction(-5, 7)])
def test_a_rational_value_is_its_int_or_fraction(plain):
    value = SymbolicPower.from_fraction(plain) * ROOT_2 / ROOT_2
    assert value == plain and plain == value
    assert {plain: "found"}[value] == "found"
    assert bool(value) == bool(plain)


def test_floats_compare_exactly():
    assert SymbolicPower("3/2") == 1.5 and hash(SymbolicPower("3/2")) == hash(1.5)
    assert SymbolicPower("1/10") != 0.1
    assert math.nextafter(math.sqrt(2), 0) < ROOT_2 < math.sqrt(2)  # the float is just above
    assert -math.inf < ROOT_2 < math.inf
    assert not (math.nan > ROOT_2 or math.nan <= ROOT_2 or math.nan == ROOT_2)
    assert ROOT_2 != "2^(1/2)"


@pytest.mark.parametrize("seed", range(60))
def test_the_group_laws(seed):
    rng = random.Random(seed)
    a, b, c = (random_pair(rng)[0] for _ in range(3))
    p, q = (Fraction(rng.randint(-9, 9), rng.randint(1, 9)) for _ in range(2))
    assert (a * b) * c == a * (b * c)
    assert a * b == b * a and hash(a * b) == hash(b * a)
    assert a * 1 == a and a * (1 / a) == 1 and a / b * b == a
    assert a**3 == a * a * a and a**-1 == 1 / a
    a, b = abs(a), abs(b)
    assert a**p * a**q == a ** (p + q)
    assert (a**p) ** q == a ** (p * q)
    assert (a * b) ** p == a**p * b**p


@pytest.mark.parametrize("seed", range(10))
def test_sympy_agrees_on_equality_order_and_size(seed):
    rng = random.Random(seed)
    pairs = [random_pair(rng) for _ in range(6)]
    (a, x), (b, y) = pairs[:2]
    pairs += [
        (a * b, x * y),
        (b * b * a / b, y * y * x / y),
        (a * Fraction(10**20 + 1, 10**20), x + x / 10**20),
    ]
    # A twelfth power is rational here, so sympy decides these exactly; the sign keeps the order.
    ranks = [sympy.sign(theirs) * theirs**12 for _, theirs in pairs]
    for (ours, theirs), rank in zip(pairs, ranks, strict=True):
        assert rank.is_Rational
        assert ours.is_corrupted != sympy.root(abs(rank), 12).is_Rational
        assert float(ours) == float(str(sympy.N(theirs, 40)))
        for (other, _), other_rank in zip(pairs, ranks, strict=True):
            for relation in (operator.eq, operator.lt, operator.le, operator.gt, operator.ge):
                assert relation(ours, other) == bool(relation(rank, other_rank))


@pytest.mark.parametrize("digits", [15, 17, 39, 41, 200, 1000])
def test_order_is_exact_far_beyond_floats(digits):
    below = Fraction(math.isqrt(2 * 100**digits), 10**digits)
    above = below + Fraction(1, 10**digits)
    assert below < ROOT_2 < above
    assert -above < -ROOT_2 < -below


def test_int_rounds_towards_zero_exactly():
    assert int(10**60 * ROOT_2) == math.isqrt(2 * 10**120)
    assert [int(SymbolicPower(text)) for text in ("880", "-7/2", "-2^(1/2)")] == [880, -3, -1]


def test_rounding_ignores_the_callers_decimal_settings():
    with decimal.localcontext(prec=3, traps=[decimal.Inexact, decimal.FloatOperation]):
        assert float(power(1_000_003, "1/2")) == math.sqrt(1_000_003)
        assert SymbolicPower(Decimal("415.3051")) == Fraction(4153051, 10000) != 415.3
        assert str(SymbolicPower(123456789)) == "123456789"


@pytest.mark.parametrize("cents", [0, 1, -1, 700, 1200, -6900, Fraction(7, 4), 1_200_000])
def test_whole_and_binary_cents_come_back_exactly(cents):
    assert SymbolicPower.from_cents(cents).cents == cents


def test_cents_of_pure_intervals():
    assert SymbolicPower("3/2").cents == pytest.approx(701.955001, abs=1e-6)
    assert SymbolicPower("81/80").cents == pytest.approx(21.506290, abs=1e-6)
    assert power(3, 5000).cents == pytest.approx(5000 * 1200 * math.log2(3), rel=1e-14)
    assert f"{440 * power(2, '7/12'):.2f} {ROOT_2:>8}" == "659.26  2^(1/2)"


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_pickling_and_copying(protocol):
    for value in (SymbolicPower("-440/3*2^(7/12)*3^(1/13)"), SymbolicPower(0), 1 + ROOT_2):
        assert pickle.loads(pickle.dumps(value, protocol)) == copy.deepcopy(value) == value


def test_huge_ratios_are_not_factored_needlessly():
    ratio = SymbolicPower(Fraction(HARD, HARD + 2))
    assert (ratio * ROOT_2) ** 2 == 2 * Fraction(HARD, HARD + 2) ** 2
    assert ratio * ROOT_2 < ROOT_2
    assert (ratio**6) ** Fraction(1, 3) == ratio * ratio
    assert power(2, "-1/1000000") ** 1_000_000 == Fraction(1, 2)


@pytest.mark.parametrize(
    ("job", "kind", "words"),
    [
        (lambda: ROOT_2 / 0, ZeroDivisionError, "zero"),
        (lambda: 1 / SymbolicPower(0), ZeroDivisionError, "zero"),
        (lambda: power(0, "-1/2"), ZeroDivisionError, "zero"),
        (lambda: power(2, "1/0"), ZeroDivisionError, "zero"),
        (lambda: power(-4, "1/2"), OoloiError, "negative"),
        (lambda: 2**ROOT_2, OoloiError, "rational"),
        (lambda: SymbolicPower(0).cents, OoloiError, "above zero"),
        (lambda: power(2, 1 / 12), TypeError, "not an exact number"),
        (lambda: ROOT_2 * 1.5, TypeError, "not an exact number"),
        (lambda: 1.5 + ROOT_2, TypeError, "not an exact number"),
        (lambda: SymbolicPower(True), TypeError, "not an exact number"),
        (lambda: SymbolicPower(None), TypeError, "not an exact number"),
        (lambda: SymbolicPower(Decimal("nan")), TypeError, "not an exact number"),
        (lambda: SymbolicPower(1, [2]), TypeError, "pairs"),
        (lambda: SymbolicPower(Decimal("1e999999999")), OverflowError, "limit"),
        (lambda: power(HARD, "1/2"), OverflowError, "limit"),
        (lambda: power(10**5000 + 1, "1/2"), OverflowError, "limit"),
        (lambda: power(3, 10**400), OverflowError, "limit"),
        (lambda: ROOT_2 ** -(10**12), OverflowError, "limit"),
        (lambda: power(2, Fraction(1, 10**2000)), OverflowError, "limit"),
        (lambda: float(power(2, 2000)), OverflowError, "limit"),
        (lambda: Fraction(math.isqrt(2 * 10**3000), 10**1500) < ROOT_2, OverflowError, "limit"),
    ],
)
def test_an_impossible_operation_gets_a_clear_error(job, kind, words):
    with pytest.raises(OoloiError, match=words) as caught:
        job()
    assert isinstance(caught.value, kind)
