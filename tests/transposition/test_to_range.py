"""``to_range``: the key that best fits the sung line."""

import pytest

from ooloi_music21 import OoloiError, OoloiWarning, load, pitches, to_midi, transpose
from tests.scores import as_document, attributes, clef, fifths, key, note, part, score, texts
from tests.support import CORPUS

OPENING = attributes("<divisions>1</divisions>", key(4, "major"), clef("treble"))


def song(high="E5"):
    """A song in E major, with the piano above the voice in the score."""
    sung = note("E4").replace("</note>", "<lyric><text>la</text></lyric></note>")
    return part("Piano", [OPENING, "E2 E6"]), part("Solo", [OPENING, sung, f"B4 {high} E4"])


@pytest.mark.parametrize("wanted", ["D4-D5", "d4 to d5", "D5–D4", ("D4", "D5")])
def test_the_only_key_that_fits(make, wanted):
    with pytest.warns(OoloiWarning, match="down M2 to D major.*D4 to D5, within"):
        moved = transpose(make(*song()), to_range=wanted)
    assert pitches(moved) == ["D2", "D6", "D4", "A4", "D5", "D4"]


def test_the_simplest_of_the_keys_that_fit():
    assert fifths(transpose(score(*song()), to_range="Bb3-Eb5")) == [0, 0]
    assert fifths(transpose(score(*song()), to_range="C#4-F5")) == [-1, -1]


def test_a_voice():
    assert pitches(transpose(score(*song()), to_range="alto"))[2:5] == ["C4", "G4", "C5"]


@pytest.mark.parametrize(("voice", "sign", "octave"), [("tenor", "G", ["-1"]), ("bass", "F", [])])
def test_a_man_sings_an_octave_lower_and_the_piano_stays_in_its_register(make, voice, sign, octave):
    moved = transpose(make(*song()), to_range=voice)
    assert pitches(moved)[:3] == ["C2", "C6", "C3"]
    document = as_document(moved)
    assert texts(document, "part[2]//sign") == [sign]
    assert texts(document, "part[2]//clef-octave-change") == octave


def test_a_song_that_is_too_wide():
    with pytest.warns(OoloiWarning, match="2 semitones below D4 and 2 semitones above D5"):
        assert pitches(transpose(score(*song("G#5")), to_range="D4-D5"))[2] == "C4"


@pytest.mark.parametrize("wanted", ["D-D", "low", "D4", 4, "snare-drum"])
def test_what_is_not_a_range(wanted):
    with pytest.raises(OoloiError, match="not a range.*D4-D5"):
        transpose(score(*song()), to_range=wanted)


def test_what_cannot_be_fitted():
    with pytest.raises(OoloiError, match="notate"):
        transpose(to_midi(score(*song())), to_range="alto")
    with pytest.raises(OoloiError, match="only one"):
        transpose(score(*song()), to_range="alto", to_key="D")


def test_a_choir_goes_by_the_voice_that_is_named_and_stays_together():
    hymn = load(CORPUS / "evening-hymn.musicxml")
    with pytest.warns(OoloiWarning, match='"Bass".*left in G major'):
        assert pitches(transpose(hymn, to_range="bass")) == pitches(hymn)
    assert pitches(transpose(hymn, to_range="C4-D5"))[0] == "A4"  # the sopranos reach E5
    with pytest.raises(OoloiError, match="other voices cannot follow"):
        transpose(hymn, to_range="E2-E3")
