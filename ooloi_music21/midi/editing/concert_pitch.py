"""Transposing a MidiData, and taking it between concert and written pitch."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from ...errors import warn
from ...notation.keys import Key, require_policy
from ...pitch.transposer import Transposer, require_transposer
from ..events import MidiData
from ..reading.track_keys import opening
from ..reading.tracks import find_lanes, only_part, select_lanes
from .key_signatures import Shift
from .transpose import move

if TYPE_CHECKING:
    from ...instruments.instrument import Instrument


def transpose_midi(
    recording: MidiData,
    transposer: Transposer,
    *,
    part: str | Iterable[str] | None = None,
    keys: str = "playable",
) -> MidiData:
    """Return a copy with keys, key signatures, tunings and cents moved, and all else kept."""
    require_transposer(transposer)
    shift = Shift(transposer.steps, transposer.semitones, transposer.cents)
    shifts = dict.fromkeys(select_lanes(recording, part), shift)
    return move(recording, shifts, require_policy(keys))


def opening_key(recording: MidiData, part: str | Iterable[str] | None = None) -> Key:
    """Return the key in which the music, or a part of it, starts. Warns if it has to estimate."""
    return opening(recording, select_lanes(recording, part))


def concert_midi(recording: MidiData, instruments: "Mapping[str, Instrument]") -> MidiData:
    """Return a copy in which these parts, whose keys are as written, are as they sound."""
    return _for_instruments(recording, instruments, "concert")


def written_midi(recording: MidiData, instruments: "Mapping[str, Instrument]") -> MidiData:
    """Return a copy in which these parts, whose keys are as they sound, are as written."""
    return _for_instruments(recording, instruments, "written")


def _for_instruments(
    recording: MidiData, instruments: "Mapping[str, Instrument]", way: str
) -> MidiData:
    if not instruments:
        warn(
            f"{recording.name}: MIDI does not record which parts transpose, so nothing was moved. "
            "Name each with --instrument PART=ID, where PART is a track's name or number, or a "
            "channel such as ch2."
        )
        return recording
    shifts = {}
    for part, instrument in instruments.items():
        interval = instrument.written_interval()
        shift = Shift(*(interval if way == "written" else interval.inverse()))
        lanes = find_lanes(recording, part) if part else only_part(recording, instrument.id)
        shifts.update(dict.fromkeys(lanes, shift))
    return move(recording, shifts, way)
