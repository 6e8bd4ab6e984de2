"""Reading and writing MIDI files."""

from mido import MidiFile

from .chunks import parse, serialise
from .messages import midi_of, recording_of


def read_midi(data: bytes, name: str) -> MidiFile:
    """Read a MIDI file of any type, keeping every event and tick, also those that mido cannot."""
    return midi_of(parse(data, name))


def midi_bytes(midi: MidiFile) -> bytes:
    """Write any MidiFile. A text that its charset cannot hold is written as UTF-8."""
    return serialise(recording_of(midi))
