import pytest

from ooloi_music21 import OoloiWarning, notate, to_midi
from tests.midi.support import bend, control, melody, midi, named, note, program, timed
from tests.transcription.support import C, marks, notated

pytestmark = pytest.mark.filterwarnings("error")

PIANO = C + melody([72, 74, 76, 77] * 2) + melody([48, 43], length=4)


def pedal(*times, channel=0):
    """The pedal goes down and up in turn."""
    return [e for n, at in enumerate(times) for e in control(64, 0 if n % 2 else 127, at, channel)]


def lines(root, part=1):
    found = marks(root, "pedal", part=part)
    assert [kind for _, kind in found] == ["start", "stop"] * (len(found) // 2)
    return [(found[at][0], found[at + 1][0]) for at in range(0, len(found), 2)]


@pytest.mark.parametrize(
    ("events", "wanted"),
    [
        pytest.param(pedal(0, 2, 4, 7), [(0, 2), (4, 7)], id="with the notes"),
        pytest.param(pedal(0.3, 4.05, 4.4, 7.9), [(0, 4), (4, 8)], id="changed after each chord"),
        pytest.param(pedal(1.95, 3.9), [(2, 4)], id="just before a note"),
        pytest.param(pedal(4), [(4, 8)], id="never lifted"),
        pytest.param(pedal(0) + control(121, 0, 3), [(0, 3)], id="lifted by a reset"),
        pytest.param(pedal(0, 0.6, 0.65, 0.7, 0.75, 4), [(0, 1), (1, 4)], id="a wavering foot"),
        pytest.param(pedal(9, 10), [], id="after the music"),
        pytest.param(pedal(0, 4, channel=1), [], id="on another channel"),
        pytest.param(
            [e for at, v in enumerate([20, 63, 64, 127, 90, 63]) for e in control(64, v, at)],
            [(2, 5)],
            id="down from 64",
        ),
    ],
)
def test_pedalling(events, wanted):
    assert lines(notated(PIANO + events)) == wanted


def test_it_is_under_the_lower_staff_and_plays_back():
    score = notate(midi(PIANO + pedal(1, 3, 4, 8)))
    assert score.root.xpath(".//direction[@placement='below'][.//pedal]/staff/text()") == ["2"] * 4
    again = to_midi(score)
    moves = [(at, m.value) for at, m in timed(again, "control_change") if m.control == 64]
    assert [(at / again.ticks_per_beat, value) for at, value in moves] == [
        (1, 127), (3, 0), (4, 127), (8, 0),
    ]  # fmt: skip


def test_a_press_under_a_held_note_has_a_hidden_rest_to_start_at():
    root = notated(PIANO + pedal(2, 4))
    hidden = root.xpath(".//note[@print-object='no'][staff=2]")
    assert [each.findtext("type") for each in hidden] == ["half", "half"]


def test_a_part_on_several_channels_has_one_pedal():
    events = bend(2048, 0, 1) + note(60, 0, 4) + note(64, 0, 4, 1)
    assert lines(notated(C + events + pedal(0, 4) + pedal(0, 4, channel=1))) == [(0, 4)]


@pytest.mark.parametrize("player", [program(73), named("Violin")])
def test_an_instrument_without_a_pedal_gets_a_warning(player):
    with pytest.warns(
        OoloiWarning, match="track 1.*measure 2: its instrument has no sustain pedal"
    ):
        root = notated(C + player + melody([72, 74] * 4) + pedal(4, 8))
    assert lines(root) == []
