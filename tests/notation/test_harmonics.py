import pytest

from ooloi_music21 import get_instrument
from ooloi_music21.notation.harmonics import ChordNote, Harmonic, read_harmonics
from ooloi_music21.notation.tones import Tone

MARKS = {
    "": (False, None),
    "diamond": (True, None),
    "circle": (False, Harmonic()),
    "base": (False, Harmonic("base")),
    "stopped": (False, Harmonic("base", artificial=True)),
    "touching": (True, Harmonic("touching")),
    "sounding": (False, Harmonic("sounding")),
    "third-string": (True, Harmonic("touching", string=3)),
    "fret-7": (True, Harmonic("touching", fret=7)),
}


@pytest.mark.parametrize(
    ("instrument", "chord", "wanted"),
    [
        pytest.param("violin", "A4:stopped D5:touching", ["A6"], id="a fourth: two octaves"),
        pytest.param("violin", "Bb4 Eb5:diamond", ["Bb6"], id="the diamond alone says so"),
        pytest.param("cello", "C3 G3:diamond", ["G4"], id="a fifth: a twelfth"),
        pytest.param("viola", "D4 F#4:diamond", ["F#6"], id="a major third: a seventeenth"),
        pytest.param("cello", "A3 C4:diamond", ["E6"], id="a minor third: a nineteenth"),
        pytest.param("violin", "E5 B5:diamond B6", ["B6"], id="with its sound printed"),
        pytest.param("violin", "B5 E6:diamond B6", ["B6"], id="the printed octave is believed"),
        pytest.param("violin", "A3 D4:diamond E4 A4:diamond", ["A5", "E6"], id="a double stop"),
        pytest.param("violin", "A4:stopped", ["A6"], id="only the stopped note"),
        pytest.param("violin", "C4:diamond", ["G5"], id="natural, on the G string"),
        pytest.param("violin", "D5:touching", ["A6"], id="natural, on the A string"),
        pytest.param("violin", "D5:third-string", ["D5"], id="natural, on the D string"),
        pytest.param("violin", "G3:base D5:sounding", ["D5"], id="string and sound"),
        pytest.param("violin", "E6:circle", [], id="a circle is written as it sounds"),
        pytest.param("violin", "G#3:diamond", [], id="no node there"),
        pytest.param("guitar", "A3:fret-7", ["A4"], id="seventh fret of the D string"),
        pytest.param("guitar", "E3 E4:diamond", [], id="over a guitar's bass note"),
        pytest.param("harp", "C4:base", ["C5"], id="harp"),
        pytest.param("flute", "C4:diamond G5", ["G5"], id="overblown"),
        pytest.param("piano", "C4 F4:diamond", [], id="no harmonic on a piano"),
    ],
)
def test_the_sound_of_a_fingering(instrument, chord, wanted):
    notes = [text.partition(":") for text in chord.split()]
    marked = [ChordNote(Tone.named(name), *MARKS[mark]) for name, _, mark in notes]
    assert [sound.name for sound, _ in read_harmonics(marked, get_instrument(instrument))] == wanted
