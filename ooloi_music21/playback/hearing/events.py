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


class Recording(NamedTuple):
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
