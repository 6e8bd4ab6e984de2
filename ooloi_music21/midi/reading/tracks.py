"""The parts of a MIDI file that a user can name: its tracks, and its channels."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from ...errors import OoloiError
from ...notation.part_selection import find_parts
from ..events import NOTE_ON, MidiData
from .midi_notes import MidiNote
from .text_events import track_name

MAX_PARTS = 256

Lane = tuple[int, int]  # a track, and a channel in it

_CHANNEL = re.compile(r"\s*ch(?:annel)?[\s.:-]*([0-9]{1,2})\s*", re.IGNORECASE)


def named_tracks(recording: MidiData) -> list[tuple[str, str]]:
    """Return each track's id, which is its number from 1, and its name."""
    return [(str(at + 1), track_name(recording, at)) for at in range(len(recording.tracks))]


def track_place(recording: MidiData, track: int) -> str:
    """Open a message with the file and the track."""
    name = track_name(recording, track)
    return f"{recording.name}, track {track + 1}" + (f' "{name}"' if name else "")


def every_lane(tracks: Iterable[int]) -> set[Lane]:
    return {(track, channel) for track in tracks for channel in range(16)}


def _playing(recording: MidiData) -> set[Lane]:
    return {
        (track, status & 15)
        for track, events in enumerate(recording.tracks)
        for _, status, data in events
        if status & 0xF0 == NOTE_ON and data[1]
    }


def only_part(recording: MidiData, instrument: str) -> set[Lane]:
    """Return what an instrument is for when no part is named: the one track that has notes."""
    tracks = sorted({track for track, _ in _playing(recording)})
    if len(tracks) > 1:
        name = track_name(recording, tracks[0]) or tracks[0] + 1
        raise OoloiError(
            f"{recording.name}: it has {len(tracks)} parts, so say which is for {instrument}, "
            f'as in --instrument "{name}={instrument}".'
        )
    return every_lane(range(len(recording.tracks)))


def find_lanes(recording: MidiData, wanted: str) -> set[Lane]:
    """Return what a track's name or number covers, or a channel's, such as ``ch3``."""
    tracks = named_tracks(recording)
    playing = _playing(recording)
    channels = sorted({channel for _, channel in playing})
    try:
        return every_lane(find_parts(wanted, tracks, recording.name))
    except OoloiError as error:
        found = _CHANNEL.fullmatch(wanted) if isinstance(wanted, str) else None
        if found and int(found[1]) - 1 in channels:
            return {(track, int(found[1]) - 1) for track in range(len(tracks))}
        if found or len(playing) > len({track for track, _ in playing}):
            listed = ", ".join(f"ch{channel + 1}" for channel in channels)
            raise OoloiError(f"{error} Or give a channel: {listed}.") from None
        raise


def select_lanes(recording: MidiData, wanted: str | Iterable[str] | None) -> set[Lane]:
    """Return what ``wanted`` names, or everything where it names nothing."""
    names: list[Any]
    if wanted is None:
        names = []
    else:
        several = isinstance(wanted, Iterable) and not isinstance(wanted, str)
        names = list(wanted) if several else [wanted]
    if not names:
        return every_lane(range(len(recording.tracks)))
    return {lane for name in names for lane in find_lanes(recording, name)}


class Part(NamedTuple):
    """The notes that one player would play."""

    name: str  # "" where the file gives none
    track: int
    notes: list[MidiNote]


def players(recording: MidiData, notes: Sequence[MidiNote]) -> list[Part]:
    """Return a part for each track that has notes, or for each instrument where it holds several.

    Channels that only carry one instrument's different bends, or its pizzicato, stay together.
    """
    by_track: dict[int, list[MidiNote]] = defaultdict(list)
    for note in notes:
        by_track[note.track].append(note)
    parts = []
    for track, played in by_track.items():
        groups = _instruments(played, mixed=len(recording.tracks) == 1)
        name = track_name(recording, track)
        # The name of a file's only track is the title, unless that track is one part.
        title = len(groups) > 1 and len(recording.tracks) == 1
        parts += [Part("" if title else name, track, group) for group in groups]
    if len(parts) > MAX_PARTS:
        raise OoloiError(
            f"{recording.name}: its {len(parts):,} parts are past the limit of {MAX_PARTS}. "
            "Merge or remove some tracks."
        )
    return parts


def _instruments(notes: list[MidiNote], mixed: bool) -> list[list[MidiNote]]:
    pitched = [note for note in notes if not note.drum]
    programs: dict[int, int] = {}  # each channel's first
    onsets: dict[int, set[int]] = defaultdict(set)
    for note in pitched:
        onsets[note.start].add(programs.setdefault(note.channel, note.program))
    together = sum(len(sounding) > 1 for sounding in onsets.values()) > len(onsets) / 10
    spread = {programs[n.channel] for n in pitched if n.zone is not None or round(n.cents)}
    groups: dict[tuple[int, int], list[MidiNote]] = defaultdict(list)
    for note in sorted(pitched, key=lambda note: note.channel):
        program = 0 if note.zone is not None else programs[note.channel]
        alone = mixed and programs[note.channel] not in spread
        groups[program if mixed or together else 0, note.channel if alone else -1].append(note)
    drums = [note for note in notes if note.drum]
    return [sorted(group, key=lambda note: note.on) for group in (*groups.values(), drums) if group]
