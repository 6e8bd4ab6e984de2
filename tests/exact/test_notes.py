import pickle
from dataclasses import replace
from fractions import Fraction

import pytest

from ooloi_music21 import Corruption, ExactNote, OoloiError, SymbolicPower
from ooloi_music21.exact import ScoreNote, time_notes

A4 = SymbolicPower(440)
ROOT_2 = SymbolicPower("2^(1/2)")
PLAIN = ExactNote(0, Fraction(1, 2), 440, 120, 4, 2)


@pytest.mark.parametrize(
    ("field", "bit"),
    [
        ("start_time", 0x01),
        ("duration", 0x02),
        ("frequency", 0x04),
        ("tempo", 0x08),
        ("beats_per_measure", 0x10),
        ("measure_length", 0x20),
    ],
)
def test_each_flag_follows_its_value(field, bit):
    note = replace(PLAIN, **{field: ROOT_2})
    assert note.corruption == Corruption[field.upper()] == bit
    assert note.is_corrupted and pickle.loads(pickle.dumps(note)) == note
    assert not replace(note, **{field: ROOT_2 * ROOT_2}).is_corrupted


def test_flags_cannot_be_set_and_floats_are_refused():
    with pytest.raises(AttributeError):
        PLAIN.corruption = Corruption.TEMPO
    with pytest.raises(OoloiError, match="frequency: 261.63 is not an exact number"):
        replace(PLAIN, frequency=261.63)


def test_times_follow_the_tempo_map_and_the_metre():
    notes = [ScoreNote(7, Fraction(1, 3), A4, "A4", "Oboe", "3"), ScoreNote(3, 2, A4)]
    late, early = time_notes(notes, [(4, 90), (4, 60)], [(4, 6, 8)])
    assert early == ExactNote("3/2", "3/2", 440, 120, 4, 2)  # one quarter at 120, one at 60
    assert late == ExactNote(5, "1/3", 440, 60, 6, 3, "A4", "Oboe", "3")


def test_an_irrational_tempo_marks_just_the_times_that_depend_on_it():
    notes = [ScoreNote(0, 2, A4), ScoreNote(1, 2, A4), ScoreNote(2, 1, A4), ScoreNote(5, 1, A4)]
    before, into, within, after = time_notes(notes, [(0, 60), (2, 60 * ROOT_2), (4, 60)])
    assert before.corruption == 0
    assert (into.duration, into.corruption) == (1 + 1 / ROOT_2, Corruption.DURATION)
    assert within.corruption == Corruption.DURATION | Corruption.TEMPO | Corruption.MEASURE_LENGTH
    assert (after.start_time, after.corruption) == (3 + ROOT_2, Corruption.START_TIME)
    assert within.start_time + within.duration == into.start_time + into.duration


def test_irrationals_that_cancel_leave_no_flag():
    (note,) = time_notes([ScoreNote(0, 0, A4)], [(0, 60 * ROOT_2)], [(0, 3 * ROOT_2, 4)])
    assert note.measure_length == 3
    assert note.corruption == Corruption.TEMPO | Corruption.BEATS_PER_MEASURE


def test_a_decimal_tempo_is_taken_as_written():
    (note,) = time_notes([ScoreNote(0, 1, A4)], [(0, 92.3)])
    assert note.duration == Fraction(600, 923)


@pytest.mark.parametrize(
    ("notes", "tempos", "metres", "words"),
    [
        ([ScoreNote(0.5, 1, A4)], [], [], "0.5 is not a number of quarter notes"),
        ([ScoreNote(0, -1, A4)], [], [], "-1 is not a number of quarter notes"),
        ([], [(8, 0)], [], "tempo at quarter 8 is 0"),
        ([], [(8, "fast")], [], "tempo at quarter 8: 'fast'"),
        ([], [], [(0, 3, 0)], "beat type at quarter 0 is 0"),
    ],
)
def test_bad_values_are_named(notes, tempos, metres, words):
    with pytest.raises(OoloiError, match=words):
        time_notes(notes, tempos, metres)
