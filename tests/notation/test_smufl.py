import pytest

from ooloi_music21 import OoloiWarning, pitches, to_midi, transpose
from tests.playback.support import listen
from tests.scores import attributes, no_warnings, note, part, score, tag, tune


def glyph(name, text="other", element="accidental"):
    return tag(element, text, smufl=name)


def heard(music):
    return [pytest.approx(each.pitch, abs=0.005) for each in listen(to_midi(music))]


@pytest.mark.parametrize(
    ("name", "text", "semitones"),
    [
        ("accidentalQuarterToneFlatStein", "other", -0.5),
        ("accidentalThreeQuarterTonesSharpBusotti", "other", 1.5),
        ("accidentalNaturalOneArrowDown", "other", -0.215),  # 81/80
        ("accidentalSharpOneArrowDown", "sharp-down", 0.785),  # the glyph is the more exact
        ("accidentalLowerOneSeptimalComma", "other", -0.273),  # 64/63
        ("accSagittal11MediumDiesisUp", "other", 0.533),  # 33/32
        ("accidentalWyschnegradsky4TwelfthsSharp", "other", 2 / 3),
        ("accidentalSims6Down", "other", -1 / 3),
        ("accidentalBakiyeFlat", "other", -4 * 12 / 53),
    ],
)
def test_a_glyph_gives_the_pitch_to_the_end_of_its_bar(name, text, semitones):
    music = score(part("Music", [note("A4", glyph(name, text)), "A4"], "A4"))
    assert heard(music) == [69 + semitones, 69 + semitones, 69]
    assert heard(transpose(music, interval="P5")) == [76 + semitones, 76 + semitones, 76]


def test_a_stated_alteration_wins_over_the_glyph():
    assert pitches(tune(note("A4", glyph("accidentalKoron"), alter=-0.6))) == ["A4-60"]


def test_a_glyph_in_a_key_gives_its_notes_their_pitch():
    sign = glyph("accidentalQuarterToneFlatStein", element="key-accidental")
    key = tag("key", tag("key-step", "E") + tag("key-alter", 0) + sign)
    music = score(part("Music", [attributes(key), "E4 D4 E5 E4! E4"], "E4"))
    assert pitches(music) == ["E4-50", "D4", "E5-50", "E4", "E4", "E4-50"]
    assert heard(music) == [63.5, 62, 75.5, 64, 64, 63.5]
    assert heard(transpose(music, interval="M2")) == [65.5, 64, 77.5, 66, 66, 65.5]


def test_an_unknown_glyph_gets_a_warning_unless_the_note_states_its_pitch():
    sign = glyph("accidentalXenakisOneThirdToneSharpish")
    with pytest.warns(OoloiWarning, match="measure 1: the size of the accidental 'accidentalXen"):
        assert heard(tune(note("A4", sign))) == [69]
    with no_warnings():
        assert heard(tune(note("A4", sign, alter=0.25))) == [69.25]
