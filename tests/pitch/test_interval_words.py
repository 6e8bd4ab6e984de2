import itertools
import random

import pytest

from ooloi_music21 import OoloiError, make_transposer
from ooloi_music21.pitch.interval_words import read_interval

# What each phrase makes of C4.
SAID = {
    "Bb3": ["down a tone", "a whole step lower", "Down one whole-tone", "M2-", "-M2", "M-2"],
    "D4": ["a tone", "up a step", "a 2nd", "+M2", "major 2", "raise by a full step"],
    "A3": ["minor 3rd lower", "-m3", "m-3", "m3-", "down m3", "min3 down", "−m3", "-minor third"],
    "Eb4": ["a tone and a half", "one and a half steps", "1.5 tones", "1 1/2 steps", "1½ tones"],
    "E4": ["two tones", "up 2 whole steps", "maj. 3rd", "a third higher"],
    "F4": ["+P4", "p4", "two and a half tones", "up an octave and down a 5th"],
    "F#4": ["a tritone", "aug 4th", "A4", "a4", "three tones"],
    "G4": ["a 5th", "perfect 5", "an octave up, a fourth down"],
    "G3": ["fourth down", "a 4th below", "down P-4"],
    "Gb4": ["dim 5th", "D5", "d5"],
    "Bbb4": ["diminished 7th"],
    "C6": ["two octaves", "2 octaves higher", "a fifteenth", "up 2octaves"],
    "C3": ["8vb", "an 8ve lower", "-1 octave", "down a perfect 8th"],
    "E5": ["an octave and a third up", "a tenth", "up an octave plus a major 3rd"],
    "A2": ["down an octave and a minor 3rd", "-1 octave and a minor third"],
    "Cb5": ["diminished octave"],
    "C4-50": ["down a quarter tone", "50 cents lower", "-50 cents"],
    "Bb3-10": ["down a tone and 10 cents"],
    "Bb3+10": ["down a tone +10 cents"],
    "D4-10": ["up a tone -10 cents"],
}


@pytest.mark.parametrize(("phrase", "wanted"), [(p, k) for k, each in SAID.items() for p in each])
def test_an_interval_as_people_say_it(phrase, wanted):
    assert read_interval(phrase)("C4") == wanted


@pytest.mark.parametrize(
    ("phrase", "semitones"),
    [
        ("a semitone", 1),
        ("down a half step", -1),
        ("half a tone lower", -1),
        ("a half-tone", 1),
        ("1/2 step down", -1),
        ("3 half steps down", -3),
        ("two half steps", 2),
        ("seven semi-tones", 7),
        ("-3 semitones", -3),
        ("down -3 semitones", -3),
        ("-2", -2),
        ("an octave and a semitone", 13),
        ("a tone and a half step", 3),
    ],
)
def test_semitones_leave_the_spelling_to_the_key(phrase, semitones):
    assert read_interval(phrase) == make_transposer(chromatic=semitones)


def test_several_intervals_all_apply():
    assert read_interval(["up an octave", "down a tone"]) == make_transposer(interval="m7+")


@pytest.mark.parametrize(
    "words",
    [
        *itertools.permutations(("down", "minor", "third", "octave")),
        ("octave", "octave", "augmented", "augmented"),
        ("down", "third", "cents", 50),
        ("chromatic", -6, "cents", 50),
        ("interval", "d7-"),
    ],
)
def test_the_words_of_make_transposer_keep_their_meaning(words):
    assert read_interval(" ".join(map(str, words))) == make_transposer(*words)


@pytest.mark.parametrize(
    ("phrase", "message"),
    [
        ("down a tome", "'tome' is not understood. Did you mean 'down a tone'"),
        ("up a minor thrid", "Did you mean 'up a minor third'"),
        ("down", "does not say how far.*'down a tone'"),
        ("down 2", "'2 semitones' or '2 tones'"),
        ("up down third", "both up and down"),
        ("up m3-", "both up and down"),
        ("+m3-", "both up and down"),
        ("minor 5th", "cannot be minor"),
        ("major minor 3rd", "both major and minor"),
        ("minor", "'minor third'"),
        ("3rd minor down", "needs a number after it"),
        ("0.5 cents", "fraction of a cent"),
        ("2000 octaves", "limit"),
        ("sideways", "'sideways' is not an interval.*'down a tone'"),
        ("", "how far"),
        (3, "not an interval"),
    ],
)
def test_a_refusal_shows_what_would_work(phrase, message):
    with pytest.raises(OoloiError, match=message):
        read_interval(phrase)


def test_any_words_give_a_transposer_or_our_own_error():
    words = " ".join(phrase for each in SAID.values() for phrase in each).split()
    pick, understood = random.Random(1), 0
    for _ in range(2000):
        try:
            transposer = read_interval(" ".join(pick.choices(words, k=pick.randint(1, 5))))
        except OoloiError:
            continue
        understood += transposer.inverse()(transposer("C4")) == "C4"
    assert understood > 200
