import random

import pytest
from mido import Message

from ooloi_music21 import OoloiError, OoloiWarning, load, pitches, to_midi
from ooloi_music21.adapters.mido_objects import from_mido, read_midi
from ooloi_music21.api.midi import midi_files
from ooloi_music21.errors import gather_warnings
from ooloi_music21.midi.reading.midi_notes import read_notes
from tests.midi.support import (
    bend,
    control,
    melody,
    meta,
    metre,
    midi,
    named,
    note,
    program,
    random_file,
    rpn,
    signature,
    sysex,
    timed,
    tune,
)
from tests.support import CORPUS

MODES = pytest.mark.parametrize("mode", ["bend", "mpe", "mts"])


def retune(file, **options):
    ((name, data),) = midi_files(file, **options)
    assert name == ""
    return read_midi(data, "retuned.mid")


def notes_of(file):
    return read_notes(from_mido(file), glides=True)


@MODES
def test_g_sharp_is_not_a_flat_in_19_edo(judge, tmp_path, mode):
    file = midi(signature("E") + signature("Ab", at=1), note(68) + note(69, 0, 2) + note(68, 1))
    to_midi(file, mode=mode, tuning="19-edo").save(tmp_path / "a.mid")
    sounds = judge.play(tmp_path / "a.mid")
    wanted = [69 - 24 / 19, 69 - 12 / 19, 69]
    assert sorted(sound.pitch for sound in sounds) == pytest.approx(wanted, abs=0.005)
    assert all(sound.end is not None and not sound.rebent for sound in sounds)


@MODES
def test_a4_lowers_every_note_and_own_cents_add(mode):
    file = midi(note(69) + bend(2048, 0, 1) + note(60, channel=1) + note(38, channel=9))
    found = sorted((n.cents, n.drum) for n in notes_of(retune(file, mode=mode, a4=415)))
    assert [cents for cents, _ in found] == pytest.approx([3800, 5948.73, 6798.73], abs=0.3)
    assert [drum for _, drum in found] == [True, False, False]


def test_cents_convert_between_bend_and_mts():
    tuned = retune(midi(bend(1229) + note(60)), mode="mts")
    assert pitches(tuned) == ["C4+30"]
    assert not any(message.pitch for _, message in timed(tuned, "pitchwheel"))
    bent = retune(midi(rpn(3, 0) + tune(60, 60, 4915) + note(60)))
    assert pitches(bent) == ["C4+30"] and not timed(bent, "sysex")


@MODES
def test_each_new_channel_gets_the_controls_at_their_ticks(mode):
    controls = control(0, 1) + program(48) + control(7, 90) + control(11, 70, at=1.5)
    controls += [(1.25, Message("aftertouch", value=33))]
    touch = [(1.5, Message("polytouch", note=64, value=9))]
    file = midi(signature("C") + controls + note(60, 1) + note(64, 1) + touch)
    result = retune(file, mode=mode, tuning="pythagorean")
    for played in notes_of(result):
        sent = timed(result, "control_change", "program_change", "aftertouch")
        own = [
            (at, m.bytes()[0] >> 4, *m.bytes()[1:]) for at, m in sent if m.channel == played.channel
        ]
        for wanted in [
            (0, 11, 0, 1),
            (0, 12, 48),
            (0, 11, 7, 90),
            (600, 13, 33),
            (720, 11, 11, 70),
        ]:
            assert wanted in own
    ((tick, pressed),) = timed(result, "polytouch")
    assert (tick, pressed.channel) == (
        720,
        next(n.channel for n in notes_of(result) if n.key == 64),
    )
    assert {message.velocity for _, message in timed(result, "note_off")} == {30}


def test_metas_and_drums_stay_and_nothing_is_set_before_a_reset():
    conductor = named("Title") + meta("set_tempo", 3, tempo=400000) + meta("marker", 2, text="B♭")
    drums = program(25, 0, 9) + note(36, 1, 0.25, 9) + sysex(0x7E, 0x7F, 9, 1, at=0.5)
    file = midi(conductor, named("Lead") + meta("lyrics", 1, text="la") + note(69, 1), drums)
    result = retune(file, a4=432)
    kinds = ("track_name", "set_tempo", "marker", "lyrics", "sysex")

    def kept(file):
        return [(tick, message.copy(time=0)) for tick, message in timed(file, *kinds)]

    assert kept(result) == kept(file)
    assert pitches(result) == ["A4-32"]
    assert [m.bytes() for m in result.tracks[2][:3]] == [[0xC9, 25], [0x99, 36, 80], [0x89, 36, 30]]


@MODES
def test_a_glide_keeps_its_shape_however_wide(mode):
    glide = rpn(0, 12) + bend(4096, 0.5) + bend(-8192, 1)
    (played,) = notes_of(retune(midi(glide + note(69, 0, 2)), mode=mode, a4=432))
    curve = [played.offset, *(cents for _, cents in played.glide)]
    assert [tick for tick, _ in played.glide] == [240, 480]
    assert curve == pytest.approx([-31.77, 568.23, -1231.77], abs=0.3)


@MODES
@pytest.mark.parametrize("seed", range(25))
def test_any_random_file_keeps_its_performance(mode, seed):
    file = random_file(random.Random(seed))
    with gather_warnings():
        result = retune(file, mode=mode, a4=415)

    def ordered(file):
        return sorted(notes_of(file), key=lambda n: (n.start, n.drum, n.cents))

    for old, new in zip(ordered(file), ordered(result), strict=True):
        assert (new.start, new.drum, new.program) == (old.start, old.drum, old.program)
        assert 0 <= old.end - new.end <= 1
        if not old.drum:
            assert new.cents == pytest.approx(old.cents - 101.27, abs=0.5)
            last = [100 * n.key + (n.glide[-1][1] if n.glide else n.offset) for n in (old, new)]
            assert last[1] == pytest.approx(last[0] - 101.27, abs=0.5)


def test_parts_that_take_turns_fit_16_channels():
    chord = (60, 62, 64, 65)  # four bends
    tracks = [
        program(c, 0, c) + [event for key in chord for event in note(key, 4 * c, 1, c)]
        for c in range(9)
    ]
    result = retune(midi(signature("C"), *tracks), tuning="19-edo")
    assert not timed(result, "midi_port")
    assert [played.program for played in notes_of(result)] == sorted([*range(9)] * 4)


def test_what_16_channels_cannot_hold_goes_to_ports_with_a_warning():
    tracks = [program(c, 0, c) + note(60, channel=c) + note(69, channel=c) for c in range(9)]
    with pytest.warns(OoloiWarning, match="ports.*--split"):
        result = retune(midi(signature("C"), *tracks), tuning="19-edo")
    assert sorted(pitches(result)) == ["A4"] * 9 + ["C4+16"] * 9


@pytest.mark.parametrize("kind", [0, 1])
def test_split_gives_each_part_the_tempo_and_only_its_own_notes(kind):
    conductor = meta("set_tempo", tempo=400000) + metre(3, 4) + signature("D")
    parts = named("Oboe") + program(68) + note(69), note(36, channel=9)
    file = midi(conductor, *parts) if kind else midi(conductor + sum(parts, []), kind=0)
    files = midi_files(file, split=True, a4=432)
    assert [name for name, _ in files] == ["Oboe" if kind else "Part 1", "Part 2"]
    for (name, data), wanted in zip(files, (69, 36), strict=True):
        part = read_midi(data, name)
        assert [played.key for played in notes_of(part)] == [wanted]
        assert len(timed(part, "set_tempo", "time_signature", "key_signature")) == 3


def test_a_key_that_the_mapping_leaves_out_is_reported(tmp_path):
    (tmp_path / "a.kbm").write_text("2\n0\n127\n60\n60\n261.6255653\n2\n0\nx\n")
    with pytest.warns(OoloiWarning, match="C#4 is left out"):
        result = retune(
            midi(signature("C") + melody([60, 61, 62])), tuning="12-edo", kbm=tmp_path / "a.kbm"
        )
    assert pitches(result) == ["C4", "D4"]


def test_a_guessed_spelling_is_reported():
    with pytest.warns(OoloiWarning, match="no key signature.*C major"):
        midi_files(midi(melody([60, 64, 67])), tuning="31-edo")


def test_a_note_tuned_off_the_keyboard_is_refused():
    with pytest.raises(OoloiError, match="outside MIDI's 0 to 127"):
        midi_files(midi(note(127)), a4=880)


@pytest.mark.parametrize("source", ["bend", "mpe", "mts"])
@MODES
def test_our_own_export_goes_from_any_mode_to_any_other(source, mode):
    exported = to_midi(load(CORPUS / "quarter-tones.musicxml"), mode=source)

    def sounds(file):
        return sorted((n.track, n.start, round(n.cents), n.program) for n in notes_of(file))

    assert sounds(retune(exported, mode=mode)) == sounds(exported)
