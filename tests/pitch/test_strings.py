import pytest

from ooloi_music21 import OoloiError, convert, enharmonically_equal, normalize, sort_pitches


@pytest.mark.parametrize(
    ("pitch", "wanted"),
    [
        ("Cb4-20", ("B", 3, -20)),
        ("C4-150", ("A#", 3, 50)),
        ("C4+100", ("C#", 4, 0)),
        ("C4-100", ("B", 3, 0)),
        ("C4-99", ("C", 4, -99)),
        ("B#3", ("C", 4, 0)),
        ("Fbbbbb3-20", ("C", 3, -20)),
        ("C-1-20", ("C", -1, -20)),
        ("Cb-1", ("B", -2, 0)),
    ],
)
def test_normalize(pitch, wanted):
    result = normalize(pitch)
    assert (result.pitch, result.octave, result.cent_offset) == result == wanted


@pytest.mark.parametrize(
    ("pitch", "midi", "hz"),
    [
        ("A4", 69, 440),
        ("C4", 60, 261.6256),
        ("C-1", 0, 8.1758),
        ("A4+50", 69.5, 452.8930),
        ("A4-1200", 57, 220),
    ],
)
def test_convert(pitch, midi, hz):
    assert convert(pitch).midi == midi
    assert convert(pitch).hz == pytest.approx(hz, abs=1e-4)


def test_sorting_is_by_sound_and_stable():
    given = ["B#3+10", "Dbb4", "C4", "Dbb4-10", "B#3"]
    assert sort_pitches(given) == ["Dbb4-10", "Dbb4", "C4", "B#3", "B#3+10"]


def test_enharmonic_equality_is_to_the_cent():
    assert enharmonically_equal("C4+50", "Db4-50")
    assert not enharmonically_equal("C4+50", "Db4-49")
    assert not enharmonically_equal("C4", "C5")


@pytest.mark.parametrize("function", [normalize, convert])
@pytest.mark.parametrize(
    "pitch", ["H4", "C#b4", "C", "C4+", "c4", "C4\n", " C4", "C4+2.5", "C٤", "", None, 60, ["C4"]]
)
def test_a_malformed_pitch_is_refused(function, pitch):
    with pytest.raises(OoloiError, match="not a pitch"):
        function(pitch)


@pytest.mark.parametrize(
    "pitch",
    ["C" + "#" * 1001 + "4", "C1001", "C" + "9" * 5000, "C4+" + "9" * 5000, "B1000+1200000"],
    ids=len,
)
def test_limits(pitch):
    with pytest.raises(OoloiError, match="limit") as error:
        convert(pitch)
    assert len(str(error.value)) < 300
