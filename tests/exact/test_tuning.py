import pickle
from fractions import Fraction

import pytest

from ooloi_music21 import OoloiError, SymbolicPower, Tuning, convert, make_transposer
from ooloi_music21.exact import TuningFamily, midi_cents

power = SymbolicPower.from_power
MEANTONE = Tuning.from_fifth("meantone", "Meantone", "5^(1/4)")
PENTATONIC = Tuning.from_ratios("five", "Five notes", ["9/8", "5/4", "3/2", "5/3", 2])
TUNINGS = [Tuning.equal(19), Tuning.equal(13, 3), Tuning.just("Eb"), MEANTONE, PENTATONIC]
SIGNS = ("bb", "b", "", "#", "##")
PITCHES = [
    f"{letter}{sign}{octave}" for letter in "CDEFGAB" for sign in SIGNS for octave in (-1, 4)
]


def test_twelve_equal_steps_are_the_ordinary_pitches():
    for pitch in [*PITCHES, "C4+41", "Eb2-150"]:
        assert midi_cents(Tuning.equal(12).frequency(pitch)) == round(100 * convert(pitch).midi)


@pytest.mark.parametrize("tuning", TUNINGS, ids=lambda tuning: tuning.id)
def test_a4_is_fixed_and_cents_add(tuning):
    assert tuning.frequency("A4") == tuning.key_frequency(69) == 440
    for pitch in PITCHES:
        plain = tuning.frequency(pitch)
        assert tuning.frequency(pitch, a4=415.3) == plain * Fraction(4153, 4400)
        assert tuning.frequency(f"{pitch}-150") == plain / power(2, "1/8")


@pytest.mark.parametrize("tuning", TUNINGS, ids=lambda tuning: tuning.id)
def test_a_tuning_compares_hashes_and_pickles(tuning):
    assert {tuning: "found"}[pickle.loads(pickle.dumps(tuning))] == "found"
    with pytest.raises(AttributeError):
        tuning.id = "other"


@pytest.mark.parametrize(
    ("interval", "ratio"), [("M3+", "5/4"), ("P8-", "1/2"), ("d2+", "128/125")]
)
def test_a_chain_gives_an_interval_one_size_everywhere(interval, ratio):
    move = make_transposer(interval=interval)
    for pitch in PITCHES:
        assert MEANTONE.frequency(move(pitch)) / MEANTONE.frequency(pitch) == Fraction(ratio)


@pytest.mark.parametrize(
    ("tuning", "fifths", "names"),
    [
        (MEANTONE, 0, "C4 C#4 D4 Eb4 E4 F4 F#4 G4 G#4 A4 Bb4 B4"),
        (MEANTONE, -3, "C4 Db4 D4 Eb4 E4 F4 Gb4 G4 Ab4 A4 Bb4 B4"),
        (MEANTONE, 4, "B#3 C#4 D4 D#4 E4 E#4 F#4 G4 G#4 A4 A#4 B4"),
        (Tuning.just("Eb"), 0, "C4 Db4 D4 Eb4 Fb4 F4 Gb4 G4 Ab4 A4 Bb4 Cb5"),
    ],
)
def test_bare_keys_take_a_keyboards_spelling(tuning, fifths, names):
    for key, name in enumerate(names.split(), 60):
        assert tuning.key_frequency(key, fifths=fifths) == tuning.frequency(name)
        assert tuning.key_frequency(key - 60, fifths=fifths) == tuning.frequency(name) / 32


def test_a_scale_of_ratios_goes_key_by_key():
    # A4 is nine keys above C4: degree 4 of the second octave, 10/3.
    wanted = [110, 132, Fraction(297, 2), 165, 198, 220, 264]
    assert [PENTATONIC.key_frequency(key) for key in range(59, 66)] == wanted
    assert PENTATONIC.frequency("C#4") == PENTATONIC.frequency("Db4") == Fraction(297, 2)


def test_the_degrees_of_nineteen_tones():
    rows = Tuning.equal(19).degrees(a4=415)
    names = "C4 C#4 Db4 D4 D#4 Eb4 E4 E#4 F4 F#4 Gb4 G4 G#4 Ab4 A4 A#4 Bb4 B4 Cb5 C5"
    assert [row.pitch for row in rows] == names.split()
    assert rows[14] == (14, power(2, "14/19"), 14 * 1200 / 19, 415.0, 415, "A4")


@pytest.mark.parametrize("divisions", [1, 2, 5, 7, 12, 13, 16, 22, 24, 53, 72, 311])
def test_every_named_degree_sounds_as_its_name(divisions):
    tuning = Tuning.equal(divisions)
    rows = tuning.degrees()
    assert [row.ratio**divisions for row in rows] == [2**step for step in range(divisions + 1)]
    assert rows[0].pitch == "C4"
    assert all(tuning.frequency(row.pitch) == row.frequency for row in rows if row.pitch)


@pytest.mark.parametrize(
    ("job", "words"),
    [
        (lambda: Tuning.equal(0), "from 1 to"),
        (lambda: Tuning.equal(12.0), "whole number"),
        (lambda: Tuning.equal(10**10), "limit"),
        (lambda: Tuning.equal(10**6).degrees(), "limit"),
        (lambda: Tuning.equal(5, 1), "above 1"),
        (lambda: Tuning.from_fifth("x", "X", 697), "not a fifth"),
        (lambda: Tuning.from_fifth("", "X", "3/2"), "Give text"),
        (lambda: Tuning.from_ratios("x", "X", []), "not a scale"),
        (lambda: Tuning.from_ratios("x", "X", [0, 2]), "not a scale"),
        (lambda: Tuning.from_scala(3), "not a file name"),
        (lambda: Tuning.just("H"), "not a tonic"),
        (lambda: Tuning("x", "X", [1, 2]), "Tuning.equal"),
        (lambda: TuningFamily("x", "X", None), "function"),
        (lambda: MEANTONE.frequency("H4"), "not a pitch"),
        (lambda: MEANTONE.frequency("A4", a4=0), "above zero"),
        (lambda: MEANTONE.key_frequency(60.5), "whole number"),
    ],
)
def test_bad_input_is_explained(job, words):
    with pytest.raises(OoloiError, match=words):
        job()
