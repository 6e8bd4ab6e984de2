"""A MIDI file as plain values: tracks of timed bytes."""

from collections.abc import Iterable, Iterator
from operator import itemgetter
from typing import NamedTuple

NOTE_OFF, NOTE_ON, KEY_PRESSURE, CONTROL, PROGRAM, PRESSURE, BEND = range(0x80, 0xF0, 0x10)
SYSEX, ESCAPE, META = 0xF0, 0xF7, 0xFF

# The first data byte of a meta event.
TEXT, COPYRIGHT, TRACK_NAME, INSTRUMENT_NAME, LYRIC, MARKER = range(1, 7)
PORT, END_OF_TRACK, TEMPO, METRE, KEY_SIGNATURE = 0x21, 0x2F, 0x51, 0x58, 0x59

Address = tuple[int, int]  # a port and a channel, both from 0


class Event(NamedTuple):
    """One message. A meta event's data open with its type; a whole sysex's close with F7."""

    tick: int  # from the start of the track
    status: int
    data: bytes

    def is_meta(self, kind: int) -> bool:
        return self.status == META and self.data[0] == kind


Merged = list[tuple[int, int, int, int, Event]]


class MidiData(NamedTuple):
    name: str  # for messages
    format: int
    division: int  # ticks in a quarter note; negative for SMPTE time
    tracks: list[list[Event]]

    def sequences(self) -> list[list[int]]:
        """Group the tracks that play together: all of them, except in a type 2 file."""
        indexes = list(range(len(self.tracks)))
        return [[index] for index in indexes] if self.format == 2 else [indexes]

    def merged(self, tracks: Iterable[int]) -> Merged:
        """Return (tick, track, index in the track, port, event) in the order they are played."""
        merged = []
        for track in tracks:
            port = 0
            for index, event in enumerate(self.tracks[track]):
                if event.status == META and event.data[0] == PORT and len(event.data) > 1:
                    port = event.data[1]
                merged.append((event.tick, track, index, port, event))
        merged.sort(key=itemgetter(0))
        return merged

    def metas(self, kind: int, tracks: Iterable[int]) -> Iterator[tuple[int, bytes]]:
        """Yield the tick and the data of one type of meta event, track by track."""
        for track in tracks:
            for tick, status, data in self.tracks[track]:
                if status == META and data[0] == kind:
                    yield tick, data[1:]


def bend_value(data: bytes) -> int:
    return data[0] + 128 * data[1] - 8192


def bend_event(tick: int, channel: int, value: int) -> Event:
    return Event(tick, BEND | channel, bytes(divmod(value + 8192, 128)[::-1]))


def control_event(tick: int, channel: int, control: int, value: int) -> Event:
    return Event(tick, CONTROL | channel, bytes((control, value)))


TITLE, LYRIC, MARKER = 0x03, 0x05, 0x06

BEND_RANGE, TUNING_PROGRAM, MPE_ZONE = 0, 3, 6  # registered parameters


def variable_length(number: int) -> bytes:
    """Write a number seven bits to the byte.

    >>> variable_length(480).hex()
    '8360'
    """
    septets = [number & 127]
    while number := number >> 7:
        septets.append(128 | number & 127)
    return bytes(reversed(septets))


def meta(kind: int, data: bytes) -> bytes:
    return bytes((0xFF, kind)) + variable_length(len(data)) + data


def text(kind: int, words: str) -> bytes:
    # The cut keeps a runaway text within what readers such as mido accept.
    return meta(kind, words[:10_000].encode("utf-8", "replace"))


def port(number: int) -> bytes:
    return meta(0x21, bytes((number,)))


def tempo(microseconds: int) -> bytes:
    return meta(0x51, microseconds.to_bytes(3))


def time_signature(beats: int, beat_type: int) -> bytes:
    """The metronome clicks on the dotted beat of a compound metre."""
    clocks = 96 * (3 if beats % 3 == 0 and beats > 3 and beat_type > 4 else 1) // beat_type
    return meta(0x58, bytes((beats, beat_type.bit_length() - 1, max(clocks, 1), 8)))


def key_signature(fifths: int, minor: bool) -> bytes:
    return meta(0x59, bytes((fifths % 256, minor)))


def control(channel: int, number: int, value: int) -> bytes:
    return bytes((0xB0 | channel, number, value))


def program(channel: int, number: int) -> bytes:
    return bytes((0xC0 | channel, number))


def bend(channel: int, units: int) -> bytes:
    high, low = divmod(units + 8192, 128)
    return bytes((0xE0 | channel, low, high))


def parameter(channel: int, number: int, *values: int) -> list[bytes]:
    """Set a registered parameter, then close it so that no stray data entry can change it."""
    pairs = [(101, 0), (100, number), *zip((6, 38), values, strict=False), (101, 127), (100, 127)]
    return [control(channel, *pair) for pair in pairs]


def note_tuning(tuning_program: int, key: int, pitch: int) -> bytes:
    """A real-time single-note tuning change, to a pitch in 16384ths of a semitone."""
    body = (0x7F, 0x7F, 8, 2, tuning_program, 1, key, pitch >> 14, pitch >> 7 & 127, pitch & 127)
    return bytes((0xF0, len(body) + 1, *body, 0xF7))
