import pytest

from ooloi_music21 import OoloiWarning, notate, pitches
from tests.midi.support import melody, midi, signature
from tests.transcription.support import marks, notated, texts

pytestmark = pytest.mark.filterwarnings("error")

MAJOR, MINOR = [0, 2, 4, 5, 7, 9, 11, 0], [0, 10, 8, 7, 5, 3, 2, 0]  # two measures each
C, D_FLAT, D, E, G, A_FLAT, A = 60, 61, 62, 64, 67, 68, 69


def tune(*sections):
    """Each section is a tonic, a mode and a number of measures."""
    return melody([tonic + n for tonic, mode, bars in sections for n in mode * (bars // 2)])


@pytest.mark.parametrize(
    ("sections", "wanted"),
    [
        pytest.param([(D_FLAT, MAJOR, 20), (E, MAJOR, 20)], {1: -5, 21: 4}, id="remote keys"),
        pytest.param([(C, MAJOR, 32), (D_FLAT, MAJOR, 8)], {1: 0, 33: -5}, id="up a semitone"),
        pytest.param([(C, MAJOR, 32), (D, MAJOR, 16)], {1: 0, 33: 2}, id="up a tone"),
        pytest.param(
            [(E, MAJOR, 16), (E, MINOR, 16), (E, MAJOR, 16)], {1: 4, 17: 1, 33: 4}, id="minore"
        ),
        pytest.param([(C, MAJOR, 16), (G, MAJOR, 8), (C, MAJOR, 16)], {1: 0}, id="the dominant"),
        pytest.param([(C, MAJOR, 16), (A, MINOR, 16), (C, MAJOR, 16)], {1: 0}, id="the relative"),
        pytest.param([(C, MAJOR, 16), (A_FLAT, MAJOR, 2), (C, MAJOR, 16)], {1: 0}, id="a detour"),
    ],
)
def test_a_lasting_change_of_key_gets_a_signature(sections, wanted):
    with pytest.warns(OoloiWarning, match="no key signature"):
        found = marks(notated(tune(*sections)), "fifths")
    assert {at / 4 + 1: int(fifths) for at, fifths in found} == wanted


def test_each_key_is_named_spelt_and_given_to_every_part():
    events = tune((D_FLAT, MAJOR, 20), (E, MAJOR, 20))
    with pytest.warns(OoloiWarning, match=r"as Db major, then E major from measure 21\.$"):
        score = notate(midi(events, melody([49, 52], length=80, channel=1)))
    assert " ".join(pitches(score)[72:88]) == (
        "Db4 Eb4 F4 Gb4 Ab4 Bb4 C5 Db4 E4 F#4 G#4 A4 B4 C#5 D#5 E4"
    )
    assert texts(score.root, "fifths") == ["-5", "4"] * 2
    assert texts(score.root, "accidental") == []
    assert texts(score.root, "measure[@number='20']/barline/bar-style") == ["light-light"] * 2


def test_a_warning_names_only_the_first_of_many_keys():
    with pytest.warns(OoloiWarning, match=r"from measure 81, then 4 more keys\.$"):
        root = notated(tune(*[(D_FLAT, MAJOR, 16), (D, MAJOR, 16)] * 5))
    assert texts(root, "fifths") == ["-5", "2"] * 5


def test_a_sequencers_default_signature_gives_way():
    with pytest.warns(OoloiWarning, match="says C major, but .* Db major, then E major"):
        root = notated(signature("C") + tune((D_FLAT, MAJOR, 20), (E, MAJOR, 20)))
    assert texts(root, "fifths") == ["-5", "4"]


@pytest.mark.parametrize(("name", "tonic", "fifths"), [("C", C, "0"), ("Db", D_FLAT, "-5")])
def test_a_signature_that_fits_part_of_the_piece_is_kept(name, tonic, fifths):
    root = notated(signature(name) + tune((tonic, MAJOR, 20), (E, MAJOR, 20)))
    assert texts(root, "fifths") == [fifths]
