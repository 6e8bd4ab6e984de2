import pytest

from ooloi_music21 import to_stream, to_written, transpose
from ooloi_music21.adapters.musicxml.document import parts_of
from ooloi_music21.adapters.musicxml.editing.cent_labels import add_labels
from ooloi_music21.adapters.musicxml.elements import family_in
from tests.scores import as_document, attributes, direction, note, part, score, tag, texts

E = note("E4", alter=-0.14)


def labelled(*bars):
    music = score(part("Flute", [attributes(tag("divisions", 1)), *bars[0]], *bars[1:]))
    add_labels(flute := parts_of(music)[0], family_in(flute))
    return music


@pytest.mark.parametrize(
    ("bars", "wanted"),
    [
        pytest.param([[note("C4", alter=0.04), note("D4", alter=-0.05)]], ["−5"], id="5 cents"),
        pytest.param([["C4", E, E], [E]], ["−14", "−14"], id="once in each bar"),
        pytest.param([[E, "E4 E4", E], "E4"], ["−14", "0", "−14"], id="back to plain"),
        pytest.param([["C4", E, note("E5", alter=-0.14)]], ["−14"] * 2, id="another octave"),
        pytest.param([["C4", E, note("E4", "flat", alter=-1.14)]], ["−14"] * 2, id="a new sign"),
        pytest.param([["C4", E], [note("E4", alter=-0.14, tie="stop"), E]], ["−14"] * 2, id="tie"),
        pytest.param(
            [
                [note("E4", "natural-down", alter=-0.5, tie="start")],
                [note("E4", alter=-0.5, tie="stop"), note("E4", alter=-0.33)],
            ],
            ["−33"],
            id="a tied sign does not last",
        ),
        pytest.param([["C4", note("E4", alter=-0.14, chord=True)]], ["−14/0"], id="chord"),
        pytest.param([[note("E4", alter=0.2, grace=True), "D4"]], ["(+20)"], id="grace note"),
        pytest.param([["C4", note("E4", "quarter-flat", alter=-0.5)]], [], id="a quarter tone"),
        pytest.param([["C4", note("E4", "quarter-flat", alter=-0.4)]], ["+10"], id="near one"),
        pytest.param([[E, note("F4", "sharp", alter=0.86)]], ["all notes −14 cents"], id="all"),
        pytest.param(
            [[note("B4", "slash-flat", alter=-0.9), note("C5", "sharp", alter=0.9056)]],
            [],
            id="makam",
        ),
    ],
)
def test_a_label_is_repeated_as_an_accidental_would_be(bars, wanted):
    assert texts(labelled(*bars), "//words") == wanted


@pytest.mark.parametrize("form", [lambda music: music, to_stream], ids=["file", "stream"])
@pytest.mark.parametrize(
    ("move", "wanted"),
    [
        (lambda music: transpose(music, cents=20), ["+20", "+6", "−39"]),
        (lambda music: transpose(music, cents=14), ["+14", "−45"]),
        (lambda music: transpose(music, "m3+"), ["−14", "+41"]),
        (lambda music: to_written(music, instrument="horn-f"), ["−14", "+41"]),
    ],
)
def test_labels_follow_a_transposition(form, move, wanted):
    music = labelled(["C4", E, note("A4", "flat", alter=-0.59), direction("<words>dolce</words>")])
    assert texts(as_document(move(form(music))), "//words") == [*wanted, "dolce"]


def test_another_programs_label_follows_but_a_number_among_plain_notes_stays():
    bars = [direction("<words>-14c</words>"), E], [direction("<words>+2</words>"), "G4"]
    moved = transpose(score(part("Flute", *bars)), cents=3)
    assert texts(moved, "//words") == ["−11", "+2"]


def test_a_file_without_labels_gets_none():
    assert not texts(transpose(score(part("Flute", ["C4", E])), cents=20), "//words")


def test_a_composers_label_that_explains_a_sign_stays():
    half = note("E4", "quarter-flat", alter=-0.5)
    third = note(
        "E4", tag("accidental", "other", smufl="accidentalNaturalOneArrowDown"), alter=-0.14
    )
    for text, each in (("-50", half), ("-14", third)):
        music = score(part("Flute", [direction(tag("words", text)), each]))
        assert texts(transpose(music, "M2+"), "//words") == [text]


@pytest.mark.parametrize(
    ("options", "wanted"),
    [
        ({"measures": "2"}, ["all notes −14 cents"]),
        ({"cents": 14, "passage": "2"}, ["−14", "−14"]),
        ({"steps": 2}, ["all notes −14 cents"]),
    ],
)
def test_labels_follow_a_cut_a_passage_and_steps(options, wanted):
    music = labelled(*[[note("C4", alter=-0.14), E]] * 2)
    edit = to_written if "measures" in options else transpose
    assert texts(edit(music, **options), "//words") == wanted
