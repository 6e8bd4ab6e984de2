import random
from functools import reduce
from operator import xor

import pytest
from mido import Message

from ooloi_music21 import (
    OoloiError,
    OoloiWarning,
    get_instrument,
    make_transposer,
    pitches,
    to_concert,
    to_written,
    transpose,
)
from ooloi_music21.adapters.mido_objects import from_mido, midi_bytes, read_midi
from ooloi_music21.errors import gather_warnings
from ooloi_music21.midi.reading.midi_notes import read_notes
from ooloi_music21.midi.reading.track_keys import opening_key
from ooloi_music21.midi.reading.tracks import select_parts
from ooloi_music21.notation.keys import Key
from tests.midi.support import (
    END,
    bend,
    control,
    melody,
    meta,
    midi,
    named,
    note,
    program,
    random_file,
    raw_file,
    rpn,
    saved,
    signature,
    sysex,
    timed,
    tune,
)

pytestmark = pytest.mark.filterwarnings("error::ooloi_music21.OoloiWarning")

UP_A_TONE = make_transposer(interval="M2+")
CLARINET = {"Clarinet": get_instrument("clarinet-bb")}
DUMP = [byte for key in range(128) for byte in (key, key % 12, 0)]
SCALE = range(50, 62)


def by_cents(cents):
    return make_transposer(interval="P1", cents=cents)


def first_key(file, part=None):
    data = from_mido(file)
    return opening_key(data, select_parts(data, part))


def keys_of(file):
    return [message.key for _, message in timed(file, "key_signature")]


def test_keys_move_and_drums_and_the_input_stay():
    touch = [(0.5, Message("polytouch", note=60, value=9))]
    file = midi(named("B♭") + note(60) + touch + control(84, 55) + note(36, channel=9))
    before = midi_bytes(file)
    moved = transpose(file, UP_A_TONE)
    assert [m.note for _, m in timed(moved, "note_on", "polytouch", "note_off")] == [
        62,
        36,
        62,
        62,
        36,
    ]
    assert timed(moved, "control_change")[0][1].value == 57
    assert read_midi(saved(moved), "a").tracks[0].name == "B♭"
    moved.tracks[0][-1].time = 7
    assert midi_bytes(file) == before


@pytest.mark.parametrize(
    ("key", "move", "policy", "wanted"),
    [
        ("C", {"interval": "m3+"}, "playable", "Eb"),
        ("Am", {"interval": "M2-"}, "playable", "Gm"),
        ("B", {"interval": "M3+"}, "playable", "Eb"),
        ("B", {"interval": "M2+"}, "playable", "C#"),
        ("B", {"interval": "M2+"}, "simplest", "Db"),
        ("B", {"interval": "M2+"}, "keep", "B"),
        ("C", {"chromatic": 1}, "playable", "Db"),
        ("E", {"chromatic": -1}, "playable", "Eb"),
        ("Db", {"chromatic": -2}, "playable", "B"),
        ("C#", {"chromatic": 12}, "playable", "C#"),
    ],
)
def test_key_signatures(key, move, policy, wanted):
    file = midi(signature(key), note(60))
    assert keys_of(transpose(file, make_transposer(**move), keys=policy)) == [wanted]


def test_midi_cannot_hold_every_exact_key():
    with pytest.warns(OoloiWarning, match="no signature for D# major.*Eb major"):
        moved = transpose(
            midi(signature("B") + note(60)), make_transposer(interval="M3+"), keys="exact"
        )
    assert keys_of(moved) == ["Eb"]


@pytest.mark.parametrize(
    "move", [{"interval": "m3+"}, {"chromatic": -5}, {"interval": "M2-", "cents": 37}]
)
def test_up_and_back_restores_every_event_and_tick(move):
    tuned = sysex(0x7E, 0, 8, 1, 0, *b"n" * 16, *DUMP, 5) + tune(127, 127, 9) + rpn(3, 0)
    tuned += sysex(0x7E, 0x7F, 8, 8, 0, 0, 1, *SCALE) + sysex(0x43, 16, 0x4C, 8, 0, 0x4B, 14)
    tuned += sysex(0x41, 16, 0x42, 0x12, 0x40, 0x11, 0x40, *SCALE, 3)
    gliding = bend(0, 0, 1) + rpn(0, 12, channel=1) + note(70, 1, 2, 1) + bend(700, 2, 1)
    stray = [(5, Message("note_off", note=127))]
    built = midi(signature("Eb") + tuned + melody([60, 64]) + stray, gliding + note(38, channel=9))
    odd = b"\x10\xff\x60\1\xfe\x10\xff\x59\2\x09\0\0\xff\3\2\xe9\xff\x05\x92\x30\x40\7\x30\0" + END
    data = bytearray(midi_bytes(built) + raw_file(odd)[14:])
    data[11] = 3
    there = make_transposer(**move)
    with pytest.warns(OoloiWarning, match="9 sharps"):
        moved = transpose(read_midi(bytes(data), "a.mid"), there)
        assert pitches(moved) != pitches(read_midi(bytes(data), "a.mid"))
        assert saved(transpose(read_midi(saved(moved), "b.mid"), there.inverse())) == data


@pytest.mark.parametrize(
    "tuning",
    [
        rpn(3, 0) + tune(64, 63, 8192),
        sysex(0x7E, 0x7F, 8, 8, 0, 0, 1, *[64] * 4, 14, *[64] * 7),
        sysex(0x41, 16, 0x42, 0x12, 0x40, 0x11, 0x44, 14, 0x5D),
        sysex(0x43, 16, 0x4C, 8, 0, 0x45, 14),
    ],
)
def test_a_tuning_moves_with_its_keys(tuning):
    moved = transpose(midi(tuning + melody([62, 64])), UP_A_TONE)
    assert pitches(moved) == ["E4", "F#4-50"]
    assert not timed(moved, "pitchwheel")


def test_checksums_stay_correct():
    gs = (0x40, 0x11, 0x44, 14)
    dump = [0x7E, 0, 8, 1, 0, *b"n" * 16, *DUMP]
    parity = reduce(xor, dump)
    events = sysex(0x41, 16, 0x42, 0x12, *gs, -sum(gs) % 128) + sysex(*dump, parity) + rpn(3, 0)
    (_, roland), (_, bulk) = timed(transpose(midi(events + note(60)), UP_A_TONE), "sysex")
    assert roland.data[6] == 0x46 and sum(roland.data[4:]) % 128 == 0
    assert bulk.data[:-1] != tuple(dump) and reduce(xor, bulk.data) == 0


@pytest.mark.parametrize(
    ("events", "cents", "wanted"),
    [
        (note(60), 50, ["C4+50"]),
        (note(60), -250, ["A#3-50"]),
        (rpn(0, 24) + bend(-102) + note(64), 30, ["E4"]),
        (note(60) + control(121, 0, at=2) + note(62, 3), -14, ["C4-14", "D4-14"]),
        (note(60) + sysex(0x7E, 0x7F, 9, 1, at=2) + note(62, 3), 9, ["C4+9", "D4+9"]),
        (rpn(6, 15) + bend(-51, 0, 9) + note(60, channel=9), 5, ["C4-25"]),
    ],
)
def test_cents(events, cents, wanted):
    assert pitches(transpose(midi(events), by_cents(cents))) == wanted


def test_a_glide_stays_a_glide():
    steps = [event for step in range(5) for event in bend(1000 * step, step / 4)]
    moved = transpose(midi(steps + note(60, 0, 2)), by_cents(50))
    assert [(tick, message.pitch) for tick, message in timed(moved, "pitchwheel")] == [
        (120 * step, 1000 * step + 2048) for step in range(5)
    ]


@pytest.mark.parametrize("declared", [[], rpn(0, 2, 0)])
def test_a_bend_pushed_past_its_range_widens_it(judge, tmp_path, declared):
    file = midi(declared + bend(8191) + note(60) + bend(-8192, 1) + note(60, 1))
    with pytest.warns(OoloiWarning, match="range of channel 1 was widened"):
        transpose(file, by_cents(50)).save(tmp_path / "a.mid")
    sounds = judge.play(tmp_path / "a.mid")
    assert [sound.pitch for sound in sounds] == pytest.approx([62.5, 58.5], abs=0.001)


def test_a_note_pushed_off_the_keyboard_is_named():
    with pytest.raises(OoloiError, match=r'track 1 "Piccolo", measure 3: F#9 \(key 126\).*128'):
        transpose(midi(named("Piccolo") + note(126, 8)), UP_A_TONE)


def test_one_part_moves_with_its_own_signature_only():
    file = midi(signature("C"), named("A") + signature("C") + note(60), named("B") + note(48))
    moved = transpose(file, UP_A_TONE, part="a")
    assert (pitches(moved), keys_of(moved)) == (["D4", "C3"], ["C", "D"])


def test_a_part_takes_its_cents_to_a_channel_of_its_own():
    file = midi(program(40) + control(7, 90, at=0.5) + note(60), named("B") + note(64))
    moved = transpose(file, by_cents(50), part="B")
    assert pitches(moved) == ["C4", "E4+50"]
    assert moved.tracks[0] == file.tracks[0]
    copied = timed(moved, "program_change", "control_change")
    assert [(tick, m.bytes()) for tick, m in copied if m.channel == 1] == [
        (0, [0xC1, 40]),
        (240, [0xB1, 7, 90]),
    ]


def test_a_moved_note_never_lands_on_a_held_key_of_its_channel():
    moved = transpose(midi(note(62, 0, 4), note(60, 1)), UP_A_TONE, part="2")
    assert [(n.key, n.channel, n.end) for n in read_notes(from_mido(moved))] == [
        (62, 0, 1920),
        (62, 1, 960),
    ]


def test_a_part_that_shares_a_tuning_takes_it_along():
    file = midi(rpn(3, 0) + tune(60, 60, 8192) + melody([60, 62]), melody([62, 60]))
    with pytest.warns(OoloiWarning, match="channels were reassigned"):
        moved = transpose(file, UP_A_TONE, part="2")
    assert [round(n.cents) for n in read_notes(from_mido(moved))] == [6050, 6200, 6400, 6250]


def test_cents_for_one_part_when_no_channel_is_free():
    others = [event for channel in range(1, 16) for event in note(50, 4, 1, channel)]
    with pytest.warns(OoloiWarning, match="channels were reassigned"):
        moved = transpose(midi(note(60) + others, note(64)), by_cents(20), part="2")
    assert (pitches(moved)[0], set(pitches(moved)[1:-1]), pitches(moved)[-1]) == (
        "C4",
        {"D3"},
        "E4+20",
    )


@pytest.mark.parametrize("seed", range(60))
def test_any_part_of_any_random_file_moves_alone(judge, tmp_path, seed):
    pick = random.Random(seed)
    file, part = random_file(pick), pick.choice([None, "1"])
    semitones, cents = pick.randint(-7, 7), pick.choice([0, 0, 13, -50, 99, 170])
    with gather_warnings():
        moved = transpose(file, make_transposer(chromatic=semitones, cents=cents), part=part)
    file.save(tmp_path / "a.mid")
    moved.save(tmp_path / "b.mid")
    before, after = judge.play(tmp_path / "a.mid"), judge.play(tmp_path / "b.mid")
    tracks = [n.track for n in sorted(read_notes(from_mido(file)), key=lambda note: note.start)]
    for track, old, new in zip(tracks, before, after, strict=True):
        moves = old.channel != 9 and (part is None or track == 0)
        assert new.pitch - old.pitch == pytest.approx(moves * (semitones + cents / 100), abs=0.005)
        assert (new.onset, new.end, new.program) == (old.onset, old.end, old.program)


def test_written_and_concert():
    flute, clarinet = signature("Eb") + note(75), signature("Eb") + note(63, channel=1)
    file = midi(named("Flute") + flute, named("Clarinet") + clarinet)
    written = to_written(file, instrument={"Clarinet": "clarinet-bb"})
    assert (pitches(written), keys_of(written)) == (["D#5", "F4"], ["Eb", "F"])
    assert to_concert(written, instrument={"2": "clarinet-bb"}).tracks == file.tracks


def test_a_written_key_has_at_most_six_accidentals():
    assert keys_of(
        to_written(midi(named("Clarinet") + signature("B") + note(71)), instrument=CLARINET)
    ) == ["Db"]


def test_a_concert_part_joins_the_key_of_the_others():
    file = midi(signature("Db") + note(61), signature("E") + note(64, channel=1))
    assert keys_of(to_concert(file, instrument={"2": get_instrument("clarinet-a")})) == ["Db", "Db"]


def test_a_channel_of_a_type_0_file_is_a_part():
    file = midi(signature("C") + note(60) + note(60, channel=3), kind=0)
    written = to_written(file, instrument={"ch4": get_instrument("horn-f")})
    assert (pitches(written), keys_of(written), written.type) == (["C4", "G4"], ["C"], 0)


@pytest.mark.parametrize("convert", [to_concert, to_written])
def test_without_instruments_nothing_moves(convert):
    file = midi(named("Clarinet") + note(60))
    with pytest.warns(OoloiWarning, match="--instrument"):
        assert convert(file).tracks == file.tracks


def test_the_opening_key():
    file = midi(signature("Gm") + signature("G", at=4), note(67), signature("Am") + note(69))
    assert (first_key(file), first_key(file, "3")) == (
        Key(-2, "minor"),
        Key(0, "minor"),
    )
    assert keys_of(transpose(file, to_key="Fm")) == ["Fm", "Gm", "F"]


def test_the_key_is_estimated_where_the_file_gives_none_or_an_unfit_c_major():
    tune = melody([63, 65, 67, 68, 70, 72, 74, 75, 70, 67, 63] * 3) + meta("marker", text="A")
    with pytest.warns(OoloiWarning, match="no key signature.*Eb major"):
        assert first_key(midi(tune)) == Key(-3, "major")
    with pytest.warns(OoloiWarning, match="says C major.*Eb major"):
        assert first_key(midi(signature("C") + tune)) == Key(-3, "major")


def test_asking_to_move_only_drums_is_reported():
    file = midi(note(60), named("Kit") + note(36, channel=9))
    with pytest.warns(OoloiWarning, match="drums never move"):
        assert transpose(file, UP_A_TONE, part="Kit").tracks == file.tracks


def test_a_shared_key_is_reported_when_no_channel_is_free():
    others = [event for channel in range(1, 16) for event in note(50, 4, 1, channel)]
    file = midi(note(62, 0, 4) + others, note(60, 1))
    with pytest.warns(OoloiWarning, match="track 2, measure 1: D4 is now held by two parts"):
        assert transpose(file, UP_A_TONE, part="2").tracks[0] == file.tracks[0]


def test_an_instrument_with_no_part_named_is_for_the_only_part():
    horn = {"": get_instrument("horn-f")}
    assert pitches(to_written(midi(named("Title"), note(60)), instrument=horn)) == ["G4"]
    with pytest.raises(OoloiError, match='2 parts.*"Flute=horn-f"'):
        to_written(midi(named("Flute") + note(72), note(60, channel=1)), instrument=horn)
