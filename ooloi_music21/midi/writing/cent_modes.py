"""The three ways to carry cents in MIDI."""

from math import ceil
from typing import NamedTuple

from ...errors import OoloiError, quote

MODES = ("bend", "mpe", "mts")
DRUM_CHANNEL = 9
LOWEST, HIGHEST = -50, 12750  # the cents that are nearest to one of MIDI's keys
SEMITONE = 16384  # the MIDI Tuning Standard's units

# MPE's own default, so that a synthesiser that skips the declaration is in tune too.
BEND_RANGES = {"bend": 2, "mpe": 48, "mts": 2}


def require_mode(mode: object) -> str:
    if not isinstance(mode, str) or mode.strip().lower() not in MODES:
        raise OoloiError(f"mode is {quote(mode)}. Choose one of: {', '.join(MODES)}.")
    return mode.strip().lower()


class Keying(NamedTuple):
    """How a pitch is played: a key, with a bend or else a tuning of that key."""

    key: int
    bend: int
    tuning: int  # in 16384ths of a semitone above key 0


def keying(cents: float, mode: str, key: int | None = None) -> Keying | None:
    """Return how to play a pitch, or None where it is beyond MIDI's keys.

    Unless told which, it takes the nearest key. For a quarter tone that is always the one below,
    so that all of them share one bend:

    >>> keying(6050, "bend")[:2], keying(6050, "bend", 61)[:2], keying(6041, "bend")[:2]
    ((60, 2048), (61, -2048), (60, 1679))
    """
    if not (0 if mode == "mts" else LOWEST) <= cents <= HIGHEST:
        return None
    if key is None or not 0 <= key <= 127 or abs(cents - 100 * key) >= 100:
        key = max(ceil(round(cents - 50, 6) / 100), 0)
    if mode == "mts":
        return Keying(key, 0, round(cents * SEMITONE / 100))
    return Keying(key, round((cents - 100 * key) * 81.92 / BEND_RANGES[mode]), key * SEMITONE)


def zones(drums: bool) -> dict[int, int]:
    """Return each MPE zone's manager channel and count of members. Drums stay outside them."""
    return {0: 8, 15: 5} if drums else {0: 15}


def pitched_channels(mode: str, drums: bool) -> list[int]:
    """Channel 10 is never among them, since a General MIDI player takes it for drums."""
    managers = zones(drums) if mode == "mpe" else {}
    return [number for number in range(16) if number != DRUM_CHANNEL and number not in managers]
