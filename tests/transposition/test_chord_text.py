import pytest

from ooloi_music21 import OoloiWarning, to_written, transpose
from tests.scores import as_document, attributes, no_warnings, part, tag, texts


def chart(make, text, kind="none", shown=""):
    root = tag("root", tag("root-step", "C", text=shown))
    symbol = tag("harmony", root + tag("kind", kind, text=text))
    return make(part("Music", [attributes(tag("divisions", 1)), symbol, "C4 C4 C4 C4"]))


def shown(music):
    return texts(as_document(music), "//kind/@text")


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("/B", "/C♯"),
        ("[Am7]", "[Bm7]"),
        ("(Bb7b9/Ab)", "(C7b9/Bb)"),
        ("F#m7b5 B7", "G#m7b5 C#7"),
        ("EAdd9", "F♯Add9"),
        ("C6/9", "D6/9"),
        ("A♭Maj7", "B♭Maj7"),
        ("E#dim", "Gdim"),
        ("G bass", "A bass"),
        ("N.C.", "N.C."),
        ("NC", "NC"),
        ("%", "%"),
        ("Break", "Break"),
    ],
)
def test_a_chord_that_is_only_text_moves(make, text, wanted):
    with no_warnings():
        assert shown(transpose(chart(make, text), interval="M2+")) == [wanted]


@pytest.mark.parametrize(("text", "wanted"), [("m7/G", "m7/A"), ("Add9", "Add9"), ("7b9", "7b9")])
def test_a_bass_in_the_text_of_an_ordinary_chord_moves(make, text, wanted):
    with no_warnings():
        assert shown(transpose(chart(make, text, "major", None), interval="M2+")) == [wanted]


@pytest.mark.parametrize("text", ["H7", "A little slower", "Fis-moll", "/b", "Sol7"])
def test_unclear_text_stays_with_a_warning(make, text):
    with pytest.warns(OoloiWarning, match="measure 1: the text .* may name a pitch"):
        assert shown(transpose(chart(make, text), interval="M2+")) == [text]


def test_it_moves_for_a_transposing_instrument(make):
    assert shown(to_written(chart(make, "/Bb"), instrument="alto-sax-eb")) == ["/G"]
