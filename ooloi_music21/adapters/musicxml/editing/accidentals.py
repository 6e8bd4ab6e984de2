"""Print the accidentals that a measure needs once it has gained or lost notes."""

from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction
from functools import cache, partial

from ....notation.keyless import mark_keyless
from ....notation.staff_settings import PartSettings, Plan, StaffChange
from ....transposition.apply import NoteMover, WrittenNote
from ..document import Element, Part
from ..elements import (
    BadValue,
    alter_text,
    family_in,
    follow_ottava,
    is_hidden,
    read_pitch,
    read_sign,
    staff_of,
)
from ..reading.timing import is_tied_to, supplied_alters
from ..reading.view import PartView
from . import make_sign, set_child
from .voices import add


def add_accidentals(measures: PartView, settings: PartSettings, indexes: Iterable[int]) -> None:
    """Give a sign to each note in these measures that would be misread. None is removed."""
    (settings,) = mark_keyless([settings])  # a hidden signature tells the player nothing
    changes = tuple(tuple(StaffChange(s, s) for s in each.staves) for each in settings.moments)
    family = cache(partial(family_in, measures.part, quick=True))
    mover = NoteMover(Plan(settings, changes, reversible=True, reprint=True), family)
    ottavas: dict[int, int] = {}
    wanted = set(indexes)
    lined = {measures.index_of(line) or 0 for line in measures.part.element.iter("octave-shift")}
    for index in sorted(wanted | lined):
        onsets = measures.timeline(index).onsets
        with measures.reading(index) as measure:
            notes = {_read(pitch, note): note for note in onsets for pitch in note.findall("pitch")}
        mover.start_measure(index, measure.get("number", "?"))
        events: list[tuple[Fraction, WrittenNote | Element]] = [
            (onsets[each], line) for each in onsets for line in each.iter("octave-shift")
        ]
        events += [(onsets[notes[note]], note) for note in notes]
        for event in mover.in_time_order(index, events):
            if isinstance(event, WrittenNote):
                event.ottava = ottavas.get(event.staff, 0)
                mover.move((event,))
            else:
                with suppress(BadValue):  # transposing the part warns of it
                    follow_ottava(event, ottavas)
        for note, element in notes.items() if index in wanted else ():
            if note.new_sign and element.find("accidental") is None:
                add(element, make_sign("accidental", note.new_sign))


def state_alters(parts: Iterable[Part]) -> None:
    """Give an ``<alter>`` to each note whose alteration comes only from a microtonal sign."""
    for supplied in [supplied_alters(part) for part in parts]:
        for note, alter in supplied.items():
            set_child(note.findall("pitch")[0], "alter", alter_text(alter), ("step", "alter"))


def _read(pitch: Element, element: Element) -> WrittenNote:
    note, sign = WrittenNote(), element.find("accidental")
    note.tone, note.staff, note.hidden = read_pitch(pitch), staff_of(element), is_hidden(element)
    note.sign = None if sign is None else read_sign(sign)
    # A cue note cannot have a <tie>, so programs that go by that need its sign again.
    note.tied = element.find("cue") is None and is_tied_to(element)
    note.chord, note.grace = (element.find(tag) is not None for tag in ("chord", "grace"))
    return note
