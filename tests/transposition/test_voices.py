"""What keeps its place on the staff, and what gives way to another voice."""

import pytest

from ooloi_music21 import pitches, to_concert, to_written, transpose
from tests.scores import (
    as_document,
    attributes,
    backup,
    clef,
    key,
    no_warnings,
    note,
    part,
    printed,
    shift,
    tag,
    texts,
)

OPENING = attributes(tag("divisions", 1), key(0), clef("treble"))
BARITONE = attributes(tag("divisions", 1), key(3), clef("treble"), shift(-5, -9, -1))


def slash(pitch="B4", **more):
    return note(pitch, head=tag("notehead", "slash"), **more)


def place(name):
    return tag("display-step", name[0]) + tag("display-octave", name[1])


def rest(name, duration=1, voice=None):
    return tag("note", tag("rest", place(name)) + tag("duration", duration) + tag("voice", voice))


def lines(music):
    return "".join(texts(as_document(music), "//step | //octave"))


def placed(music):
    return "".join(texts(as_document(music), "//display-step | //display-octave"))


@pytest.mark.parametrize(("interval", "after"), [("M2+", "D5"), ("P4+", "F5"), ("m3-", "A4")])
def test_slashes_stay_on_their_line_without_a_sign(make, interval, after):
    music = make(part("Guitar", [OPENING, slash(), slash(stem="down"), "C5", slash()]))
    moved = transpose(music, interval=interval)
    assert lines(moved) == f"B4B4{after}B4"
    assert printed(as_document(moved)) == [None] * 4


def test_a_slash_neither_takes_nor_cancels_an_accidental(make):
    music = make(part("Guitar", [OPENING, "Ab4!", slash(), "Ab4 A4!"]))
    moved = as_document(transpose(music, interval="M2+"))
    assert printed(moved) == ["flat", None, None, "natural"]


def test_a_slash_in_a_chord_of_other_heads_is_a_pitch(make):
    music = make(part("Guitar", [OPENING, "G4", slash(chord=True)]))
    assert pitches(transpose(music, interval="M2+")) == ["A4", "C#5"]


def test_slashes_and_rests_keep_their_line_under_a_new_clef(make):
    music = make(part("Baritone Saxophone", [BARITONE, "A4", slash(), rest("D5", 2)]))
    with no_warnings():
        concert = to_concert(music)
        back = to_written(concert)
    assert (lines(concert), placed(concert)) == ("C3D3", "F3")
    assert (lines(back), placed(back)) == ("A4B4", "D5")


def test_an_unpitched_slash_keeps_its_line_too(make):
    beat = tag("note", tag("unpitched", place("B4")) + tag("duration", 3))
    assert placed(to_concert(make(part("Baritone Saxophone", [BARITONE, "A4", beat])))) == "D3"


@pytest.mark.parametrize(("interval", "wanted"), [("P5+", ""), ("M2+", "D5"), ("P5-", "D5")])
def test_a_placed_rest_gives_way_to_a_note_that_reaches_it(make, interval, wanted):
    upper = [rest("D5", 2, voice=1), note("E5", duration=2, voice=1)]
    lower = [note("E4", duration=2, voice=2), note("C5", duration=2, voice=2)]
    music = make(part("Music", [OPENING, *upper, backup(4), *lower]))
    assert placed(transpose(music, interval=interval)) == wanted


def test_only_the_stems_under_a_second_voice_stay(make):
    upper = [note(pitch, stem="down", voice=1) for pitch in ("D5", "D5", "C5")]
    both = [note("A4", stem="up", voice=1), backup(1), note("B4", stem="down", voice=2)]
    moved = as_document(transpose(make(part("Music", [OPENING, *upper, *both])), interval="P5-"))
    assert texts(moved, "//stem") == ["up", "up", "up", "up", "down"]
