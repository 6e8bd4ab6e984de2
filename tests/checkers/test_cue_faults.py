"""The checker finds a cue that has been spoilt."""

import pytest

from ooloi_music21 import parts
from tests.checkers import cue_faults
from tests.extraction.music import staff
from tests.scores import score


@pytest.mark.parametrize(
    ("path", "text", "fault"),
    [
        ("note[cue]/pitch/step", "B", "Oboe has"),
        ("note[cue]/pitch/octave", "4", "Oboe has"),
        ("direction//words", "Flute", "Flute has nothing"),
        ("note[cue]/accidental", "natural", "an accidental is missing"),
    ],
)
def test_a_spoilt_cue_is_found(path, text, fault):
    music = score(staff("Oboe", "C5 D5 E5 F#5 | G5:4 | r:4"), staff("Flute", "r*2 | C5:4"))
    sounds, part = cue_faults.Sounds(music.root), parts(music, cue_rest=2)["02-Flute"].root
    assert (cue_faults.wrong_cues(sounds, part), cue_faults.entries(sounds, part, 2)) == (
        [],
        {3: 2},
    )
    part.find(f".//{path}").text = text
    assert fault in cue_faults.wrong_cues(sounds, part)[0]
