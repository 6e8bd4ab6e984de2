import pytest

from ooloi_music21.notation.ornaments import group_accidentals, ornamented_note
from ooloi_music21.notation.tones import Tone


@pytest.mark.parametrize(
    ("chord", "marked", "wanted"),
    [
        ("A4 E5", [0], 1),
        ("E5 A4", [1], 0),
        ("A4 E5 C5", [], 1),
        ("A4 E5", [0, 1], None),
    ],
)
def test_the_top_note_plays_the_ornament_unless_several_have_one(chord, marked, wanted):
    assert ornamented_note([Tone.named(name) for name in chord.split()], marked) == wanted


@pytest.mark.parametrize(
    ("marks", "beside", "ornaments", "left_over"),
    [
        ("trill-mark # turn b", "", [("trill-mark", ["#"]), ("turn", ["b"])], []),
        ("trill-mark wavy-line #", "", [("trill-mark", ["#"])], []),
        ("wavy-line # trill-mark", "", [("trill-mark", ["#"])], []),
        ("wavy-line #", "", [("wavy-line", ["#"])], []),
        ("mordent", "#", [("mordent", ["#"])], []),
        ("mordent b", "#", [("mordent", ["b"])], ["#"]),
        ("tremolo", "#", [], ["#"]),
    ],
)
def test_an_accidental_belongs_to_the_ornament_before_it(marks, beside, ornaments, left_over):
    named = [("accidental-mark" if mark in "#b" else mark, mark) for mark in marks.split()]
    assert group_accidentals(named, beside.split()) == (ornaments, left_over)
