"""Decode the text in a MIDI file, which never states its encoding."""

import re
from contextlib import suppress

from ..events import INSTRUMENT_NAME, TRACK_NAME, MidiData

_KANA = re.compile("[\u3041-\u30ff]")
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufeff\ufffe\uffff]")


def decode_text(data: bytes) -> str:
    r"""Try UTF-16 (with a byte order mark), UTF-8, Shift JIS (with kana), then Windows-1252.

    >>> decode_text(b"B\xe2\x99\xad"), decode_text(b"Fl\xf6te")
    ('B♭', 'Flöte')
    """
    with suppress(UnicodeError):
        return data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8")
    with suppress(UnicodeError):
        if _KANA.search(japanese := data.decode("cp932")):
            return japanese
    with suppress(UnicodeError):
        return data.decode("cp1252")
    return data.decode("latin-1")


def printable(data: bytes) -> str:
    """Return a text on one line, without the padding and control codes that sequencers leave."""
    return " ".join(_UNPRINTABLE.sub(" ", decode_text(data)).split())


def track_name(midi: MidiData, track: int) -> str:
    """Return a track's name, or else its instrument name, or else an empty string."""
    for kind in (TRACK_NAME, INSTRUMENT_NAME):
        for _, data in midi.metas(kind, [track]):
            if name := printable(data):
                return name
    return ""
