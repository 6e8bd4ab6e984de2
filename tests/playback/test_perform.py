import pytest

from ooloi_music21 import OoloiError
from tests.playback.support import export, part, play


def test_a_note_outside_midis_range_is_named_in_the_error():
    with pytest.raises(OoloiError, match='part "Piccolo", measure 2: A9 .*0 to 127'):
        export(part("G9 | A9", "Piccolo", 73))


def test_a_very_long_rest_is_still_a_valid_file():
    assert [note.start for note in play("C4 r:100000 D4")] == [0, 100001]
    with pytest.raises(OoloiError, match="limit"):
        export("C4 r:100000000 D4")
