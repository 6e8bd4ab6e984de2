"""A performance as plain values: what sounds when, before any channel is chosen."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

# A tick, and a message as a MIDI file holds it after the delta time.
Event = tuple[int, bytes]

SUSTAIN, SOSTENUTO, SOFT = 64, 66, 67
USUAL_VOLUME, CENTRE = 100, 64


class Control(NamedTuple):
    """A controller's new value, such as a pedal going down."""

    tick: int
    number: int
    value: int


class Patch(NamedTuple):
    """All that a channel is set to, apart from pitch. Only equal voices share a channel."""

    program: int = 0  # 0..127
    bank: int = 0  # 0..16383
    volume: int = USUAL_VOLUME
    pan: int = CENTRE
    drums: bool = False
    controls: tuple[Control, ...] = ()  # in time order


class Sound(NamedTuple):
    """One note, in ticks. Sounds sort by when they start."""

    start: int
    track: int  # an index into the performance's tracks
    end: int
    cents: float  # above MIDI key 0; for a drum, 100 times its key
    velocity: int
    voice: int  # an index into the performance's voices


class Track(NamedTuple):
    """A part's name, and its events that need no channel, such as lyrics."""

    name: str
    events: Sequence[Event] = ()


class Performance(NamedTuple):
    location: str  # opens a message
    quarter: int  # ticks
    conductor: Track  # the title, tempo, metre, key and markers
    tracks: Sequence[Track]
    voices: Sequence[Patch]
    sounds: Sequence[Sound]  # in any order
    end: int = 0  # the last barline, which may come after the last sound
    keys: Mapping[float, int] = {}  # the key that a bent pitch is written as, by its cents

    def split(self) -> list[tuple[str, "Performance"]]:
        """Return each track as a performance of its own, under a name that no other has."""
        sounds: list[list[Sound]] = [[] for _ in self.tracks]
        for start, track, *rest in self.sounds:
            sounds[track].append(Sound._make((start, 0, *rest)))
        names = unique_names([track.name for track in self.tracks])
        return [
            (
                name,
                self._replace(
                    location=f'{self.location}, part "{name}"', tracks=[track], sounds=own
                ),
            )
            for name, track, own in zip(names, self.tracks, sounds, strict=True)
        ]


def unique_names(names: Sequence[str]) -> list[str]:
    """Name the nameless and number the namesakes, whatever their case.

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
