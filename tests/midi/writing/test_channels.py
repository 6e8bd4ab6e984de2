import random

import pytest

from ooloi_music21 import OoloiWarning
from ooloi_music21.errors import gather_warnings
from ooloi_music21.midi.performance import Control, Patch, Performance, TimedNote, Track
from ooloi_music21.midi.writing.export import performance_file
from tests.playback.support import export, listen, part, pitches, play, spans, timed

MODES = ["bend", "mpe", "mts"]
pytestmark = pytest.mark.filterwarnings("error")


def cluster(count):
    return " &".join(f"C4+{4 * step}" for step in range(count))


@pytest.mark.parametrize("mode", MODES)
def test_a_chord_of_three_offsets(mode):
    assert pitches(play("C4 &E4-14 &G4+2", mode=mode)) == [60, 63.86, 67.02]


@pytest.mark.parametrize("mode", MODES)
def test_24_parts_of_which_half_play_quarter_tones(mode):
    names = [f"{'CDEFGA'[n % 6]}{2 + n // 6}{'+50' * (n % 2)}" for n in range(24)]
    parts = [part(f"{name} {name}", program=41 + n // 8) for n, name in enumerate(names)]
    notes = play(*parts, mode=mode)
    wanted = [36 + 12 * (n // 6) + (0, 2, 4, 5, 7, 9)[n % 6] + n % 2 / 2 for n in range(24)]
    assert pitches(notes) == wanted * 2
    assert [note.program for note in notes] == [40 + n // 8 for n in range(24)] * 2
    assert {note.port for note in notes} == {0} and 9 not in {note.channel for note in notes}


def test_a_note_is_bent_from_its_written_key_while_channels_allow():
    assert [note.key for note in play("C4+50 E4-50 G4+75")] == [60, 64, 67]
    notes = play(*(part("C4+50 &E4-50", program=number) for number in range(1, 11)))
    assert {(note.key, note.pitch, note.port) for note in notes} == {(60, 60.5, 0), (63, 63.5, 0)}


def test_a_small_ensemble_has_a_channel_a_part_in_score_order():
    notes = play(part("r C5", program=41), part("E4 r", program=41), part("C3 C3", program=43))
    assert {(note.track, note.channel) for note in notes} == {(1, 0), (2, 1), (3, 2)}


def test_idle_channels_are_used_again_and_a_fading_note_keeps_its_bend():
    notes = play(" ".join(f"C4+{cents}:1/4" for cents in range(40)))
    assert pitches(notes) == [round(60 + cents / 100, 2) for cents in range(40)]
    for index, note in enumerate(notes):
        assert note.channel not in {other.channel for other in notes[index + 1 : index + 5]}


@pytest.mark.parametrize("mode", MODES)
def test_no_note_ends_another_on_its_key(mode):
    assert sorted(spans(play("C4:4 <:3 C4", mode=mode))) == [(0, 4), (1, 2)]


def test_with_no_channel_to_spare_a_unison_is_struck_again_and_held_for_both():
    others = [part("C6:4", program=number) for number in range(2, 16)]
    notes = [note for note in play("C4:4", "r C4 r:2", *others) if note.key == 60]
    assert [note.start for note in notes] == [0, 1]
    assert 0.999 < notes[0].end <= 1 and notes[1].end == 4


def test_beyond_15_bends_come_ports_and_a_warning():
    assert {note.port for note in play(cluster(15))} == {0}
    with pytest.warns(OoloiWarning, match="2 MIDI ports.*--mode mts"):
        notes = play(cluster(16), "r")
    assert pitches(notes) == [round(60 + 0.04 * step, 2) for step in range(16)]


def test_the_second_port_is_used_only_while_it_is_needed():
    with pytest.warns(OoloiWarning, match="at quarter 1, 16 different"):
        notes = play(f"{cluster(16)} r C4+60 C4+56")
    assert [note.start for note in notes if note.port] == [0]


def test_mts_needs_no_ports_for_a_cluster():
    notes = play(cluster(25), mode="mts")
    assert pitches(notes) == [round(60 + 0.04 * step, 2) for step in range(25)]


def test_a_player_that_merges_ports_still_starts_each_note_on_its_instrument():
    with pytest.warns(OoloiWarning, match="--split"):
        midi = export(*(part("C4 D4 E4", program=number) for number in range(1, 21)))
    assert all(note.program == note.track - 1 for note in listen(midi, strict=False))
    assert len(listen(midi)) == 60


def test_parts_are_centred_to_avoid_a_second_port():
    parts = [
        part(
            f"{'CDEFG'[n % 5]}{2 + n // 5}",
            program=41,
            midi=f"<volume>{v}</volume><pan>{3 * n + 9}</pan>",
        )
        for n, v in enumerate([39.37] + [78.74] * 19)
    ]
    with pytest.warns(OoloiWarning, match="centred.*--split"):
        quiet, *rest = play(*parts)
    assert {(n.port, n.volume, n.pan) for n in (quiet, *rest)} == {(0, 100, 64)}
    assert {note.velocity for note in rest} == {2 * quiet.velocity}


def test_mpe_declares_its_zone_first_and_gives_each_note_a_member():
    midi = export("C4 &E4 &G4", mode="mpe")
    first = [(m.channel, m.control, m.value) for *_, m in timed(midi, "control_change")][:3]
    assert first == [(0, 101, 0), (0, 100, 6), (0, 6, 15)]
    channels = {note.channel for note in listen(midi)}
    assert len(channels) == 3 and not channels & {0, 9}


def test_mts_sends_no_bend():
    assert {m.pitch for *_, m in timed(export("C4+30 D4-20", mode="mts"), "pitchwheel")} == {0}


def random_performance(pick):
    patches = []
    for _ in range(pick.randint(1, 8)):
        ticks = sorted(pick.sample(range(0, 400, 10), 6)) if pick.random() < 0.3 else []
        pedal = tuple(Control(tick, 64, 127 * (1 - n % 2)) for n, tick in enumerate(ticks))
        mix = pick.choice([(100, 64), (100, 64), (80, 20)])
        patches.append(Patch(pick.randrange(4), 0, *mix, pick.random() < 0.15, pedal))
    patches = [patch._replace(controls=()) if patch.drums else patch for patch in patches]
    offsets = [0, *(pick.uniform(-50, 50) for _ in range(pick.choice([0, 1, 3, 30])))]
    sounds = []
    for _ in range(pick.choice([20, 200])):
        start, track = pick.randrange(0, 400, 10), pick.randrange(len(patches))
        cents = 100 * pick.randint(58, 64) + (0 if patches[track].drums else pick.choice(offsets))
        sounds.append(
            TimedNote(start, track, start + pick.choice([10, 10, 20, 80]), cents, 80, track)
        )
    return Performance("test", 10, Track(""), [Track("")] * len(patches), patches, sounds)


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("seed", range(60))
def test_every_sound_is_heard_in_tune_and_in_full(seed, mode):
    performance = random_performance(random.Random(seed))
    with gather_warnings() as warnings:
        midi = performance_file(performance, mode)
    notes = listen(midi)
    assert any("ports" in text for text in warnings) == any(note.port for note in notes)
    assert len(notes) <= len(performance.notes)
    for sound in performance.notes:
        patch = performance.patches[sound.patch]
        same = [
            note
            for note in notes
            if abs(100 * note.pitch - sound.cents) < 0.5
            and (note.channel == 9 if patch.drums else note.program == patch.program)
            and (patch.drums or warnings or (note.volume, note.pan) == patch[2:4])
            and patch.drums == (note.channel == 9)
        ]
        assert any(10 * note.start == sound.start for note in same)
        down = [control.value for control in patch.controls if control.tick < sound.end]
        lifts = [control.tick for control in patch.controls if control.tick >= sound.end]
        until = lifts[0] if down and down[-1] else sound.end
        for tick in range(sound.start + 5, until, 10):
            assert any(10 * note.start < tick < 10 * note.release for note in same)
    pedalled = {patch.program for patch in performance.patches if patch.controls}
    assert all(note.release == note.end for note in notes if note.program not in pedalled)
