"""A measure as voices of notes, chords and rests, and what mends a voice that has lost some."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import groupby, pairwise
from typing import NamedTuple

from ..adapters.musicxml.document import Element
from ..adapters.musicxml.editing import NOTE_ORDER, insert_in_order, make, prune, remove
from ..adapters.musicxml.elements import number_text
from ..adapters.musicxml.timing import Divisions, Measures, quarters

WHOLE_NOTE_ORDER = (
    *NOTE_ORDER,
    *("time-modification", "stem", "notehead", "notehead-text", "staff", "beam", "notations"),
    *("lyric", "play", "listen"),
)
_BEAMED = ("begin", "continue", "end")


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


def read_voices(measures: Measures, index: int) -> list[list[Event]]:
    """Return the voices of a measure in the order of the file, each in time order."""
    voices: dict[str, list[Event]] = {}
    events: list[Event] = []
    slots = measures.slots(index)
    with measures.reading(index):
        for note, onset, divisions in slots:
            if note is None or note.tag != "note":
                continue
            if events and note.find("chord") is not None:
                events[-1] = events[-1]._replace(notes=(*events[-1].notes, note))
                continue
            voice = (note.findtext("voice") or "1").strip()
            while voice in voices and voices[voice][-1].end > onset:  # voices without numbers
                voice += "+"
            events = voices.setdefault(voice, [])
            events.append(
                Event(onset, quarters(note, "duration", divisions), (note,), voice, False)
            )
    return [_with_tuplets(events) for events in voices.values()]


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


def timed(tag: str, length: Fraction, divisions: Divisions) -> Element:
    """Return a new ``<backup>``, ``<forward>`` or ``<note>`` that has only a duration."""
    element = make(tag)
    element.append(make("duration", number_text(length * divisions)))
    return element


def moves(now: Fraction, to: Fraction, divisions: Divisions) -> list[Element]:
    """Return the ``<backup>`` or ``<forward>``, if any, that leads from one time to another."""
    return [timed("forward" if to > now else "backup", abs(to - now), divisions)] * (to != now)


def add(note: Element, *children: Element) -> Element:
    """Add children to a note, each where the schema wants it. Return the note."""
    for child in children:
        insert_in_order(note, child, WHOLE_NOTE_ORDER)
    return note


def add_notation(note: Element, mark: Element) -> None:
    """Add a slur, tie or the like to a note's ``<notations>``."""
    if note.find("notations") is None:
        add(note, make("notations"))
    note.findall("notations")[0].append(mark)


def drop(elements: Iterable[Element]) -> None:
    """Remove children or marks of notes, with any ``<notations>`` that is left empty."""
    for element in list(elements):
        prune(element)


def mend_beams(notes: Sequence[Element]) -> None:
    """Close the beams of one measure's voice where notes were cut out. Give no chord notes."""
    for _, run in groupby(notes, lambda note: note.find("grace") is None):
        if (graces := list(run))[0].find("grace") is not None:
            _mend_run(graces)
    _mend_run([note for note in notes if note.find("grace") is None])


def _mend_run(notes: list[Element]) -> None:
    # A beam may pass over a rest that has none itself.
    notes = [note for note in notes if note.find("rest") is None or note.find("beam") is not None]
    beams = [{beam.get("number", "1"): beam for beam in note.iter("beam")} for note in notes]
    linked = {
        (index, level)
        for index, (left, right) in enumerate(pairwise(beams))
        for level in left.keys() & right.keys()
        if left[level].text in _BEAMED[:2] and right[level].text in _BEAMED[1:]
    }
    for index, own in enumerate(beams):
        for level, beam in own.items():
            before, after = (index - 1, level) in linked, (index, level) in linked
            if not {(index - 1, "1"), (index, "1")} & linked:
                remove(beam)
            elif before or after:
                beam.text = "continue" if before and after else "end" if before else "begin"
            elif beam.text in _BEAMED:
                beam.text = "backward hook" if (index - 1, "1") in linked else "forward hook"
