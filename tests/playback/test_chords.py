import pytest

from tests.playback.support import notations, play

TRILL = notations("<ornaments><trill-mark/></ornaments>")
SHARP = notations("<ornaments><trill-mark/><accidental-mark>sharp</accidental-mark></ornaments>")


@pytest.mark.parametrize(
    ("chord", "keys"),
    [
        pytest.param(f"A4{SHARP} &E5", {69, 76, 78}, id="E trills to F sharp"),
        pytest.param(f"E5 &A4{SHARP}", {69, 76, 78}, id="the top note first in the file"),
        pytest.param(f"C4 &E4{TRILL} &A4", {60, 64, 69, 71}, id="attached to the middle note"),
        pytest.param(f"C4{TRILL} &A4 &E4{TRILL}", {60, 62, 64, 65, 69}, id="two notes have one"),
    ],
)
def test_the_top_note_plays_a_chords_ornament_unless_several_have_one(chord, keys):
    assert {note.key for note in play(chord)} == keys
