import pytest

from tests.extraction.support import FERMATA, REST, last_part, note, placed, rest


@pytest.mark.parametrize(
    ("own", "beats"),
    [
        pytest.param(REST, [0], id="a whole rest"),
        pytest.param(note(2) + note(2), [2], id="a note of the same length"),
        pytest.param(note(3) + rest(1), [3], id="the rest at the end of the pause"),
        pytest.param(note(2) + note(1) + note(1), [], id="a cadenza"),
    ],
)
def test_where_a_fermata_on_the_second_half_of_the_bar_goes(own, beats):
    part = last_part([note(2) + note(2, inside=FERMATA)], [own])
    assert [beat for _, beat, _ in placed(part, "notations/fermata")] == beats


def test_a_resting_player_sees_the_fermata_once():
    top, middle = note(3) + note(1, inside=FERMATA), note(4, inside=FERMATA)
    assert len(last_part([top], [middle], [REST]).xpath("//note[rest]/notations/fermata")) == 1


def test_a_cadenza_gets_no_fermata():
    assert not last_part([note(4, inside=FERMATA)], [note(1) * 4]).xpath("//fermata")
