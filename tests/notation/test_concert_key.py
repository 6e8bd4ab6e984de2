import pytest

from ooloi_music21.notation.concert_key import concert_key_staff, opening_key_staff
from ooloi_music21.notation.keys import Key
from ooloi_music21.notation.staff_settings import Moment, PartSettings, StaffSetting
from ooloi_music21.pitch.intervals import Interval

KEYLESS = StaffSetting(Key(0, "none"))


def in_c(fifths):
    return StaffSetting(Key(fifths))


def in_b_flat(fifths):
    return StaffSetting(Key(fifths), to_sounding=Interval(-1, -2))


@pytest.mark.parametrize(
    ("staves", "fifths"),
    [
        pytest.param([in_c(0), in_c(-3), in_c(-3)], -3, id="most staves"),
        pytest.param([in_c(0), in_c(-3)], -3, id="flats win a tie with no signature"),
        pytest.param([in_c(2), in_c(-3)], 2, id="the top staff wins another tie"),
        pytest.param([in_b_flat(0), in_b_flat(0), in_c(1)], 1, id="untransposed staves first"),
        pytest.param([KEYLESS, in_b_flat(2)], 0, id="else a transposing one"),
    ],
)
def test_the_concert_key(staves, fifths):
    assert concert_key_staff(staves).concert_fifths == fifths


def test_a_score_that_starts_without_a_key_opens_in_its_first_key():
    moments = (Moment((0, 0), (KEYLESS,)), Moment((4, 0), (in_c(3),)))
    assert opening_key_staff([PartSettings("P1", "", "", moments)]) == in_c(3)
    assert opening_key_staff([PartSettings("P1", "", "", moments[:1])]) is None
