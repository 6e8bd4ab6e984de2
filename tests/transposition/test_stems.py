import pytest

from ooloi_music21 import transpose
from tests.scores import attributes, backup, clef, direction, note, texts, tune


def stems(interval, *items):
    return texts(transpose(tune(*items), interval=interval), "//stem")


@pytest.mark.parametrize(
    ("sign", "pitch", "stem", "interval", "wanted"),
    [
        ("treble", "G4", "up", "P5+", "down"),
        ("treble", "G4", "up", "M2+", "up"),
        ("treble", "A4", "up", "M2+", "down"),
        ("treble", "B4", "down", "M2-", "up"),
        ("bass", "E3", "down", "M3-", "up"),
        ("alto", "A3", "up", "P4+", "down"),
        pytest.param("treble", "D5", "up", "M2+", "up", id="turned on purpose"),
        ("treble", "G4", "none", "P8+", "none"),
    ],
)
def test_a_single_note(sign, pitch, stem, interval, wanted):
    assert stems(interval, attributes(clef(sign)), note(pitch, stem=stem)) == [wanted]


def test_a_beam_or_chord_turns_as_one_by_its_farthest_note():
    beam = note("E4", stem="up", beam="begin"), note("C5", stem="up", beam="end")
    chord = note("E4", stem="up"), note("C5", stem="up", chord=True)
    for group in (beam, chord):
        assert stems("M2+", *group) == ["up", "up"]
        assert stems("P4+", *group) == ["down", "down"]


def test_a_beam_may_begin_and_end_on_a_rest():
    begin, end = (f"<note><rest/><beam>{beam}</beam></note>" for beam in ("begin", "end"))
    inner = [note(pitch, stem="up", beam="continue") for pitch in ("G4", "A4")]
    assert stems("P5+", begin, *inner, end) == ["down", "down"]


def test_two_voices_and_grace_notes_keep_their_stems():
    assert stems("P8+", note("G4", stem="up"), backup(1), note("C4", stem="down")) == ["up", "down"]
    assert stems("P8+", note("G4", stem="up", grace=True), note("A4", stem="up")) == ["up", "down"]


def test_an_8va_line_and_an_octave_clef_move_the_middle_line():
    line = direction('<octave-shift type="down" size="8"/>')
    assert stems("P4-", line, note("C6", stem="down")) == ["up"]
    tenor = "<clef><sign>G</sign><line>2</line><clef-octave-change>-1</clef-octave-change></clef>"
    assert stems("P4+", attributes(tenor), note("G3", stem="up")) == ["down"]


def test_stale_positions_go_and_others_stay():
    marks = '<slur type="start" placement="below" bezier-y="-9" default-y="-40"/>'
    marks += '<articulations><staccato placement="below" default-y="-45"/></articulations>'
    drawn = note("G4", stem="up", notations=marks).replace("<stem>", '<stem default-y="5">')
    drawn = drawn.replace("<note>", '<note default-x="80" default-y="-30">')
    drawn = drawn.replace("</note>", '<lyric default-y="-80"><text>la</text></lyric></note>')
    assert texts(transpose(tune(drawn), interval="P5+"), "//note/@* | //note//@*") == [
        "80",
        "start",
        "-80",
    ]
    assert texts(transpose(tune(drawn), interval="M2+"), "//@placement") == ["below", "below"]
