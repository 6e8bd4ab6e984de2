import math
from decimal import Decimal
from fractions import Fraction

import numpy
import pytest

from ooloi_music21 import OoloiError, SymbolicPower
from ooloi_music21.exact import exact_a4, midi_cents


@pytest.mark.parametrize(
    "given",
    [415.3, numpy.float64(415.3), "415.3", " 415.30 Hz", "4153/10", Decimal("415.3")]
    + [Fraction(4153, 10), SymbolicPower("415.3")],
)
def test_a_decimal_reference_is_taken_exactly(given):
    assert exact_a4(given) == Fraction(4153, 10)


@pytest.mark.parametrize(
    "given",
    [0, -440, math.nan, math.inf, 1e300, 1e-9, True, "", "nan", "A", "415,3", "1/0", [440], 440j],
)
def test_a_nonsensical_reference_is_refused(given):
    with pytest.raises(OoloiError, match=r"^a4 is .* such as 440"):
        exact_a4(given)


def test_midi_cents():
    assert midi_cents(exact_a4(None)) == 6900
    assert midi_cents(SymbolicPower("440*2^(-9/12)")) == 6000
    assert midi_cents(415) == pytest.approx(6900 - 101.27, abs=0.005)
