"""The sysex messages that tune keys: the MIDI Tuning Standard, and Roland's and Yamaha's scales.

A body here is a sysex without its F0 and F7.
"""

from collections.abc import Sequence
from functools import reduce
from operator import xor
from typing import NamedTuple

Program = tuple[int, int]  # a tuning bank, and a program in it

_NO_CHANGE = b"\x7f\x7f\x7f"
_GS_CHANNELS = (9, 0, 1, 2, 3, 4, 5, 6, 7, 8, 10, 11, 12, 13, 14, 15)  # by part number


class Retuning(NamedTuple):
    """What one message does: it tunes keys of a program, or note names on some channels."""

    program: Program | None
    channels: tuple[int, ...]
    cents: dict[int, float]  # away from equal temperament, by key, or by semitones above C


class _Table(NamedTuple):
    """Where a message keeps its entries."""

    form: str  # "keys": listed by key; "dump": all 128; "scale": by note name
    start: int
    width: int
    size: int
    program: Program | None = None
    channels: tuple[int, ...] = ()
    first: int = 0  # the note name of a scale's first entry


def gs_channel(body: bytes) -> int | None:
    """Return the channel whose part a Roland GS message sets, if it is one."""
    if len(body) > 8 and body[0] == 0x41 and body[2:5] == b"\x42\x12\x40" and body[5] >> 4 == 1:
        return _GS_CHANNELS[body[5] & 15]
    return None


def xg_channel(body: bytes) -> int | None:
    """Return the channel whose part a Yamaha XG message sets, if it is one."""
    if len(body) > 6 and body[0] == 0x43 and body[1] >> 4 == 1 and body[2:4] == b"\x4c\x08":
        return body[4] if body[4] < 16 else None
    return None


def _standard_table(body: bytes) -> _Table | None:
    kind = body[3]
    if kind in (1, 2):
        program, at = (0, body[4]), 5
    else:
        program, at = (body[4], body[5]), 6
    if kind in (2, 7):
        return _Table("keys", at + 1, 4, min(body[at], (len(body) - at - 1) // 4), program)
    if kind in (1, 4):
        return _Table("dump", at + 16, 3, 128, program)
    if kind in (5, 6):
        return _Table("scale", at + 16, kind - 4, 12, program)
    if kind in (8, 9):
        mask = body[4] << 14 | body[5] << 7 | body[6]
        return _Table("scale", 7, kind - 7, 12, None, tuple(c for c in range(16) if mask >> c & 1))
    return None


def _table(body: bytes) -> _Table | None:
    table = None
    if len(body) > 6 and body[0] in (0x7E, 0x7F) and body[2] == 8:
        table = _standard_table(body)
    elif (channel := gs_channel(body)) is not None and 0x40 <= body[6] < 0x4C:
        first = body[6] - 0x40
        table = _Table("scale", 7, 1, min(len(body) - 8, 12 - first), None, (channel,), first)
    elif (channel := xg_channel(body)) is not None and 0x41 <= body[5] < 0x4D:
        table = _Table("scale", 6, 1, 1, None, (channel,), body[5] - 0x41)
    if table and body.isascii() and table.start + table.width * table.size <= len(body):
        return table
    return None


def _entries(body: bytes, table: _Table) -> list[bytes]:
    starts = range(table.start, table.start + table.width * table.size, table.width)
    return [body[start : start + table.width] for start in starts]


def read_retuning(body: bytes) -> Retuning | None:
    """Read a tuning message, or return None for any other sysex.

    >>> read_retuning(bytes([0x7F, 0x7F, 8, 2, 0, 1, 60, 60, 64, 0]))
    Retuning(program=(0, 0), channels=(), cents={60: 50.0})
    """
    table = _table(body)
    if table is None:
        return None
    cents: dict[int, float] = {}
    for place, entry in enumerate(_entries(body, table), table.first):
        if table.form == "scale":
            fine = table.width == 2
            cents[place] = (128 * entry[0] + entry[1] - 8192) / 81.92 if fine else entry[0] - 64
        elif entry[-3:] != _NO_CHANGE:
            key, (semitone, high, low) = entry[0] if table.form == "keys" else place, entry[-3:]
            cents[key] = 100 * (semitone - key + (128 * high + low) / 16384)
    if table.form == "scale" and table.program:
        cents = {key: cents[key % 12] for key in range(128)}
    return Retuning(table.program, table.channels, cents)


def moved_retuning(body: bytes, semitones: int) -> bytes:
    """Return the message that tunes the moved keys as this one tuned the old.

    Entries that leave one end of the keyboard come in at the other, where no moved note can
    play them, so that moving back restores the message.
    """
    table = _table(body)
    if table is None:
        return body
    entries, head = _entries(body, table), bytearray(body[: table.start])
    if table.form != "scale":
        entries = [_raised(entry, semitones) for entry in entries]
    if table.form == "dump" or (table.form == "scale" and table.size == 12):
        turn = -semitones % table.size
        entries = entries[turn:] + entries[:turn]
    elif table.form == "scale":  # part of a scale: its address names the first note
        head[-1] += (table.first + semitones) % 12 - table.first
    moved = bytes(head) + b"".join(entries)
    rest = bytearray(body[len(moved) :])
    if rest and body[0] == 0x41:
        rest[0] = (rest[0] + sum(body[: len(moved)]) - sum(moved)) % 128
    elif rest and table.program and table.form != "keys":
        rest[0] ^= _parity(body[: len(moved)]) ^ _parity(moved)
    return moved + rest


def _raised(entry: bytes, semitones: int) -> bytes:
    keys = len(entry) - (3 if entry[-3:] == _NO_CHANGE else 2)
    return bytes((key + semitones) % 128 for key in entry[:keys]) + entry[keys:]


def _parity(data: Sequence[int]) -> int:
    return reduce(xor, data, 0)
