import pytest

from ooloi_music21 import to_midi
from tests.playback.support import (
    controls,
    direction,
    dynamic,
    export,
    in_both_forms,
    listen,
    part,
    score,
    timed,
)

FLUTE, PIANO = 74, 1


def hairpin(kind, music):
    start, stop = (direction(f'<wedge type="{each}"/>') for each in (kind, "stop"))
    return f"{start} {music} {stop}"


GROWING = f"{dynamic('p')} {hairpin('crescendo', 'C5:4')} | {dynamic('f')} D5:4"


def loudness(midi, note, quarter):
    """Return the velocity that would sound as loud with the expression at full."""
    moves = timed(midi, "control_change")
    own = [
        m.value
        for at, _, m in moves
        if (m.control, m.channel) == (11, note.channel) and at <= quarter
    ]
    return note.velocity * [127, *own][-1] / 127


@in_both_forms
def test_a_held_note_grows_from_piano_to_forte(build):
    midi = export(build(part(GROWING, "Flute", FLUTE)))
    held, after = listen(midi)
    heard = [loudness(midi, held, quarter) for quarter in (0, 2, 3.99)]
    assert heard == pytest.approx([49, (49 + 96) / 2, 96], abs=2)
    assert loudness(midi, after, 4) == 96


def test_a_note_dies_away_and_the_next_is_as_marked():
    music = f"{dynamic('f')} {hairpin('diminuendo', 'C5:4')} | {dynamic('pp')} r:2 D5:2"
    midi = export(part(music, program=FLUTE))
    held, after = listen(midi)
    assert [loudness(midi, held, at) for at in (0, 3.99, 5)] == pytest.approx([96, 33, 33], abs=2)
    assert loudness(midi, after, 6) == 33


def test_notes_that_move_under_a_held_one_keep_their_loudness():
    music = f"{dynamic('p')} {hairpin('crescendo', 'C5:4')} <:4 E4 F4 G4 A4 | {dynamic('f')} D5"
    midi, plain = (export(part(music, program=FLUTE), strict=strict) for strict in (False, True))
    heard = [loudness(midi, note, note.start) for note in listen(midi)]
    assert controls(midi, 11)
    assert heard == pytest.approx([note.velocity for note in listen(plain)], abs=2)


@pytest.mark.parametrize(
    ("music", "program", "strict"),
    [
        (GROWING, PIANO, False),
        (GROWING, FLUTE, True),
        (hairpin("crescendo", "C5 D5 E5 F5"), FLUTE, False),
    ],
    ids=["a piano", "strict", "short notes"],
)
def test_no_swell(music, program, strict):
    assert controls(export(part(music, program=program), strict=strict), 11) == []


@pytest.mark.parametrize("mode", ["bend", "mpe", "mts"])
def test_a_swell_changes_no_other_part_even_where_channels_are_shared(mode):
    others = [part("C3:4 | C3:4", program=program) for program in range(41, 55)]
    midi = export(part(GROWING, program=FLUTE), part("G4:4", program=FLUTE), *others, mode=mode)
    steady = [note for note in listen(midi) if note.track > 1]
    assert {loudness(midi, note, at) for note in steady for at in (0, 2, 3.9)} == {80}


def test_each_file_of_a_split_has_its_own_swell():
    files = to_midi(score(part("C4:4", "A", FLUTE), part(GROWING, "B", FLUTE)), split=True)
    assert [bool(controls(midi, 11)) for midi in files.values()] == [False, True]
