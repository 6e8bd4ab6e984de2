"""Decode the text in a MIDI file, which seldom states its encoding."""

import re
from collections.abc import Iterable
from contextlib import suppress

from ..events import DEVICE_NAME, INSTRUMENT_NAME, META, TEXT, TRACK_NAME, Event, MidiData

_KANA = re.compile("[\u3041-\u30ff]")
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufeff\ufffe\uffff]")
_UTF16_MARKS = (b"\xff\xfe", b"\xfe\xff")


def text_encoding(tracks: Iterable[list[Event]]) -> str:
    """Return "cp932" for a file in Shift JIS, or else "utf-8".

    One syllable is too short to show its encoding, so all the texts are judged together. A file
    is Japanese if it has the tag for that (RP-026), or if it has kana and is not UTF-8.
    """
    texts = [
        data[1:]
        for events in tracks
        for _, status, data in events
        if status == META and TEXT <= data[0] <= DEVICE_NAME and data[1:3] not in _UTF16_MARKS
    ]
    whole = b"\n".join(texts)
    with suppress(UnicodeError):
        whole.decode()
        return "utf-8"
    # Sequencers cut names short in mid-character, so a few errors are allowed.
    japanese = whole.decode("cp932", "replace")
    has_kana = len(_KANA.findall(japanese)) > japanese.count("\ufffd")
    return "cp932" if has_kana or b"{@JP}" in whole.upper() else "utf-8"


def decode_text(data: bytes, encoding: str) -> str:
    r"""Decode UTF-16 with a byte order mark, or UTF-8, or else Shift JIS or Windows-1252.

    >>> decode_text(b"B\xe2\x99\xad", "utf-8"), decode_text(b"Fl\xf6te", "utf-8")
    ('B♭', 'Flöte')
    """
    # A later program may have added UTF-8. Two bytes are too few to show that.
    with suppress(UnicodeError):
        own = encoding if len(data) <= 2 else "utf-8"
        return data.decode("utf-16" if data[:2] in _UTF16_MARKS else own)
    with suppress(UnicodeError):
        return data.decode("cp932", "ignore") if encoding == "cp932" else data.decode("cp1252")
    return data.decode("latin-1")


def one_line(text: str) -> str:
    """Return a text without the padding and control codes that sequencers leave."""
    return " ".join(_UNPRINTABLE.sub(" ", text).split())


def texts(midi: MidiData, kind: int, tracks: Iterable[int]) -> list[tuple[int, str]]:
    """Return the tick and the text, on one line, of each event of one type."""
    found = midi.metas(kind, tracks)
    return [(tick, one_line(decode_text(data, midi.encoding))) for tick, data in found]


def track_name(midi: MidiData, track: int) -> str:
    """Return a track's name, or else its instrument name, or else an empty string."""
    for kind in (TRACK_NAME, INSTRUMENT_NAME):
        for _, data in midi.metas(kind, [track]):
            if name := one_line(decode_text(data, midi.encoding)):
                return name
    return ""
