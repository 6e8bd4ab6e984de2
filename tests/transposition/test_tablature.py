"""Joined notes keep one string. A stop is written as string:fret, on a guitar."""

import pytest
from music21 import articulations, stream

from ooloi_music21 import OoloiWarning, transpose
from tests.scores import attributes, no_warnings, note, part, score, tag, texts

OPENING = attributes(tag("divisions", 1))
BEND = tag("bend", tag("bend-alter", 2))


def played(pitch, stop, technical="", notations="", **more):
    string, fret = stop.split(":")
    marks = tag("technical", technical + tag("string", string) + tag("fret", fret))
    return note(pitch, notations=notations + marks, duration=2, **more)


def joined(name, first, second):
    where = "notations" if name == "slide" else "technical"
    return [
        played(*each.split(), **{where: f'<{name} type="{end}" number="1"/>'})
        for each, end in ((first, "start"), (second, "stop"))
    ]


def stops(music):
    if isinstance(music, stream.Stream):
        kinds = (articulations.StringIndication, articulations.FretIndication)
        marks = (mark for each in music.recurse().notes for mark in each.articulations)
        found = [mark.number for mark in marks if type(mark) in kinds]
    else:
        found = texts(music, "//string | //fret")
    return " ".join(f"{s}:{f}" for s, f in zip(found[::2], found[1::2], strict=True))


@pytest.mark.parametrize(
    ("bars", "wanted"),
    [
        pytest.param([joined("hammer-on", "G3 3:0", "A3 3:2")], "4:3 4:5", id="hammer-on"),
        pytest.param([joined("pull-off", "A3 3:2", "G3 3:0")], "4:5 4:3", id="pull-off"),
        pytest.param(
            [[each] for each in joined("pull-off", "B3 3:4", "G3 3:0")],
            "4:7 4:3",
            id="across a barline",
        ),
        pytest.param([joined("slide", "A3 3:2", "B3 3:4")], "4:5 4:7", id="slide"),
        pytest.param([joined("hammer-on", "A3 3:2", "B3 3:4")], "3:0 3:2", id="already fits"),
        pytest.param([[played("G3", "3:0"), played("A3", "3:2", BEND)]], "4:3 4:5", id="bend"),
        pytest.param([[played("G3", "3:0"), played("A3", "3:2")]], "4:3 3:0", id="not joined"),
    ],
)
def test_down_a_tone(make, bars, wanted):
    music = make(part("Music", [OPENING, *bars[0]], *bars[1:]))
    with no_warnings():
        assert stops(transpose(music, interval="M2-")) == wanted


def test_a_tie_into_a_pull_off_starts_on_the_right_string():
    held = played("A3", "3:2", '<pull-off type="start"/>', tie="stop")
    music = score(part("Music", [played("A3", "3:2", tie="start")], [held, played("G3", "3:0")]))
    assert stops(transpose(music, interval="M2-")) == "4:5 4:5 4:3"


def test_a_bend_with_only_the_open_string_left_gets_a_warning():
    music = score(part("Music", "C4", [played("F#2", "6:2", BEND)], "C4"))
    with pytest.warns(OoloiWarning, match="measure 2: a bend or slide is now on an open string"):
        assert stops(transpose(music, interval="M2-")) == "6:0"
