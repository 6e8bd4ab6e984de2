"""Give a part its own channel when it is transposed differently from another that shares it."""

from collections import defaultdict
from collections.abc import Sequence

from ..events import DRUM_CHANNEL, END_OF_TRACK, KEY_EVENTS, SYSEX, Event, MidiData, PortChannel
from ..reading.midi_notes import MidiNote, by_sequence
from .key_signatures import Moves, move_of


def split_channels(
    midi: MidiData, notes: Sequence[MidiNote], moves: Moves
) -> tuple[MidiData, Moves] | None:
    """Put notes on free channels, until all the notes on each channel have the same move.

    A new channel gets a copy of the old one's controllers, programs and bends, so nothing sounds
    different. Returns the file and its moves, or None if a split is impossible or not needed.
    """
    edited, new_moves = list(midi.tracks), {}
    for tracks, own in by_sequence(midi, notes):
        merged = midi.merged(tracks)
        used = {(port, event.status & 15) for *_, port, event in merged if event.status < SYSEX}
        groups: dict[PortChannel, dict[tuple[int, int], list[MidiNote]]] = defaultdict(dict)
        for note in own:
            move = move_of(note, moves)
            groups[note.address].setdefault((move.keys, move.bend), []).append(note)
        new_channels: dict[tuple[int, PortChannel], int] = {}  # by track and old channel
        copies: dict[PortChannel, list[tuple[int, int]]] = defaultdict(list)  # track, new channel
        for (port, channel), by_move in groups.items():
            # The notes that do not move keep the channel, or else the first group does.
            for leaving in (by_move[amount] for amount in sorted(by_move, key=any)[1:]):
                free = (c for c in range(16) if c != DRUM_CHANNEL and (port, c) not in used)
                new = next(free, None)
                if new is None or any(note.manager is not None for note in leaving):
                    return None
                used.add((port, new))
                copies[port, channel].append((leaving[0].track, new))
                for note in leaving:
                    new_channels[note.track, (port, channel)] = new
                    new_moves[note.track, new] = moves[note.track, channel]
        on_tracks = {note.off: note.track for note in own if note.off}
        for track in tracks:
            edited[track] = []
        for _, track, index, port, event in merged:
            kind, address = event.status & 0xF0, (port, event.status & 15)
            if kind in KEY_EVENTS:
                owner = on_tracks.get((track, index), track)
                event = event._replace(status=kind | new_channels.get((owner, address), address[1]))
            elif kind < SYSEX:
                for other_track, new in copies.get(address, ()):
                    edited[other_track].append(event._replace(status=kind | new))
            edited[track].append(event)
    if not new_moves:
        return None
    return midi._replace(tracks=[_end_last(events) for events in edited]), {**moves, **new_moves}


def _end_last(events: list[Event]) -> list[Event]:
    """Move End of Track after the events that were added."""
    ends = [event._replace(tick=events[-1].tick) for event in events if event.is_meta(END_OF_TRACK)]
    return [event for event in events if not event.is_meta(END_OF_TRACK)] + ends[:1]
