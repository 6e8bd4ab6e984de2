"""Giving a part a channel of its own, when it is to move away from another that shares it."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence

from ..events import END_OF_TRACK, KEY_PRESSURE, NOTE_OFF, NOTE_ON, SYSEX, Address, Event, MidiData
from ..reading.midi_notes import MidiNote, by_sequence
from ..reading.tracks import Lane
from ..writing.cent_modes import DRUM_CHANNEL


def separate(
    recording: MidiData, notes: Sequence[MidiNote], fate: Callable[[MidiNote], Hashable]
) -> tuple[MidiData, dict[Lane, Lane]] | None:
    """Move notes to free channels until all that share one have the same fate.

    A new channel gets a copy of every controller, program and bend of the old, so nothing sounds
    different. Notes whose fate is None stay. Returns also the lane that each new lane came from;
    or None, if the channels do not suffice.
    """
    edited, origins = list(recording.tracks), {}
    for tracks, played in by_sequence(recording, notes):
        merged = recording.merged(tracks)
        used = {(port, e.status & 15) for *_, port, e in merged if e.status < SYSEX}
        fates: dict[Address, dict[Hashable, list[MidiNote]]] = defaultdict(
            lambda: defaultdict(list)
        )
        for note in played:
            fates[note.address][fate(note)].append(note)
        moves: dict[tuple[int, Address], int] = {}
        copies: dict[Address, list[tuple[int, int]]] = defaultdict(list)
        for (port, channel), groups in fates.items():
            for leaving in sorted(groups, key=lambda fate: fate is not None)[1:]:
                free = (c for c in range(16) if c != DRUM_CHANNEL and (port, c) not in used)
                new = next(free, None)
                if new is None or any(note.zone is not None for note in groups[leaving]):
                    return None
                used.add((port, new))
                copies[port, channel].append((groups[leaving][0].track, new))
                for note in groups[leaving]:
                    moves[note.track, (port, channel)] = new
                    origins[note.track, new] = (note.track, channel)
        owners = {note.off: note.track for note in played if note.off}
        for track in tracks:
            edited[track] = []
        for _, track, index, port, event in merged:
            kind, address = event.status & 0xF0, (port, event.status & 15)
            if kind in (NOTE_ON, NOTE_OFF, KEY_PRESSURE):
                channel = moves.get((owners.get((track, index), track), address), address[1])
                event = event._replace(status=kind | channel)
            elif kind < SYSEX:
                for home, new in copies.get(address, ()):
                    edited[home].append(event._replace(status=kind | new))
            edited[track].append(event)
    return recording._replace(tracks=[closed(events) for events in edited]), origins


def closed(events: list[Event]) -> list[Event]:
    """Put a track's end mark after whatever has been added to it."""
    marks = [event for event in events if event.is_meta(END_OF_TRACK)]
    if not marks or marks == events[-1:]:
        return events
    others = [event for event in events if not event.is_meta(END_OF_TRACK)]
    return [*others, marks[0]._replace(tick=events[-1].tick)]
