import pytest

from ooloi_music21 import OoloiWarning, get_instrument, pitches, to_concert, to_written
from tests.scores import fifths, no_warnings, texts, tune


@pytest.mark.parametrize(
    ("name", "wanted"),
    [
        ("trumpet", "trumpet-bb"),
        ("Clarinet", "clarinet-bb"),
        ("French horn", "horn-f"),
        ("bass clarinet", "bass-clarinet-bb"),
        ("Trompete", "trumpet-bb"),
    ],
)
def test_a_name_without_a_key_means_the_usual_one_and_says_so(name, wanted):
    with pytest.warns(OoloiWarning, match=f"'{name}' was taken as the usual one.*{wanted}"):
        assert get_instrument(name).id == wanted


@pytest.mark.parametrize(
    ("name", "wanted"),
    [
        ("tenor sax", "tenor-sax-bb"),
        ("clarinet in A", "clarinet-a"),
        ("B flat bass clarinet", "bass-clarinet-bb"),
    ],
)
def test_a_complete_name_needs_no_warning(name, wanted):
    with no_warnings():
        assert get_instrument(name).id == wanted


@pytest.mark.parametrize(
    ("names", "written", "key"),
    [
        (["Bb", "B♭", "b flat", "in Bb", "B-flat instruments", "bb-instrument"], "D4", 2),
        (["Eb", "Eb instrument", "E flat part", "in Es"], "A4", 3),
        (["in F", "F", "instrument in F"], "G4", 1),
        (["in A"], "Eb4", -3),
        (["C"], "C4", 0),
    ],
)
def test_a_key_alone_is_a_lead_sheets_transposition(names, written, key):
    for name in names:
        with no_warnings():
            chart = to_written(tune("C4", name="Voice"), instrument=name)
        assert (pitches(chart), fifths(chart)) == ([written], [key])
        assert pitches(to_concert(chart)) == ["C4"]
        assert texts(chart, "//part-name")[0].endswith(" Instrument")
