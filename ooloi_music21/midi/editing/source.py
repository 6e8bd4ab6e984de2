"""The events round a file's notes, sorted out once for however many parts are played again."""

from collections import defaultdict

from ..events import KEY_PRESSURE, SYSEX, Address, Merged, MidiData
from ..reading.text_events import track_name
from .controller_history import turns_of


class Source:
    """Tracks that play together."""

    def __init__(self, recording: MidiData, tracks: list[int]) -> None:
        self.recording, self.tracks = recording, tracks
        self.place = recording.name  # opens a message
        self.names = {track: track_name(recording, track) or str(track + 1) for track in tracks}
        self.merged = recording.merged(tracks)
        self.turns = turns_of(self.merged)
        self.sundries: Merged = []  # metas and sysexes
        self.touches: dict[tuple[Address, int], list[tuple[int, int]]] = defaultdict(list)  # by key
        for entry in self.merged:
            tick, _, _, port, (_, status, data) = entry
            if status >= SYSEX:
                self.sundries.append(entry)
            elif status & 0xF0 == KEY_PRESSURE:
                self.touches[(port, status & 15), data[0]].append((tick, data[1]))
