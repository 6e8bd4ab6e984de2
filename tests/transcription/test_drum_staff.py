import pytest
from lxml import etree

from ooloi_music21 import notate, to_midi
from tests.midi.support import melody, midi

GENERAL_MIDI_DRUMS = list(range(35, 82))


@pytest.mark.parametrize("by_position_alone", [False, True])
def test_every_notated_drum_plays_the_same_drum_again(by_position_alone):
    document = notate(midi(melody(GENERAL_MIDI_DRUMS, channel=9)))
    if by_position_alone:
        etree.strip_elements(document.root, "instrument", "score-instrument", "midi-instrument")
    played = [m for track in to_midi(document).tracks for m in track if m.type == "note_on"]
    assert [(m.channel, m.note) for m in played] == [(9, key) for key in GENERAL_MIDI_DRUMS]
