import random

import pytest

from ooloi_music21 import OoloiError, convert, make_transposer


@pytest.mark.parametrize(
    ("words", "given", "wanted"),
    [
        ("up perfect fourth", "F4", "Bb4"),
        ("down augmented unison", "E4", "Eb4"),
        ("down minor third octave", "C5", "A3"),
        ("third", "C4", "E4"),
        ("fifth down", "C4", "F3"),
        ("octave", "C4", "C5"),
        ("octave octave down", "C4", "C2"),
        ("diminished octave", "C4", "Cb5"),
        ("diminished seventh", "C4", "Bbb4"),
        ("major diminished seventh", "C4", "Bb4"),
        ("minor diminished seventh", "C4", "Bbb4"),
        ("minor augmented third", "C4", "E4"),
        ("diminished diminished third", "C4", "Ebbb4"),
        ("augmented augmented fourth", "C4", "F##4"),
        ("down diminished fifth", "C4", "F#3"),
        ("up major ninth", "Bb1", "C3"),
    ],
)
def test_words(words, given, wanted):
    assert make_transposer(*words.split())(given) == wanted


@pytest.mark.parametrize(
    ("interval", "given", "wanted"),
    [
        pytest.param("M2+", "Eb4", "F4", id="to clarinet in B flat"),
        pytest.param("P5-", "F#4", "B3", id="from horn in F"),
        pytest.param("M3", "G#3", "B#3", id="the octave follows the letter"),
        pytest.param("m3+", "A4-14", "C5-14", id="cents travel with the note"),
        pytest.param("P8-", "Ab4", "Ab3", id="an octave keeps the name"),
        ("d7-", "C4", "D#3"),
        ("M13+", "C3", "A4"),
        ("AA4+", "F#4", "B##4"),
        ("dd5-", "C4", "F##3"),
        ("d1+", "C4", "Cb4"),
        ("M2-", "C0", "Bb-1"),
        ("P15-", "C0-20", "C-2-20"),
    ],
)
def test_intervals(interval, given, wanted):
    assert make_transposer(interval=interval)(given) == wanted
    assert make_transposer("interval", interval)(given) == wanted


@pytest.mark.parametrize(
    ("words", "given", "wanted"),
    [
        (("chromatic", 1), "B3", "C4"),
        (("chromatic", -3), "C#4", "A#3"),
        (("chromatic", 0), "Eb4", "D#4"),
        (("chromatic", 6, "cents", 50), "C4", "F#4+50"),
        (("cents", 60, "chromatic", 0), "C4+50", "C#4+10"),
        (("up", "perfect", "unison", "cents", -10), "A4", "A4-10"),
        (("unison", "cents", 50), "C4+50", "C4+100"),
        (("interval", "M2+", "cents", -25), "C4+25", "D4"),
        (("cents", 5), "Cb4", "Cb4+5"),
    ],
)
def test_semitones_and_cents(words, given, wanted):
    assert make_transposer(*words)(given) == wanted


@pytest.mark.parametrize(
    ("words", "keywords", "message"),
    [
        (("up", "down", "third"), {}, "both up and down"),
        (("up", "major"), {}, "exactly one size"),
        (("third", "fifth"), {}, "exactly one size"),
        (("major", "minor", "third"), {}, "more than one quality"),
        (("minor", "fourth"), {}, "cannot be minor"),
        (("perfect", "third"), {}, "cannot be perfect"),
        (("major", "octave"), {}, "cannot be major"),
        (("sideways",), {}, "'sideways' is not a word"),
        ((["up"],), {}, "not a word"),
        ((), {}, "needs an interval"),
        (("third",), {"chromatic": 4}, "only one"),
        (("down",), {"interval": "M2"}, "only one"),
        ((), {"interval": "M2", "chromatic": 2}, "only one"),
        (("chromatic",), {}, "exactly one value"),
        (("third", "cents", 1), {"cents": 2}, "exactly one value"),
        ((), {"interval": "M0"}, "not an interval"),
        ((), {"interval": "p5"}, "not an interval"),
        ((), {"interval": "Ad4"}, "not an interval"),
        ((), {"interval": 2}, "not an interval"),
        ((), {"interval": "P3"}, "cannot be perfect"),
        ((), {"interval": "m11"}, "cannot be minor"),
        (("chromatic", "1"), {}, "whole number"),
        ((), {"interval": "M" + "9" * 5000}, "limit"),
        ((), {"interval": "A" * 1001 + "4"}, "limit"),
        (("octave",) * 1001, {}, "limit"),
        ((), {"chromatic": 10**5000}, "limit"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_errors(words, keywords, message):
    with pytest.raises(OoloiError, match=message):
        make_transposer(*words, **keywords)


@pytest.mark.parametrize("impostor", [1.0, True])
def test_the_cache_does_not_accept_an_equal_value_of_another_type(impostor):
    for make in (
        lambda one: make_transposer(chromatic=one),
        lambda one: make_transposer("chromatic", one),
        lambda one: make_transposer(interval="M2", cents=one),
        lambda one: make_transposer("third", "cents", one),
    ):
        make(1)
        with pytest.raises(OoloiError, match="whole number"):
            make(impostor)


@pytest.mark.parametrize("seed", range(10))
def test_mutated_text_gives_a_result_or_our_error(seed):
    rng = random.Random(seed)

    def mutated(text):
        for _ in range(rng.randint(0, 3)):
            at = rng.randrange(len(text) + 1)
            piece = rng.choice("ACPMmdb#+-0189 .\n♭٣") * rng.choice([1, 1, 1, 4, 5000])
            text = text[:at] + piece + text[at + rng.randint(0, 1) :]
        return text

    outcomes = set()
    for _ in range(300):
        try:
            moved = make_transposer(interval=mutated("M2+"))(mutated("Eb4+25"))
            outcomes.add(convert(moved).hz >= 0)
        except OoloiError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}
