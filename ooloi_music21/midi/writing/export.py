"""Write a performance as a Standard MIDI File.

The bytes are written here, not by mido, which takes longer to import than a symphony to write.
"""

from collections.abc import Sequence

from ...errors import OoloiError
from ..events import meta, variable_length
from ..performance import Event, Performance
from .tracks import tracks_of

MAX_TRACKS = 30_000  # readers take the header's count for a signed 16-bit number
_END_OF_TRACK = meta(0x2F, b"")
_LONGEST_WAIT = (1 << 28) - 1


class _Waits(dict[int, bytes]):
    """Delta times. One too long for four bytes is broken up by empty text events."""

    def __missing__(self, ticks: int) -> bytes:
        laps, rest = divmod(ticks, _LONGEST_WAIT)
        lap = variable_length(_LONGEST_WAIT) + meta(0x01, b"")
        found = self[ticks] = lap * laps + variable_length(rest)
        return found


def performance_files(performance: Performance, mode: str, split: bool) -> list[tuple[str, bytes]]:
    """Return one file named "", or with ``split`` a file for each part, under its name."""
    files = []
    for name, played in performance.split() if split else [("", performance)]:
        tracks = tracks_of(played, mode)
        if len(tracks) > MAX_TRACKS:
            raise OoloiError(
                f"{played.location}: it needs more tracks than the limit of {MAX_TRACKS:,}. "
                "Use --split for a file per part."
            )
        files.append((name, file_bytes(tracks, played.quarter, played.end)))
    return files


def file_bytes(tracks: Sequence[Sequence[Event]], quarter: int, end: int = 0) -> bytes:
    """Return a type 1 file of tracks whose events are in time order. None ends before ``end``."""
    chunks = [b"MThd\0\0\0\x06\0\x01", len(tracks).to_bytes(2), quarter.to_bytes(2)]
    waits = _Waits()
    for events in tracks:
        data, now = bytearray(), 0
        for tick, message in events:
            data += waits[tick - now]
            data += message
            now = tick
        data += waits[max(end - now, 0)] + _END_OF_TRACK
        chunks += (b"MTrk", len(data).to_bytes(4), bytes(data))
    return b"".join(chunks)
