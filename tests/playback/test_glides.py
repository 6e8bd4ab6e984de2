"""Guitar bends, as a synthesiser hears them."""

from fractions import Fraction

import pytest
from music21 import converter

from ooloi_music21 import exact_notes, to_midi
from ooloi_music21.api.formats import wrap
from tests.playback.support import attributes, part, score, score_text, timed


def bent(*moves, more=""):
    """Each move is semitones, or (semitones, "pre-bend" or "release")."""
    moves = [move if isinstance(move, tuple) else (move, None) for move in moves]
    bends = "".join(
        f"<bend><bend-alter>{size}</bend-alter>{f'<{kind}/>' if kind else ''}</bend>"
        for size, kind in moves
    )
    return f"[{more}<notations><technical>{bends}</technical></notations>]"


def sounding(midi, quarters):
    """Return the pitches that are held at a moment, to a cent."""
    held, bends, ranges, rpn = set(), {}, {}, {}
    for at, _, message in timed(midi):
        if at > quarters:
            break
        if message.type in ("note_on", "note_off"):
            (held.add if message.type == "note_on" else held.remove)(
                (message.channel, message.note)
            )
        elif message.type == "pitchwheel":
            bends[message.channel] = message.pitch
        elif message.type == "control_change" and message.control == 100:
            rpn[message.channel] = message.value
        elif message.type == "control_change" and message.control == 6:
            ranges[message.channel, rpn[message.channel]] = message.value
    return sorted(round(key + bends[c] / 8192 * ranges[c, 0], 2) for c, key in held)


def stream(*parts):
    return converter.parseData(score_text(*parts), format="musicxml")


@pytest.mark.parametrize("mode", ["bend", "mpe", "mts"])
@pytest.mark.parametrize("read", [score, stream])
@pytest.mark.parametrize(
    ("moves", "opening", "middle", "closing"),
    [
        pytest.param([(2, "pre-bend")], 76, 76, 76, id="pre-bend"),
        pytest.param([(-2, "pre-bend")], 74, 74, 74, id="written at the bent pitch"),
        pytest.param([2], 74, 76, 76, id="bend"),
        pytest.param([0.5], 74, 74.5, 74.5, id="a quarter tone"),
        pytest.param([3], 74, 77, 77, id="wider than the usual range"),
        pytest.param([2, (-2, "release")], 74, 76, 74, id="bend and release"),
        pytest.param([(2, "pre-bend"), (-2, "release")], 76, 74, 74, id="pre-bend and release"),
    ],
)
def test_a_bent_note(read, mode, moves, opening, middle, closing):
    midi = to_midi(read(part(f"D5:4{bent(*moves)} D5", "Guitar")), mode=mode)
    heard = [sounding(midi, at) for at in (0, 2, Fraction(39, 10), 4)]
    assert heard == [[opening], [middle], [closing], [74]]


def test_the_other_notes_of_a_chord_are_not_bent():
    midi = to_midi(score(part(f"G4:4{bent(2)} &D5:4", "Guitar")))
    assert [sounding(midi, 0), sounding(midi, 3)] == [[67, 74], [69, 74]]


def test_a_bend_is_held_through_a_tie_and_released_on_its_second_note():
    midi = to_midi(score(f"D5:2~{bent((2, 'pre-bend'))} ~D5:2{bent((-2, 'release'))}"))
    assert [sounding(midi, at) for at in (0, Fraction(5, 2), Fraction(7, 2))] == [[76], [76], [74]]
    assert len(timed(midi, "note_on")) == 1


def test_a_bend_that_only_the_tablature_shows():
    tab = attributes('<staves>2</staves><clef number="2"><sign>TAB</sign></clef>')
    midi = to_midi(score(f"{tab} D4:4 <:4 D4:4{bent(2, more='<staff>2</staff>')}"))
    assert sounding(midi, 3) == [64]


def test_many_bends_share_the_channels_and_keep_their_microtones():
    midi = to_midi(score(" ".join([f"D5+25{bent(3)} C5+25"] * 20)))
    heard = [sounding(midi, at + part) for at in range(40) for part in (0, Fraction(9, 10))]
    assert heard == [[74.25], [77.25], [72.25], [72.25]] * 20


def test_a_pre_bend_is_listed_with_its_sound():
    music = score(f"D5{bent((2, 'pre-bend'))}")
    assert [(note.pitch, note.sounding) for note in wrap(music).notes()] == [("D5", "E5")]
    assert [note.pitch for note in exact_notes(music)] == ["E5"]
