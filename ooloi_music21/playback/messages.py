"""MIDI messages, as the bytes that a file holds."""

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
