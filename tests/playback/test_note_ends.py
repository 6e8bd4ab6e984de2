import pytest
from music21 import converter

from ooloi_music21 import to_midi
from tests.playback.support import CLOSE, listen, notations, score, score_text, spans

CAESURA = notations("<articulations><caesura/></articulations>")
LET_RING = notations('<tied type="let-ring"/>')


def seconds(midi, key):
    """Return the times at which a key is struck and released."""
    now, found = 0, []
    for message in midi:
        now += message.time
        found += [round(now, 3)] * (getattr(message, "note", None) == key)
    return found


@pytest.mark.parametrize("as_stream", [False, True])
def test_a_caesura_stops_every_part_for_a_beat(as_stream):
    parts = f"C4{CAESURA} D4 | E4", "C3 D3 | E3"
    stream = converter.parseData(score_text(*parts), format="musicxml")
    midi = to_midi(stream if as_stream else score(*parts))
    assert seconds(midi, 48)[1] < 0.5
    assert seconds(midi, 50) == seconds(midi, 62) == [1, 1.5]
    assert [note.start for note in listen(midi)] == [0, 0, 1, 1, 2, 2]


def test_a_fermata_on_a_barline_is_two_beats_of_silence_each_time():
    midi = to_midi(score(f"C4 {{<barline><fermata/></barline>}} | D4 {CLOSE}"))
    assert seconds(midi, 60)[1] < 0.5
    assert seconds(midi, 62) == [1.5, 2, 3.5, 4]


@pytest.mark.parametrize(
    ("music", "wanted"),
    [
        pytest.param(f"C4{LET_RING} D4 r:6", [(0, 5), (1, 2)], id="a whole note more"),
        pytest.param(f"C4{LET_RING} r C4 r:5", [(0, 2), (2, 3)], id="until it is struck again"),
        pytest.param(f"C4~ ~C4{LET_RING} r", [(0, 3)], id="after a tie, to the end"),
    ],
)
def test_a_note_that_is_left_to_ring(music, wanted):
    assert spans(listen(to_midi(score(music)))) == wanted


@pytest.mark.parametrize(
    ("moved", "wanted"),
    [('attack="210"', (1.25, 2)), ('release="-420"', (1, 1.5)), ('attack="-210"', (0.75, 2))],
)
def test_attack_and_release_each_move_one_end_of_a_note(moved, wanted):
    pitch = "<pitch><step>C</step><octave>4</octave></pitch>"
    music = f"r {{<note {moved}>{pitch}<duration>840</duration></note>}} D4"
    assert spans(listen(to_midi(score(music)))) == [wanted, (2, 3)]
