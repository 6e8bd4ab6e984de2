import pytest

from ooloi_music21.notation.drum_kit import KIT, drum, drum_key


@pytest.mark.parametrize("key", KIT)
def test_a_written_drum_is_read_back_as_the_same_drum(key):
    assert drum_key(drum(key).position, drum(key).notehead) == key


@pytest.mark.parametrize(
    ("position", "notehead", "key"),
    [
        pytest.param("F4", "x", 36, id="bass drum, whatever its notehead"),
        pytest.param("D4", "normal", 44, id="hi-hat pedal without its cross"),
        pytest.param("E4", "x", 44, id="hi-hat pedal on the bottom line"),
        pytest.param("C5", "circle-x", 37, id="side stick with a circled cross"),
        pytest.param("F5", "cross", 51, id="ride cymbal with an upright cross"),
        pytest.param("C5", "slash", 38, id="snare drum with a slash"),
        pytest.param("G3", "normal", 38, id="a position outside the kit"),
    ],
)
def test_other_noteheads_play_the_nearest_drum(position, notehead, key):
    assert drum_key(position, notehead) == key
