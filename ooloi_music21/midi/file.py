"""The bytes of a Standard MIDI File.

mido's own reader loses the delta time of an unknown meta event, refuses a whole file for one odd
key signature or alien chunk, and joins sysex packets wrongly, so the framing is done here.
"""

import struct

from ..errors import OoloiError, warn
from ..files import is_midi, not_music
from .events import END_OF_TRACK, ESCAPE, META, SYSEX, Event, MidiData

MAX_BYTES = 50_000_000
MAX_EVENTS = 1_000_000
MAX_TRACKS = 32_767
MAX_DELTA = 2**28 - 1

_CURE = "Copy or export the file again."
_SYSTEM_DATA = {0xF1: 1, 0xF2: 2, 0xF3: 1}
_END = bytes((END_OF_TRACK,))


class _Damage(Exception):
    """Says what is wrong with a track's bytes."""


def too_many_events(name: str) -> OoloiError:
    return OoloiError(
        f"{name}: this is past the limit of {MAX_EVENTS:,} MIDI events in {MAX_TRACKS:,} tracks. "
        "If it is real music, export it a movement at a time."
    )


def _truncated(name: str, where: str) -> OoloiError:
    return OoloiError(f"{name}: this MIDI file is truncated: it stops {where}. {_CURE}")


def parse(data: bytes, name: str) -> MidiData:
    """Read a MIDI file, bare or wrapped in RIFF."""
    if not is_midi(data):
        raise not_music(name, data)
    if len(data) > MAX_BYTES:
        raise OoloiError(
            f"{name}: this is past the size limit of {MAX_BYTES // 1_000_000} MB for MIDI. "
            "If it is real music, export it a movement at a time."
        )
    if data.startswith(b"RIFF"):
        data = _unwrapped(data, name)
    if len(data) < 14:
        raise _truncated(name, "in its header")
    size, kind, count, division = struct.unpack_from(">LHHh", data, 4)
    if size < 6 or kind > 2 or not is_division(division):
        raise OoloiError(
            f"{name}: the MIDI header is damaged (length {size}, type {kind}, time division "
            f"{division}). {_CURE}"
        )
    if count > MAX_TRACKS:
        raise too_many_events(name)
    tracks: list[list[Event]] = []
    at, room = 8 + size, MAX_EVENTS
    while len(tracks) < count:
        at = _next_track(data, at)
        if at < 0 or at + 8 > len(data):
            raise _truncated(name, f"after {len(tracks)} of its {count} tracks")
        events, at = _track(data, at, name, len(tracks) + 1, room)
        tracks.append(events)
        room -= len(events)
    if data.startswith(b"MTrk", at):
        warn(f"{name}: tracks past the {count} that its header counts are left out, as players do.")
    return MidiData(name, 1 if kind == 0 and count != 1 else kind, division, tracks)


def is_division(division: int) -> bool:
    """Tell whether a header's number is ticks a quarter note, or a frame rate and ticks a frame."""
    return 0 < division < 2**15 or (-(division >> 8) in (24, 25, 29, 30) and division & 0xFF > 0)


def _unwrapped(data: bytes, name: str) -> bytes:
    at = 12
    for _ in range(1000):
        size = int.from_bytes(data[at + 4 : at + 8], "little")
        if data.startswith(b"data", at) and data.startswith(b"MThd", at + 8):
            return data[at + 8 : at + 8 + size]
        at += 8 + size + size % 2
    raise _truncated(name, "before the music in its RIFF wrapper")


def _next_track(data: bytes, at: int) -> int:
    """Pass over other programs' chunks, and over any padding, to the next track."""
    start = at
    for _ in range(100):
        if data.startswith(b"MTrk", at):
            return at
        at += 8 + int.from_bytes(data[at + 4 : at + 8], "big")
    return data.find(b"MTrk", start)


def _track(data: bytes, at: int, name: str, number: int, room: int) -> tuple[list[Event], int]:
    """Return the events of the track whose chunk starts here, and where the chunk ends."""
    end = at + 8 + int.from_bytes(data[at + 4 : at + 8], "big")
    events: list[Event] = []
    try:
        at = _events(data, at + 8, min(end, len(data)), events, room, name)
    except IndexError:
        raise _truncated(name, f"in track {number}") from None
    except _Damage as error:
        raise OoloiError(f"{name}: track {number} is damaged: {error}. {_CURE}") from None
    closed = bool(events) and events[-1].is_meta(END_OF_TRACK)
    if closed and (at >= min(end, len(data)) or data.startswith(b"MTrk", at)):
        return events, at  # some programs miscount a track's length, but its end mark is sure
    if end > len(data):
        raise _truncated(name, f"in track {number}")
    if at > end:
        raise OoloiError(f"{name}: track {number} is damaged: its last event is cut off. {_CURE}")
    if closed and data[at:end].strip(b"\0"):
        warn(f"{name}: what follows the end mark of track {number} is left out, as players do.")
    return events, end


def _number(data: bytes, at: int) -> tuple[int, int]:
    value = 0
    for place in range(at, at + 4):
        value = value << 7 | data[place] & 0x7F
        if data[place] < 0x80:
            return value, place + 1
    raise _Damage(f"the number at byte {at} does not end")


def _events(data: bytes, at: int, end: int, events: list[Event], room: int, name: str) -> int:
    tick = running = 0
    while at < end:
        if len(events) >= room:
            raise too_many_events(name)
        delta = data[at]
        delta, at = (delta, at + 1) if delta < 0x80 else _number(data, at)
        tick += delta
        status = data[at]
        if status >= 0x80:
            at += 1
        elif running:  # the standard ends it at a meta event or sysex, but files run on
            status = running
        else:
            raise _Damage(f"the event at byte {at} does not say what it is")
        kind = b""
        if status < SYSEX:
            running, size = status, 1 if 0xC0 <= status < 0xE0 else 2
        elif status in (META, SYSEX, ESCAPE):
            kind = data[at : at + 1] if status == META else b""
            size, at = _number(data, at + len(kind))
        else:  # a live message has no place in a file, except escaped
            kind, size, status = bytes((status,)), _SYSTEM_DATA.get(status, 0), ESCAPE
        body = data[at : at + size]
        if len(body) < size:
            raise IndexError
        if status < SYSEX and not body.isascii():
            body = _clipped(status, body, at, name)
        at += size
        events.append(Event(tick, status, kind + body))
        if status == META and kind == _END:
            break
    return at


def _clipped(status: int, body: bytes, at: int, name: str) -> bytes:
    """Allow a velocity or a controller that overshoots, but nothing that would guess a pitch."""
    if body[0] > 127 or status >= 0xC0:
        raise _Damage(f"the event at byte {at} holds {max(body)}, where 127 is the most")
    warn(f"{name}: velocities or controller values above 127 are read as 127.")
    return bytes((body[0], 127))


def counted(value: int) -> bytes:
    """Write a variable-length number."""
    written = [value & 0x7F]
    while value := value >> 7:
        written.append(value & 0x7F | 0x80)
    return bytes(reversed(written))


def framed(status: int, data: bytes) -> bytes:
    """Write a meta event, a sysex or an escape."""
    head = 1 if status == META else 0
    return bytes((status,)) + data[:head] + counted(len(data) - head) + data[head:]


def serialise(recording: MidiData) -> bytes:
    kind = 1 if recording.format == 0 and len(recording.tracks) != 1 else recording.format
    chunks = [struct.pack(">4sLHHh", b"MThd", 6, kind, len(recording.tracks), recording.division)]
    for track in recording.tracks:
        body = bytearray()
        now = running = 0
        ending = Event(track[-1].tick if track else 0, META, _END)
        for tick, status, data in (*(e for e in track if not e.is_meta(END_OF_TRACK)), ending):
            if tick - now > MAX_DELTA:
                raise OoloiError(
                    f"{recording.name}: a wait of {tick - now:,} ticks is past MIDI's limit of "
                    f"{MAX_DELTA:,}. Shorten it, or use fewer ticks a beat."
                )
            body += counted(tick - now)
            if status >= SYSEX:
                body += framed(status, data)
            else:
                body += data if status == running else bytes((status,)) + data
            now, running = tick, status
        chunks += [struct.pack(">4sL", b"MTrk", len(body)), bytes(body)]
    return b"".join(chunks)
