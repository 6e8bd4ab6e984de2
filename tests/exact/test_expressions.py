import random
from fractions import Fraction

import pytest

from ooloi_music21 import OoloiError, SymbolicPower
from tests.exact.support import mutate

power = SymbolicPower.from_power


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("440*2^(7/12)", 440 * power(2, Fraction(7, 12))),
        (" 2 ** (1/3) × 3^(1/13) ", power(2, Fraction(1, 3)) * power(3, Fraction(1, 13))),
        ("(3/2)^4/5", Fraction(81, 80)),
        ("415.3", Fraction(4153, 10)),
        ("4^.5", 2),
        ("2^-1", Fraction(1, 2)),
        ("2^1/2", 1),
        ("2^3^2", 512),
        ("-2^2", -4),
        ("(−2)^2", 4),
        ("12/2/3", 2),
    ],
)
def test_texts_follow_the_usual_precedence(text, wanted):
    assert SymbolicPower.parse(text) == SymbolicPower(text) == wanted


@pytest.mark.parametrize(
    "value",
    [power(0, 1), -power(2, "1/2"), power("-5/6", "-7/3"), power("3/2", 20_000) * power(7, "1/9")],
)
def test_the_written_form_reads_back(value):
    assert SymbolicPower.parse(str(value)) == value
    assert eval(repr(value)) == value


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "ends too soon"),
        ("2^(1/2", "ends too soon"),
        ("2 3", "'3' at character 3"),
        ("1+2", "'\\+' at character 2"),
        ("1e3", "'e' at character 2"),
        ("٣", "character 1"),
        ("9^9^9^9", "limit"),
        ("(" * 500, "limit"),
        ("2*" * 5000 + "2", "limit"),
        ("9" * 100_000, "limit"),
        ("3^80000*3^80000", "limit"),
        ("3^80000" + "/5^56000*5^56000" * 100, "limit"),
        (None, "not text"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_text_is_explained(text, words):
    with pytest.raises(OoloiError, match=words):
        SymbolicPower.parse(text)


@pytest.mark.parametrize("seed", range(5))
def test_a_damaged_text_gives_a_number_or_our_error(seed):
    rng = random.Random(seed)
    pieces = [*"0123456789*/^()-. e\0²", "**", "^99", "99999999"]
    read = 0
    for _ in range(300):
        text = mutate(rng.choice(["440*2^(7/12)", "-(3/2)^(-4/3)/5.25"]), rng, pieces)
        try:
            value = SymbolicPower.parse(text)
        except OoloiError:
            continue
        read += 1
        assert SymbolicPower.parse(str(value)) == value
    assert 10 < read < 290
