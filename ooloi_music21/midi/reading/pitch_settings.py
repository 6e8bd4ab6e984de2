"""Sysexes that transpose or tune a whole synthesiser or channel: General MIDI 2, GS and XG."""

from collections.abc import Iterator
from typing import NamedTuple

from ..events import read_bend
from .sysex import GS_CHANNELS


class PitchSetting(NamedTuple):
    channel: int | None  # None for the whole synthesiser
    name: str  # "tune", "key_shift" or "range", in cents; or "detune", in hertz
    value: float


# By address: the setting, its size in bytes, the value that means no change, and the unit.
# A value of several bytes has four bits in each.
_Parameters = dict[int, tuple[str, int, int, float]]
_TUNE, _DETUNE = ("tune", 4, 1024, 0.1), ("detune", 2, 128, 0.1)
_KEY_SHIFT, _RANGE = ("key_shift", 1, 64, 100), ("range", 1, 64, 100)
_GS_SYSTEM: _Parameters = {0x00: _TUNE, 0x05: _KEY_SHIFT}
_GS_PART: dict[int, _Parameters] = {1: {0x16: _KEY_SHIFT, 0x17: _DETUNE}, 2: {0x10: _RANGE}}
_XG_SYSTEM: _Parameters = {0x00: _TUNE, 0x06: _KEY_SHIFT}
_XG_PART: _Parameters = {0x08: _KEY_SHIFT, 0x09: _DETUNE, 0x23: _RANGE}


def read_pitch_settings(body: bytes) -> list[PitchSetting]:
    """Read a sysex without its F0 and F7. Most set no pitch, and give an empty list.

    >>> read_pitch_settings(bytes.fromhex("41 10 42 12 40 00 05 42 79"))
    [PitchSetting(channel=None, name='key_shift', value=200)]
    """
    if len(body) == 6 and body[0] == 0x7F and body[2:4] == b"\x04\x03":
        return [PitchSetting(None, "tune", read_bend(body[4:]) / 81.92)]
    if len(body) == 6 and body[0] == 0x7F and body[2:4] == b"\x04\x04":
        return [PitchSetting(None, "key_shift", 100 * (body[5] - 64))]
    if len(body) > 8 and body[0] == 0x41 and body[2:5] == b"\x42\x12\x40":
        block, part = divmod(body[5], 16)
        channel = GS_CHANNELS[part] if body[5] else None
        parameters = _GS_PART.get(block, {}) if body[5] else _GS_SYSTEM
        return list(_read(channel, parameters, body[6], body[7:-1]))  # A checksum ends it.
    if len(body) > 6 and body[0] == 0x43 and body[1] >> 4 == 1 and body[2] == 0x4C:
        if body[3:5] == b"\0\0":
            return list(_read(None, _XG_SYSTEM, body[5], body[6:]))
        if body[3] == 8 and body[4] < 16:
            return list(_read(body[4], _XG_PART, body[5], body[6:]))
    return []


def _read(
    channel: int | None, parameters: _Parameters, start: int, data: bytes
) -> Iterator[PitchSetting]:
    """Yield the settings among data that are written to consecutive addresses from ``start``."""
    for address, (name, size, centre, unit) in parameters.items():
        if start <= address <= start + len(data) - size:
            value = 0
            for byte in data[address - start :][:size]:
                value = 16 * value + byte
            yield PitchSetting(channel, name, (value - centre) * unit)
