from fractions import Fraction

import pytest
from mido import Message

from ooloi_music21 import OoloiError, OoloiWarning, pitches
from ooloi_music21.adapters.mido_objects import from_mido, read_midi
from ooloi_music21.midi.file import parse
from ooloi_music21.midi.reading.tracks import list_notes
from tests.midi.support import (
    END,
    bend,
    control,
    melody,
    meta,
    metre,
    midi,
    named,
    note,
    program,
    raw_file,
    rpn,
    signature,
    sysex,
    tune,
)

GM_ON = sysex(0x7E, 0x7F, 9, 1)
FLAT_E = [64] * 4 + [14] + [64] * 7  # a scale with its E 50 cents low
NRPN = control(99, 0) + control(98, 0)
DUMP = [byte for key in range(128) for byte in (key, 32 * (key == 64), 0)]


@pytest.mark.parametrize(
    ("before", "wanted"),
    [
        pytest.param(bend(2048), "E4+50", id="two semitones by default"),
        pytest.param(bend(-8192), "D4", id="fully down"),
        pytest.param(bend(8191), "F#4", id="fully up"),
        pytest.param(bend(-6144), "D4+50", id="cents past 99 carry"),
        pytest.param(rpn(0, 24) + bend(-102), "E4-30", id="a range of 24"),
        pytest.param(bend(-102) + rpn(0, 24), "E4-30", id="the range after the bend"),
        pytest.param(rpn(0, 1, 50) + bend(4096), "E4+75", id="the range's cents byte"),
        pytest.param(rpn(0, 2) + control(6, 12) + bend(2048), "E4+50", id="data after null"),
        pytest.param(rpn(0)[:2] + NRPN + control(6, 12) + bend(2048), "E4+50", id="NRPN data"),
        pytest.param(rpn(0, 12, channel=1) + bend(2048), "E4+50", id="another channel's range"),
        pytest.param(rpn(1, 80, 0), "E4+25", id="fine tuning"),
        pytest.param(rpn(2, 62) + bend(410), "D4+10", id="coarse tuning"),
        pytest.param(bend(2048) + control(121, 0), "E4", id="reset all controllers"),
        pytest.param(rpn(0, 4) + control(121, 0) + bend(1024), "E4+50", id="which keeps ranges"),
        pytest.param(rpn(0, 4) + GM_ON + bend(1024), "E4+25", id="General MIDI on"),
        pytest.param(sysex(0x7F, 0x7F, 4, 3, 0, 48), "E4-25", id="master fine tuning"),
        pytest.param(sysex(0x7F, 0x7F, 4, 4, 0, 65), "F4", id="master coarse tuning"),
        pytest.param(rpn(3, 0) + tune(64, 63, 14090), "E4-14", id="MTS"),
        pytest.param(rpn(3, 0) + tune(64, 64, 4096) + bend(410), "E4+35", id="MTS and a bend"),
        pytest.param(rpn(3, 1) + tune(64, 64, 4096), "E4", id="another tuning program"),
        pytest.param(rpn(3, 0, channel=1) + tune(64, 64, 4096), "E4", id="selected elsewhere"),
        pytest.param(rpn(3, 0) + tune(64, 127, 16383), "E4", id="MTS no change"),
        pytest.param(
            rpn(4, 2) + rpn(3, 5) + sysex(0x7E, 0, 8, 7, 2, 5, 1, 64, 64, 64, 0),
            "E4+50",
            id="MTS with a bank",
        ),
        pytest.param(
            rpn(3, 0) + sysex(0x7E, 0, 8, 1, 0, *b"n" * 16, *DUMP, 0), "E4+25", id="bulk dump"
        ),
        pytest.param(sysex(0x7E, 0x7F, 8, 8, 0, 0, 1, *FLAT_E), "E4-50", id="octave tuning"),
        pytest.param(sysex(0x7E, 0x7F, 8, 8, 0, 0, 2, *FLAT_E), "E4", id="for another channel"),
        pytest.param(sysex(0x7F, 0x7F, 8, 9, 0, 0, 1, *[80, 0] * 12), "E4+25", id="in two bytes"),
        pytest.param(
            sysex(0x41, 16, 0x42, 0x12, 0x40, 0x11, 0x40, *FLAT_E, 0), "E4-50", id="GS scale"
        ),
        pytest.param(sysex(0x43, 16, 0x4C, 8, 0, 0x45, 14), "E4-50", id="XG scale"),
    ],
)
def test_what_key_64_sounds_as(before, wanted):
    assert pitches(midi(before + note(64))) == [wanted]


def test_a_bend_counts_at_the_note_on_tick_from_any_track_but_not_later():
    assert pitches(midi(melody([60, 62]), bend(2048) + bend(0, 0.5) + bend(-410, 1))) == [
        "C4+50",
        "D4-10",
    ]


def test_ports_have_their_own_bends():
    tracks = meta("midi_port", port=1) + bend(2048) + note(60), note(62)
    assert pitches(midi(*tracks)) == ["C4+50", "D4"]


def test_the_sequences_of_a_type_2_file_do_not_bend_each_other():
    assert pitches(midi(bend(2048) + note(60), note(62), kind=2)) == ["C4+50", "D4"]


@pytest.mark.parametrize(("manager", "member", "outside"), [(0, 9, 12), (15, 9, 2)])
def test_an_mpe_zone(manager, member, outside):
    events = rpn(6, 10, channel=manager) + bend(410, 0, manager)
    for channel in (member, outside):
        events += bend(64, 0, channel) + note(60, channel=channel)
    # 64 units are 37.5 cents of 48 semitones, and 1.6 of two; the manager adds 10 to its members.
    assert pitches(midi(events)) == ["C4+48", "C4+2"]


def test_members_of_a_zone_share_a_range():
    events = rpn(6, 4) + rpn(0, 12, channel=1) + bend(341, 0, 2) + note(60, channel=2)
    assert pitches(midi(events)) == ["C4+50"]


def test_a_tuning_that_no_channel_selects_is_applied_with_a_warning():
    with pytest.warns(OoloiWarning, match="RPN 3"):
        assert pitches(midi(tune(60, 60, 8192) + note(60))) == ["C4+50"]


def test_a_tuning_in_two_packets():
    select = b"\0\xb0\x65\0\0\x64\3\0\6\0"
    packets = b"\0\xf0\5\x7f\x7f\x08\2\0" + b"\1\xf7\6\1\x3c\x3c\x40\0\xf7"
    assert pitches(read_midi(raw_file(select + packets + b"\0\x90\x3c\x50" + END), "a")) == [
        "C4+50"
    ]


@pytest.mark.parametrize(
    ("before", "wanted"),
    [
        pytest.param([], ["D2"], id="channel 10"),
        pytest.param(sysex(0x41, 16, 0x42, 0x12, 0x40, 0x1A, 0x15, 2, 15), [], id="GS second kit"),
        pytest.param(control(0, 120, 0, 10) + program(0, 0, 10), [], id="General MIDI 2"),
        pytest.param(control(0, 127, 0, 10) + program(0, 0, 10), ["D2"], id="bank 127 without XG"),
        pytest.param(
            sysex(0x43, 16, 0x4C, 0, 0, 0x7E, 0) + control(0, 127, 0, 10) + program(0, 0, 10),
            [],
            id="XG",
        ),
    ],
)
def test_drums_are_left_out(before, wanted):
    assert pitches(midi(before + note(36, channel=9) + note(38, channel=10))) == wanted


def test_silent_note_ons_and_overlapping_and_unended_notes():
    events = [(at, Message("note_on", note=key, velocity=v)) for at, key, v in [
        (0, 60, 80), (1, 60, 80), (2, 60, 0), (3, 60, 0), (4, 61, 0), (5, 62, 80),
    ]]  # fmt: skip
    assert pitches(midi(events)) == ["C4", "C4", "D4"]


def test_order_measures_and_beats():
    file = midi(
        metre(3, 4) + metre(6, 8, at=6) + metre(2, 4, at=10),
        named("Oboe\0 ") + note(72, 4.5) + note(74, 9) + note(76, 10.5),
        note(50),
    )
    assert [listed[:4] for listed in list_notes(from_mido(file))] == [
        ("Oboe", "2", Fraction(5, 2), "C5"),
        ("Oboe", "4", 1, "D5"),
        ("Oboe", "5", Fraction(3, 2), "E5"),
        ("3", "1", 1, "D3"),
    ]


def test_a_pickup_is_measure_0():
    file = midi(metre(1, 4) + metre(4, 4, at=1) + melody([67, 72]))
    assert [listed.measure for listed in list_notes(from_mido(file))] == ["0", "1"]


def test_smpte_time_follows_the_tempo():
    # 1,000 ticks a second at 60 a minute: tick 5,000 is the sixth quarter note.
    track = b"\0\xff\x51\3\x0f\x42\x40" + b"\xa7\x08\x90\x3c\x50" + END
    (listed,) = list_notes(parse(raw_file(track, division=-25 * 256 + 40), "a"))
    assert (listed.measure, listed.beat) == ("2", 2)


def test_spelling_follows_each_tracks_signature():
    file = midi(
        signature("E") + signature("Fm", at=2),
        note(68) + bend(-410, 2) + note(68, 2),
        signature("Gb") + note(59, channel=1),
    )
    assert [listed.pitch for listed in list_notes(from_mido(file), spelt=True)] == [
        "G#4",
        "Ab4-10",
        "Cb4",
    ]


def test_a_part_is_a_track_or_a_channel():
    file = midi(named("Band") + note(60) + note(40, channel=2), kind=0)
    assert [listed.pitch for listed in list_notes(from_mido(file), "Channel 3")] == ["E2"]
    assert (
        len(list_notes(from_mido(file), "band"))
        == len(list_notes(from_mido(file), ["ch1", "ch3"]))
        == 2
    )
    with pytest.raises(OoloiError, match="no part 'ch2'.*ch1, ch3"):
        list_notes(from_mido(file), "ch2")
