"""A performance as plain values: what sounds when, before any channel is chosen."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from .events import TimedMessage

SUSTAIN, SOSTENUTO, SOFT = 64, 66, 67  # controller numbers
HOLDING_PEDALS = (SUSTAIN, SOSTENUTO)
USUAL_VOLUME, CENTRE = 100, 64


class Control(NamedTuple):
    """A controller's new value, such as a pedal going down."""

    tick: int
    number: int
    value: int


class Patch(NamedTuple):
    """A channel's settings, apart from pitch. Notes share a channel only if these are equal."""

    program: int = 0  # 0..127
    bank: int = 0  # 0..16383
    volume: int = USUAL_VOLUME
    pan: int = CENTRE
    drums: bool = False
    controls: tuple[Control, ...] = ()  # in time order


class TimedNote(NamedTuple):
    """A note with its start and end in ticks. Notes sort by their start."""

    start: int
    track: int  # an index into the performance's tracks
    end: int
    cents: float  # above MIDI key 0; for a drum, 100 times its key
    velocity: int
    patch: int  # an index into the performance's patches


class Track(NamedTuple):
    """A part's name, and its events that need no channel, such as lyrics."""

    name: str
    events: Sequence[TimedMessage] = ()


class Performance(NamedTuple):
    """Everything that is needed to write a MIDI file."""

    location: str  # starts each error and warning
    division: int  # ticks in a quarter note
    conductor: Track  # the title, tempo, metre, key and markers
    tracks: Sequence[Track]
    patches: Sequence[Patch]
    notes: Sequence[TimedNote]  # in any order
    end: int = 0  # the last barline, which may come after the last note
    written_keys: Mapping[float, int] = {}  # the MIDI key of each bent pitch, by its cents

    def split(self) -> list[tuple[str, "Performance"]]:
        """Return each track as a performance of its own, under a unique name."""
        notes: list[list[TimedNote]] = [[] for _ in self.tracks]
        for start, track, *rest in self.notes:
            notes[track].append(TimedNote._make((start, 0, *rest)))
        names, parts = unique_names([track.name for track in self.tracks]), []
        for name, part, own in zip(names, self.tracks, notes, strict=True):
            location = f'{self.location}, part "{name}"'
            parts.append((name, self._replace(location=location, tracks=[part], notes=own)))
        return parts


def unique_names(names: Sequence[str]) -> list[str]:
    """Fill in empty names, and number repeated ones, ignoring case.

    >>> unique_names(["Viola", "", "viola"])
    ['Viola', 'Part 2', 'viola (2)']
    """
    found: dict[str, str] = {}
    counts: dict[str, int] = {}
    for number, given in enumerate(names, 1):
        name = base = given or f"Part {number}"
        while name.casefold() in found:
            counts[base] = counts.get(base, 1) + 1
            name = f"{base} ({counts[base]})"
        found[name.casefold()] = name
    return list(found.values())
