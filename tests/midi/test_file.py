import copy
import io
import pickle
import struct

import mido
import pytest

from ooloi_music21 import OoloiError, OoloiWarning, load, pitches, save
from ooloi_music21.adapters.mido_objects import from_mido, midi_bytes, read_midi
from ooloi_music21.midi import file as midi_file
from ooloi_music21.midi.reading.tracks import named_tracks
from tests.midi.support import END, midi, named, note, raw_file, saved, timed

NOTE = b"\x00\x90\x3c\x50\x83\x60\x80\x3c\x40"
CLEAN = raw_file(NOTE + END)


def riff(data, before=b""):
    body = b"RMID" + before + b"data" + struct.pack("<L", len(data)) + data + b"LIST\0\0\0\0"
    return b"RIFF" + struct.pack("<L", len(body)) + body


def name_event(raw):
    return b"\x00\xff\x03" + bytes([len(raw)]) + raw


@pytest.mark.parametrize(
    "data",
    [
        pytest.param(riff(CLEAN), id="RIFF"),
        pytest.param(riff(CLEAN, b"DISP\3\0\0\0abc\0"), id="RIFF with an odd chunk first"),
        pytest.param(CLEAN + b"\x1a" * 50, id="trailing junk"),
        pytest.param(CLEAN[:14] + b"XFIH\0\0\0\x08MTrkMTrk" + CLEAN[14:], id="unknown chunk"),
        pytest.param(b"MThd\0\0\0\x08" + CLEAN[8:14] + b"\0\0" + CLEAN[14:], id="long header"),
        pytest.param(raw_file(NOTE), id="no end mark"),
        pytest.param(raw_file(NOTE + END + b"\0\0\0"), id="padded track"),
        pytest.param(CLEAN[:18] + b"\0\0\0\xff" + CLEAN[22:], id="overstated length"),
    ],
)
def test_files_as_they_are_really_saved_equal_the_clean_one(data):
    assert midi_bytes(read_midi(data, "a.mid")) == CLEAN


@pytest.mark.parametrize(
    "events",
    [
        pytest.param(b"\x83\x60\xff\x60\x02\x01\xfe", id="unknown meta"),
        pytest.param(b"\x83\x60\xff\x59\x02\x09\x00", id="nine sharps"),
        pytest.param(b"\x83\x60\xff\x59\x02\x00\xff", id="a mode that is neither"),
        pytest.param(b"\x83\x60\xff\x51\x01\x07", id="short tempo"),
        pytest.param(b"\x83\x60\xff\x21\x00", id="empty port"),
        pytest.param(b"\x83\x60\xff\x54\x05\xff\xff\xff\xff\xff", id="wild SMPTE offset"),
        pytest.param(b"\x00\xf0\x02\x43\x12\x83\x60\xf7\x02\x00\xf7", id="sysex in two packets"),
        pytest.param(b"\x83\x60\xf7\x01\xfa", id="escaped start"),
        pytest.param(b"\x83\x60\xf0\x03\x41\x90\xf7", id="sysex with a high byte"),
    ],
)
def test_odd_events_keep_their_bytes_and_their_time(events):
    data = raw_file(events + NOTE + END)
    file = read_midi(data, "odd.mid")
    assert [tick for tick, _ in timed(file, "note_on")] == [480]
    assert file.length == 1.0
    for twin in (file, copy.deepcopy(file), pickle.loads(pickle.dumps(file))):
        assert midi_bytes(twin) == saved(twin) == data


def test_running_status_outlasts_a_meta_event():
    data = raw_file(b"\x00\x90\x3c\x50\x00\xff\x01\x01a\x10\x3e\x50\x10\x3c\x00\x00\x3e\x00" + END)
    assert pitches(read_midi(data, "a.mid")) == ["C4", "D4"]


@pytest.mark.parametrize("kind", [0, 1, 2])
@pytest.mark.parametrize("division", [96, -25 * 256 + 40])
def test_type_and_division_are_kept(kind, division):
    data = raw_file(NOTE + END, kind=kind, division=division)
    file = read_midi(data, "ä b.mid")
    assert (file.type, file.ticks_per_beat, file.filename) == (kind, division, "ä b.mid")
    assert midi_bytes(file) == saved(file) == data


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Trompete in B♭", "utf-8"),
        ("Flöte", "latin-1"),
        ("Children’s choir", "cp1252"),
        ("フルート", "cp932"),
        ("Скрипка", "utf-16"),
        ("a\x81\xff", "latin-1"),
    ],
)
def test_text_is_read_and_written_back_byte_for_byte(text, encoding):
    data = raw_file(name_event(text.encode(encoding)) + END, name_event("É♯".encode()) + END)
    file = read_midi(data, "a.mid")
    assert [track.name for track in file.tracks] == [text, "É♯"]
    assert midi_bytes(file) == saved(file) == saved(pickle.loads(pickle.dumps(file))) == data
    file.tracks[0].name = "Horn in E♭"
    assert read_midi(saved(file), "a.mid").tracks[0].name == "Horn in E♭"


def test_a_file_built_in_code_may_name_a_track_in_any_script(tmp_path):
    save(midi(named("B♭") + note(60), named("Flöte")), tmp_path / "a.mid")
    assert named_tracks(from_mido(load(tmp_path / "a.mid"))) == [("1", "B♭"), ("2", "Flöte")]


def test_a_file_that_mido_loaded_is_read_and_written_as_it_was():
    data = raw_file(name_event("B♭".encode()) + NOTE + END)
    file = mido.MidiFile(file=io.BytesIO(data))
    assert named_tracks(from_mido(file)) == [("1", "B♭")]
    assert midi_bytes(file) == data


@pytest.mark.parametrize("wrap", [bytes, riff])
def test_every_truncation_is_refused_by_name(wrap):
    whole = wrap(raw_file(name_event(b"Oboe") + NOTE + END, NOTE + END))
    first, last = (4, len(whole)) if wrap is bytes else (12, len(whole) - 8)
    for size in range(first, last):
        with pytest.raises(OoloiError, match="cut.mid: .*truncated"):
            read_midi(whole[:size], "cut.mid")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "not a MusicXML or MIDI file"),
        (b"RIFF\0\0\0\0WAVEfmt ", "not a MusicXML or MIDI file"),
        (b"%PDF-1.7", "PDF"),
        (raw_file(END, kind=3), "header is damaged"),
        (raw_file(END, division=0), "header is damaged"),
        (raw_file(b"\x00\x3c\x50" + END), "track 1 is damaged"),
        (raw_file(END, b"\x00\x90\xbc\x50" + END), "track 2 is damaged"),
        (raw_file(b"\xff" * 9 + END), "does not end"),
    ],
)
def test_other_files_are_refused_by_name(data, message):
    with pytest.raises(OoloiError, match=f"bad.mid: .*{message}"):
        read_midi(data, "bad.mid")


def test_an_overshooting_velocity_is_the_loudest():
    with pytest.warns(OoloiWarning, match="above 127"):
        file = read_midi(raw_file(b"\x00\x90\x3c\x85" + END), "a.mid")
    assert file.tracks[0][0].velocity == 127


@pytest.mark.parametrize(("bound", "value"), [("MAX_BYTES", 30), ("MAX_EVENTS", 2)])
def test_size_limits(monkeypatch, bound, value):
    monkeypatch.setattr(midi_file, bound, value)
    with pytest.raises(OoloiError, match="big.mid: .*limit"):
        read_midi(CLEAN, "big.mid")


@pytest.mark.parametrize("time", [0.5, -1, float("nan"), 2**28])
def test_a_time_that_no_file_can_hold_is_refused(time):
    file = midi(note(60))
    file.tracks[0][1].time = time
    with pytest.raises(OoloiError, match="The MIDI file.*ticks"):
        midi_bytes(file)
