"""System-exclusive messages: resets, the MIDI Tuning Standard, and Roland's and Yamaha's scales.

A message's body is its bytes without the F0 and F7.
"""

from collections import defaultdict
from functools import reduce
from operator import xor
from typing import NamedTuple

from ..events import META, SYSEX, Event

TuningProgram = tuple[int, int]  # a tuning bank, and a program in it

_NO_CHANGE = b"\x7f\x7f\x7f"
_GS_CHANNELS = (9, 0, 1, 2, 3, 4, 5, 6, 7, 8, 10, 11, 12, 13, 14, 15)  # by part number
_RESETS: dict[bytes, tuple[bytes, ...]] = {  # General MIDI, GS and XG, by manufacturer id
    b"\x7e": (b"\x09\x01", b"\x09\x03"),
    b"\x41": (b"\x42\x12\x40\x00\x7f\x00",),
    b"\x43": (b"\x4c\x00\x00\x7e\x00",),
}


class SysexJoiner:
    """Joins the packets into which a file may split a sysex."""

    def __init__(self) -> None:
        self._open: dict[int, bytearray] = {}
        self.pending: dict[int, list[int]] = defaultdict(list)  # indexes of packets, by track
        self.packets: list[int] = []  # indexes of the last complete message's packets

    def feed(self, track: int, index: int, event: Event) -> bytes | None:
        """Take a sysex, escape or meta event. Return the body of any message that it completes."""
        if event.status == META:
            return None
        self.pending[track].append(index)
        if event.status == SYSEX:
            self._open[track] = bytearray(event.data)
        elif track in self._open:
            self._open[track] += event.data
        elif event.data[:1] == b"\xf0":
            self._open[track] = bytearray(event.data[1:])
        if self._open.get(track, b"")[-1:] != b"\xf7":
            return None
        self.packets = self.pending.pop(track)
        return bytes(self._open.pop(track)[:-1])


def is_reset(body: bytes) -> bool:
    """Tell whether a sysex turns General MIDI, GS or XG on, which resets every channel."""
    return body[2:].startswith(_RESETS.get(body[:1], ()))


def is_master_tuning(body: bytes) -> bool:
    return len(body) == 6 and body[0] == 0x7F and body[2:4] in (b"\x04\x03", b"\x04\x04")


def gs_channel(body: bytes) -> int | None:
    """Return the channel of a Roland GS part message, or None for any other sysex."""
    if len(body) > 8 and body[0] == 0x41 and body[2:5] == b"\x42\x12\x40" and body[5] >> 4 == 1:
        return _GS_CHANNELS[body[5] & 15]
    return None


def xg_channel(body: bytes) -> int | None:
    """Return the channel of a Yamaha XG part message, or None for any other sysex."""
    if len(body) > 6 and body[0] == 0x43 and body[1] >> 4 == 1 and body[2:4] == b"\x4c\x08":
        return body[4] if body[4] < 16 else None
    return None


class Retuning(NamedTuple):
    """What one message tunes: keys of a tuning program, or pitch classes on some channels."""

    program: TuningProgram | None
    channels: tuple[int, ...]
    cents: dict[int, float]  # away from equal temperament, by key or by pitch class


class _Layout(NamedTuple):
    """Where a tuning message keeps its entries."""

    form: str  # "keys": each names its key; "dump": all 128 keys; "scale": by pitch class
    start: int
    width: int
    size: int
    program: TuningProgram | None = None
    channels: tuple[int, ...] = ()
    first: int = 0  # the pitch class of a scale's first entry

    def entries(self, body: bytes) -> list[bytes]:
        starts = range(self.start, self.start + self.width * self.size, self.width)
        return [body[start : start + self.width] for start in starts]


def _mts_layout(body: bytes) -> _Layout | None:
    kind = body[3]
    program, at = ((0, body[4]), 5) if kind in (1, 2) else ((body[4], body[5]), 6)
    if kind in (2, 7):
        return _Layout("keys", at + 1, 4, min(body[at], (len(body) - at - 1) // 4), program)
    if kind in (1, 4):  # A name of 16 bytes comes before the entries.
        return _Layout("dump", at + 16, 3, 128, program)
    if kind in (5, 6):
        return _Layout("scale", at + 16, kind - 4, 12, program)
    if kind in (8, 9):
        mask = body[4] << 14 | body[5] << 7 | body[6]
        return _Layout("scale", 7, kind - 7, 12, None, tuple(c for c in range(16) if mask >> c & 1))
    return None


def _layout(body: bytes) -> _Layout | None:
    """Return the layout of an undamaged tuning message, or None for any other sysex."""
    layout = None
    if len(body) > 6 and body[0] in (0x7E, 0x7F) and body[2] == 8:
        layout = _mts_layout(body)
    elif (channel := gs_channel(body)) is not None and 0x40 <= body[6] < 0x4C:
        first = body[6] - 0x40
        layout = _Layout("scale", 7, 1, min(len(body) - 8, 12 - first), None, (channel,), first)
    elif (channel := xg_channel(body)) is not None and 0x41 <= body[5] < 0x4D:
        layout = _Layout("scale", 6, 1, 1, None, (channel,), body[5] - 0x41)
    if layout and body.isascii() and layout.start + layout.width * layout.size <= len(body):
        return layout
    return None


def read_retuning(body: bytes) -> Retuning | None:
    """Read a tuning message, or return None for any other sysex.

    >>> read_retuning(bytes([0x7F, 0x7F, 8, 2, 0, 1, 60, 60, 64, 0]))
    Retuning(program=(0, 0), channels=(), cents={60: 50.0})
    """
    if (layout := _layout(body)) is None:
        return None
    cents: dict[int, float] = {}
    for index, entry in enumerate(layout.entries(body), layout.first):
        if layout.form == "scale":
            fine = layout.width == 2
            cents[index] = (128 * entry[0] + entry[1] - 8192) / 81.92 if fine else entry[0] - 64
        elif entry[-3:] != _NO_CHANGE:
            key, (semitone, high, low) = entry[0] if layout.form == "keys" else index, entry[-3:]
            cents[key] = 100 * (semitone - key + (128 * high + low) / 16384)
    if layout.form == "scale" and layout.program:
        cents = {key: cents[key % 12] for key in range(128)}
    return Retuning(layout.program, layout.channels, cents)


def transpose_retuning(body: bytes, semitones: int) -> bytes:
    """Return a tuning message for transposed keys, with its checksum corrected.

    Entries wrap round the ends of the keyboard, so that transposing back restores the message.
    No transposed note can play those entries.
    """
    if (layout := _layout(body)) is None:
        return body
    entries, header = layout.entries(body), bytearray(body[: layout.start])
    if layout.form != "scale":
        entries = [_transpose_entry(entry, semitones) for entry in entries]
    if layout.form == "dump" or (layout.form == "scale" and layout.size == 12):
        first = -semitones % layout.size
        entries = entries[first:] + entries[:first]
    elif layout.form == "scale":  # Part of a scale: its address gives the first pitch class.
        header[-1] += (layout.first + semitones) % 12 - layout.first
    new = bytes(header) + b"".join(entries)
    old, checksum = body[: len(new)], bytearray(body[len(new) :])
    if checksum and body[0] == 0x41:
        checksum[0] = (checksum[0] + sum(old) - sum(new)) % 128
    elif checksum and layout.program and layout.form != "keys":
        checksum[0] ^= reduce(xor, old + new)
    return new + checksum


def _transpose_entry(entry: bytes, semitones: int) -> bytes:
    keys = len(entry) - (3 if entry[-3:] == _NO_CHANGE else 2)  # the bytes that are key numbers
    return bytes((key + semitones) % 128 for key in entry[:keys]) + entry[keys:]
