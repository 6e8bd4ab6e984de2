import pytest

from ooloi_music21 import notate, pitches, to_midi, transpose
from tests.midi.support import bend, gs, meta, midi, note, signature, xg

pytestmark = pytest.mark.filterwarnings("error")

DEVICES = meta("device_name", name="A") + bend(-4096), meta("device_name", name="B")


@pytest.mark.parametrize(
    ("first", "second", "wanted", "tone_up"),
    [
        pytest.param(gs(0, 5, 66), [], ["D4", "A4"], ["E4+10", "B4+10"], id="GS master"),
        pytest.param(xg(8, 0, 8, 52), [], ["C3", "G3"], ["D3+10", "A3+10"], id="XG part"),
        pytest.param(*DEVICES, ["B3", "G4"], ["D4-90", "A4+10"], id="devices"),
    ],
)
def test_a_shift_counts_once_in_every_command(first, second, wanted, tone_up):
    file = midi(signature("C") + first + note(60), second + note(67))
    assert pitches(notate(file)) == pitches(to_midi(file, mode="mpe")) == wanted
    assert pitches(transpose(file, interval="M2+", cents=10)) == tone_up
