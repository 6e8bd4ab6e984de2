"""A measure as voices of notes, chords and rests."""

from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from ..document import Element
from ..elements import voice_of
from .timing import Timeline


class Event(NamedTuple):
    """A note, chord or rest. Times are quarter notes from the barline."""

    onset: Fraction
    length: Fraction
    notes: tuple[Element, ...]
    voice: str
    joined: bool  # it is in the same tuplet or two-note tremolo as the event before

    @property
    def end(self) -> Fraction:
        return self.onset + self.length

    @property
    def is_rest(self) -> bool:
        return self.notes[0].find("rest") is not None

    def find(self, path: str) -> list[Element]:
        """Return what a path finds in any of the notes."""
        return [found for note in self.notes for found in note.iterfind(path)]


def read_voices(timed: Timeline) -> list[list[Event]]:
    """Return the voices of a measure in the order of the file, each in time order."""
    voices: dict[str, list[Event]] = {}
    events: list[Event] = []
    in_tuplets = False
    for note, length in timed.lengths.items():
        tags = {each.tag for each in note.iterchildren("chord", "time-modification")}
        in_tuplets |= "time-modification" in tags
        if events and "chord" in tags:
            events[-1] = events[-1]._replace(notes=(*events[-1].notes, note))
            continue
        voice, onset = voice_of(note), timed.onsets[note]
        while voice in voices and voices[voice][-1].end > onset:  # voices without numbers
            voice += "+"
        events = voices.setdefault(voice, [])
        events.append(Event(onset, length, (note,), voice, False))
    return [_with_tuplets(events) if in_tuplets else events for events in voices.values()]


def _with_tuplets(events: list[Event]) -> list[Event]:
    depth, within = 0, False
    for index, event in enumerate(events):
        if event.length and not event.find("time-modification"):
            depth, within = 0, False
        elif event.length:
            # A tuplet without a bracket or number ends where the time is a plain one again.
            if within and (depth > 0 or event.onset.denominator.bit_count() > 1):
                events[index] = event._replace(joined=True)
            ends = event.notes[0].xpath("notations/tuplet/@type | notations/*/tremolo/@type")
            depth, within = max(depth + ends.count("start") - ends.count("stop"), 0), True
    return events


def tuplet_groups(events: Iterable[Event]) -> list[list[Event]]:
    """Group a voice's events by tuplet, without grace notes. Any other is a group of one."""
    groups: list[list[Event]] = []
    for event in events:
        if event.length and event.joined and groups:
            groups[-1].append(event)
        elif event.length:
            groups.append([event])
    return groups
