"""Read and write the bytes of a Standard MIDI File.

mido's reader loses the delta time of an unknown meta event, refuses a whole file for one odd key
signature or unknown chunk, and joins sysex packets wrongly. Its writer is not used either:
importing mido takes longer than writing a symphony here.
"""

import struct
from collections.abc import Iterable, Iterator, Sequence

from ..errors import OoloiError, warn
from ..files import is_midi, not_music
from . import events
from .events import END_OF_TRACK, ESCAPE, META, SYSEX, Event, MidiData, encode, meta, new_event
from .reading.text_events import text_encoding

MAX_BYTES = 50_000_000
MAX_EVENTS = 1_000_000
MAX_TRACKS = 32_767  # Readers take the header's count for a signed 16-bit number.

_CURE = "Copy or export the file again."
_SYSTEM_DATA_SIZES = {0xF1: 1, 0xF2: 2, 0xF3: 1}
_END_TYPE = bytes((END_OF_TRACK,))


class DamagedTrack(Exception):
    """Says what is wrong with a track's bytes."""


def too_large(
    name: str, limit: str = f"{MAX_EVENTS:,} MIDI events in {MAX_TRACKS:,} tracks"
) -> OoloiError:
    return OoloiError(f"{name}: this is past the limit of {limit}. Export it a movement at a time.")


def _truncated(name: str, where: str) -> OoloiError:
    return OoloiError(f"{name}: this MIDI file is truncated: it stops {where}. {_CURE}")


def parse(data: bytes, name: str) -> MidiData:
    """Read a MIDI file, bare or wrapped in RIFF."""
    if not is_midi(data):
        raise not_music(name, data)
    if len(data) > MAX_BYTES:
        raise too_large(name, f"{MAX_BYTES // 1_000_000} MB for a MIDI file")
    if data.startswith(b"RIFF"):
        data = _unwrap_riff(data, name)
    if len(data) < 14:
        raise _truncated(name, "in its header")
    size, kind, count, division = struct.unpack_from(">LHHh", data, 4)
    if size < 6 or kind > 2 or not is_division(division):
        raise OoloiError(
            f"{name}: the MIDI header is damaged (length {size}, type {kind}, time division "
            f"{division}). {_CURE}"
        )
    if count > MAX_TRACKS:
        raise too_large(name)
    tracks: list[list[Event]] = []
    at, room = 8 + size, MAX_EVENTS
    for number in range(1, count + 1):
        at = _find_track(data, at)
        if at < 0 or at + 8 > len(data):
            raise _truncated(name, f"after {len(tracks)} of its {count} tracks")
        try:
            track, at = _read_track(data, at, name, number, room)
        except IndexError:
            raise _truncated(name, f"in track {number}") from None
        except DamagedTrack as why:
            raise OoloiError(f"{name}: track {number} is damaged: {why}. {_CURE}") from None
        tracks.append(track)
        room -= len(track)
    if data.startswith(b"MTrk", at):
        warn(f"{name}: its header counts {count} tracks. The rest are left out, as players do.")
    return MidiData(name, kind, division, tracks, text_encoding(tracks))


def is_division(division: int) -> bool:
    """Tell whether a time division is valid: ticks per quarter note, or an SMPTE rate."""
    return 0 < division < 2**15 or (-(division >> 8) in (24, 25, 29, 30) and division & 0xFF > 0)


def _unwrap_riff(data: bytes, name: str) -> bytes:
    at = 12
    for _ in range(1000):
        size = int.from_bytes(data[at + 4 : at + 8], "little")
        if data.startswith(b"data", at) and data.startswith(b"MThd", at + 8):
            return data[at + 8 : at + 8 + size]
        at += 8 + size + size % 2
    raise _truncated(name, "before the music in its RIFF wrapper")


def _find_track(data: bytes, start: int) -> int:
    """Return where the next track starts, or -1. Unknown chunks and padding are skipped."""
    at = start
    for _ in range(100):
        if data.startswith(b"MTrk", at):
            return at
        at += 8 + int.from_bytes(data[at + 4 : at + 8])
    return data.find(b"MTrk", start)


def _read_track(data: bytes, at: int, name: str, number: int, room: int) -> tuple[list[Event], int]:
    """Return the events of the chunk that starts at ``at``, and where the chunk ends."""
    end = at + 8 + int.from_bytes(data[at + 4 : at + 8])
    track, at = _read_events(data, at + 8, min(end, len(data)), room, name)
    ended = bool(track) and track[-1].is_meta(END_OF_TRACK)
    if ended and (at >= min(end, len(data)) or data.startswith(b"MTrk", at)):
        return track, at  # Some programs give the wrong length, so trust End of Track.
    if end > len(data):
        raise IndexError
    if at > end:
        raise DamagedTrack("its last event is cut off")
    if ended and data[at:end].strip(b"\0"):
        warn(f"{name}: data after the end of track {number} are left out, as players do.")
    return track, end


def read_number(data: bytes, start: int) -> tuple[int, int]:
    """Return a variable-length number, and where it ends."""
    value = 0
    for at in range(start, start + 4):
        value = value << 7 | data[at] & 0x7F
        if data[at] < 0x80:
            return value, at + 1
    raise DamagedTrack(f"the number at byte {start} does not end")


def _read_events(data: bytes, at: int, end: int, room: int, name: str) -> tuple[list[Event], int]:
    """Return at most ``room`` events, and where they end. IndexError means that data ran out."""
    track: list[Event] = []
    tick = running = 0
    while at < end:
        if len(track) >= room:
            raise too_large(name)
        delta = data[at]
        delta, at = (delta, at + 1) if delta < 0x80 else read_number(data, at)
        tick += delta
        status = data[at]
        if status >= 0x80:
            at += 1
        elif running:  # A meta event or sysex should cancel running status, but files ignore that.
            status = running
        else:
            raise DamagedTrack(f"the event at byte {at} has no status byte")
        kind = b""
        if status < SYSEX:
            running, size = status, 1 if 0xC0 <= status < 0xE0 else 2
        elif status in (META, SYSEX, ESCAPE):
            kind = data[at : at + 1] if status == META else b""
            size, at = read_number(data, at + len(kind))
        else:  # A file may hold a system common or real-time message only as an escape.
            kind, size, status = bytes((status,)), _SYSTEM_DATA_SIZES.get(status, 0), ESCAPE
        body = data[at : at + size]
        if len(body) < size:
            raise IndexError
        if status < SYSEX and not body.isascii():
            if body[0] > 127 or status >= 0xC0:  # Clipping these could give a wrong pitch.
                raise DamagedTrack(f"the event at byte {at} holds {max(body)}, which is above 127")
            warn(f"{name}: velocities or controller values above 127 are read as 127.")
            body = bytes((body[0], 127))
        at += size
        track.append(new_event((tick, status, kind + body)))
        if status == META and kind == _END_TYPE:
            break
    return track, at


def file_bytes(
    tracks: Sequence[tuple[Iterable[tuple[int, bytes]], int]], division: int, kind: int = 1
) -> bytes:
    """Write a file. Each track is its messages in time order, and a tick that it must reach."""
    chunks = [struct.pack(">4sLHHh", b"MThd", 6, kind, len(tracks), division)]
    deltas = events.DeltaTimes()
    for messages, end in tracks:
        data, now = bytearray(), 0
        for tick, message in messages:
            data += deltas[tick - now]
            data += message
            now = tick
        data += deltas[max(end - now, 0)] + meta(END_OF_TRACK)
        chunks += (b"MTrk", len(data).to_bytes(4), bytes(data))
    return b"".join(chunks)


def serialise(midi: MidiData) -> bytes:
    """Write a file with running status, adding no event except a missing End of Track."""

    def messages(track: list[Event]) -> Iterator[tuple[int, bytes]]:
        now = running = 0
        for tick, status, data in track:
            if tick - now > events.DeltaTimes.LIMIT:
                raise OoloiError(
                    f"{midi.name}: a wait of {tick - now:,} ticks is past MIDI's limit of "
                    f"{events.DeltaTimes.LIMIT:,}. Shorten it, or use fewer ticks a beat."
                )
            if status != META or data[0] != END_OF_TRACK:
                yield tick, data if status == running < SYSEX else encode(status, data)
                now, running = tick, status

    tracks = [(messages(track), track[-1].tick if track else 0) for track in midi.tracks]
    return file_bytes(tracks, midi.division, midi.valid_format)
