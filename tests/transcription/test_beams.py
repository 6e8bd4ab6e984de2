import pytest

from tests.midi.support import metre
from tests.transcription.support import C, line, notated

_SIGNS = {"begin": "[", "continue": "=", "end": "]", "forward hook": ">", "backward hook": "<"}


@pytest.mark.parametrize(
    ("time", "lengths", "wanted"),
    [
        pytest.param((4, 4), [0.5] * 8, "[ = = ] [ = = ]", id="never over the middle of 4/4"),
        pytest.param((4, 4), [1, 0.5, 0.5, 0.5, 0.5], ". [ ] [ ]", id="beats 2 and 3 stay apart"),
        pytest.param((2, 4), [0.25] * 8, "[[ == == ]] [[ == == ]]", id="sixteenths by the beat"),
        pytest.param((3, 4), [0.5] * 6, "[ = = = = ]", id="a measure of 3/4"),
        pytest.param((3, 4), [1.5, 0.5, 0.5, 0.5], ". . [ ]", id="3/4 must not look like 6/8"),
        pytest.param((6, 8), [0.5] * 6, "[ = ] [ = ]", id="compound time"),
        pytest.param((5, 8), [0.5] * 5, "[ = ] [ ]", id="five"),
        pytest.param((7, 8), [0.5] * 7, "[ ] [ ] [ = ]", id="seven"),
        pytest.param((2, 4), [0.75, 0.25, 0.25, 0.75], "[ ]< [> ]", id="hooks point to the dot"),
        pytest.param((3, 8), [0.75, 0.25, 0.5], "[ =< ]", id="a hook in the middle"),
        pytest.param((2, 4), [0.5, 0.25, 0.25], "[ =[ ]]", id="an inner beam"),
        pytest.param((2, 4), [1 / 3] * 6, "[ = ] [ = ]", id="triplets"),
        pytest.param((6, 8), [0.5, -0.5, 0.5, -0.5, 0.5, 0.5], ". . [ ]", id="rests break beams"),
    ],
)
def test_beams_show_the_beats(time, lengths, wanted):
    notes = notated(C + metre(*time) + line(*lengths)).xpath(".//note[pitch]")
    beams = ["".join(_SIGNS[beam.text] for beam in each.iter("beam")) or "." for each in notes]
    assert " ".join(beams) == wanted


def test_a_pickup_is_beamed_from_the_end_of_its_measure():
    notes = notated(C + metre(3, 8) + metre(4, 4, 1.5) + line(0.5, 0.5, 0.5, 4)).iter("note")
    assert [each.findtext("beam") for each in notes] == [None, "begin", "end", None]
