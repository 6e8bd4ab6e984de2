"""Transposing a MidiFile, and taking it between concert and written pitch."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from mido import MidiFile

from ...notation.keys import Key, require_policy
from ...pitch.errors import warn
from ...pitch.transposer import Transposer, require_transposer
from ...playback.hearing.keys import opening
from ...playback.hearing.moving import move
from ...playback.hearing.parts import find_lanes, only_part, select_lanes
from ...playback.hearing.shifts import Shift
from .messages import midi_of, recording_of

if TYPE_CHECKING:
    from ...instruments.instrument import Instrument


def transpose_midi(
    midi: MidiFile,
    transposer: Transposer,
    *,
    part: str | Iterable[str] | None = None,
    keys: str = "playable",
) -> MidiFile:
    """Return a copy with keys, key signatures, tunings and cents moved, and all else kept."""
    require_transposer(transposer)
    recording = recording_of(midi)
    shift = Shift(transposer.steps, transposer.semitones, transposer.cents)
    shifts = dict.fromkeys(select_lanes(recording, part), shift)
    return midi_of(move(recording, shifts, require_policy(keys)), midi)


def opening_key(midi: MidiFile, part: str | Iterable[str] | None = None) -> Key:
    """Return the key in which the music, or a part of it, starts. Warns if it has to estimate."""
    recording = recording_of(midi)
    return opening(recording, select_lanes(recording, part))


def concert_midi(midi: MidiFile, instruments: "Mapping[str, Instrument]") -> MidiFile:
    """Return a copy in which these parts, whose keys are as written, are as they sound."""
    return _for_instruments(midi, instruments, "concert")


def written_midi(midi: MidiFile, instruments: "Mapping[str, Instrument]") -> MidiFile:
    """Return a copy in which these parts, whose keys are as they sound, are as written."""
    return _for_instruments(midi, instruments, "written")


def _for_instruments(midi: MidiFile, instruments: "Mapping[str, Instrument]", way: str) -> MidiFile:
    recording = recording_of(midi)
    if not instruments:
        warn(
            f"{recording.name}: MIDI does not record which parts transpose, so nothing was moved. "
            "Name each with --instrument PART=ID, where PART is a track's name or number, or a "
            "channel such as ch2."
        )
        return midi_of(recording, midi)
    shifts = {}
    for part, instrument in instruments.items():
        interval = instrument.written_interval()
        shift = Shift(*(interval if way == "written" else interval.inverse()))
        lanes = find_lanes(recording, part) if part else only_part(recording, instrument.id)
        shifts.update(dict.fromkeys(lanes, shift))
    return midi_of(move(recording, shifts, way), midi)
