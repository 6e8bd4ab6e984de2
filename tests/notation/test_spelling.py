import pytest

from ooloi_music21.notation.keys import Key
from ooloi_music21.notation.spelling import UnspeltNote, estimate_key, spell_key, spell_music
from ooloi_music21.pitch.strings import parse


@pytest.mark.parametrize(
    ("key", "wanted"),
    [
        (Key(0, "major"), "C4 C#4 D4 Eb4 E4 F4 F#4 G4 G#4 A4 Bb4 B4"),
        (Key(0, "minor"), "C4 C#4 D4 D#4 E4 F4 F#4 G4 G#4 A4 Bb4 B4"),
        (Key(-4, "major"), "C4 Db4 D4 Eb4 E4 F4 Gb4 G4 Ab4 A4 Bb4 Cb5"),
        (Key(5, "minor"), "B#3 C#4 C##4 D#4 E4 E#4 F#4 F##4 G#4 A4 A#4 B4"),
    ],
)
def test_a_keys_twelve_notes(key, wanted):
    assert [spell_key(midi_key, key).name for midi_key in range(60, 72)] == wanted.split()


def test_every_spelling_sounds_as_its_key():
    for fifths in range(-9, 10):
        assert [spell_key(k, Key(fifths)).cents for k in range(128)] == [*range(0, 12800, 100)]


@pytest.mark.parametrize(
    ("fifths", "music"),
    [
        pytest.param(0, "C4 E4 G4 C4 C#4 D4 D#4 E4 F4 F#4 G4 C4", id="a rising line takes sharps"),
        pytest.param(0, "C4 E4 G4 B4 Bb4 A4 Ab4 G4 E4 C4", id="a falling line takes flats"),
        pytest.param(0, "C4,E4,G4 C4,F4,Ab4 C4,E4,G4", id="the minor subdominant"),
        pytest.param(0, "C4,E4,G4 B3,E4,G#4 C4,E4,A4", id="the dominant of the relative minor"),
        pytest.param(0, "C4,E4,G4 Ab3,C4,F#4 G3,B3,G4", id="an augmented sixth"),
        pytest.param(3, "F#4 G#4 A4 C#5 A4 F#4 E#4 F#4", id="a leading note on a white key"),
        pytest.param(-6, "Gb4 Ab4 Bb4 Cb5 Db5 Eb5 F5 Gb5", id="six flats"),
    ],
)
def test_spelling_in_context(fifths, music):
    chords = [chord.split(",") for chord in music.split()]
    notes = [
        UnspeltNote(parse(pitch).key, at, at + 1, 0, Key(fifths))
        for at, chord in enumerate(chords)
        for pitch in chord
    ]
    assert [tone.name for tone in spell_music(notes)] == sum(chords, [])


@pytest.mark.parametrize("fifths", range(-5, 6))
@pytest.mark.parametrize(
    ("mode", "above", "tune"),
    [
        ("major", 0, [0, 2, 4, 5, 7, 9, 11, 0, 7, 4, 0]),
        ("minor", 3, [0, 2, 3, 5, 7, 8, 11, 0, 7, 3, 0]),
    ],
)
def test_a_scale_and_its_triad_tell_the_key(fifths, mode, above, tune):
    tonic = 7 * (fifths + above)
    weights = [tune.count((pitch_class - tonic) % 12) for pitch_class in range(12)]
    assert estimate_key(weights) == Key(fifths, mode)
