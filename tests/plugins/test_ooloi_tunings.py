from fractions import Fraction

import pytest

from ooloi_music21 import SymbolicPower, get_tuning, list_tunings, make_transposer
from ooloi_music21.exact import midi_cents

power = SymbolicPower.from_power


def ratio(id, low, high):
    tuning = get_tuning(id)
    return tuning.frequency(high) / tuning.frequency(low)


@pytest.mark.parametrize(
    ("divisions", "fifth", "tone", "sharp", "minor_second"),
    [
        (12, 7, 2, 1, 1),
        (19, 11, 3, 1, 2),
        (22, 13, 4, 3, 1),
        (24, 14, 4, 2, 2),
        (31, 18, 5, 2, 3),
        (41, 24, 7, 4, 3),
        (53, 31, 9, 5, 4),
        (72, 42, 12, 6, 6),
        (7, 4, 1, 0, 1),
        (1200, 702, 204, 114, 90),
    ],
)
def test_the_steps_of_equal_temperaments(divisions, fifth, tone, sharp, minor_second):
    wanted = {"G4": fifth, "D4": tone, "C#4": sharp, "Db4": minor_second, "C5": divisions}
    for pitch, steps in wanted.items():
        assert ratio(f"{divisions}-edo", "C4", pitch) == power(2, Fraction(steps, divisions))


def test_g_sharp_is_not_a_flat_in_nineteen_tones():
    tuning = get_tuning("19-edo")
    assert midi_cents(tuning.frequency("G#4")) == pytest.approx(6900 - 100 * 24 / 19)
    assert midi_cents(tuning.frequency("Ab4")) == pytest.approx(6900 - 100 * 12 / 19)


@pytest.mark.parametrize(
    ("id", "low", "high", "wanted"),
    [
        ("24-edo", "C4", "C4+50", "2^(1/24)"),
        ("pythagorean", "C4", "E4", "81/64"),
        ("pythagorean", "E4", "F4", "256/243"),
        ("pythagorean", "C4", "B#3", "531441/524288"),
        ("meantone", "C4", "E4", "5/4"),
        ("meantone", "C4", "G4", "3/2/(81/80)^(1/4)"),
        ("meantone", "G#4", "Ab4", "128/125"),
        ("just", "C4", "C#4", "25/24"),
        ("just", "C4", "G#4", "25/16"),
        ("just", "D4", "A4", "40/27"),
        ("bohlen-pierce", "C4", "C#5", "3"),
        ("bohlen-pierce", "A4", "Bb4", "3^(1/13)"),
        ("9-ed3/2", "C4", "A4", "3/2"),
    ],
)
def test_known_intervals(id, low, high, wanted):
    assert ratio(id, low, high) == SymbolicPower(wanted)


@pytest.mark.parametrize("tonic", ["C", "Eb", "F#", "B", "Bb", "Cb", "A"])
def test_the_just_scale_on_any_tonic(tonic):
    intervals = "P1 m2 M2 m3 M3 P4 A4 P5 m6 M6 m7 M7 P8"
    ratios = "1 16/15 9/8 6/5 5/4 4/3 45/32 3/2 8/5 5/3 9/5 15/8 2"
    wanted = [Fraction(text) for text in ratios.split()]
    notes = [make_transposer(interval=name)(f"{tonic}4") for name in intervals.split()]
    assert [ratio(f"just:{tonic}", f"{tonic}4", note) for note in notes] == wanted
    rows = get_tuning(f"just:{tonic}").degrees()
    assert [(row.pitch, row.ratio) for row in rows] == list(zip(notes, wanted, strict=True))


def test_baroque_pitch_lowers_every_note_alike():
    assert len(list_tunings()) >= 11
    for tuning in list_tunings():
        for pitch in ("C2", "G#4", "Bb6+14"):
            shift = (tuning.frequency(pitch, 415) / tuning.frequency(pitch)).cents
            assert shift == pytest.approx(-101.27, abs=0.005)
