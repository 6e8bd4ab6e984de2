"""Writing the notes of a voice, and mending one that has lost some."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import groupby, pairwise

from lxml import etree

from ..document import Element
from ..elements import NOTE_TYPES, is_hidden, number_text
from ..reading.timing import Divisions
from . import NOTE_ORDER, holding, insert, insert_in_order, make, prune, remove, set_child

WHOLE_NOTE_ORDER = (
    *NOTE_ORDER,
    *("time-modification", "stem", "notehead", "notehead-text", "staff", "beam", "notations"),
    *("lyric", "play", "listen"),
)
_BEAMED = ("begin", "continue", "end")
NOTE_VALUES = {
    length * (2 - Fraction(1, 2**dots)): (name, dots)
    for name, length in NOTE_TYPES.items()
    for dots in range(4)
}
"""The type and the number of dots for each length in quarter notes."""


def timed(tag: str, length: int | Fraction, divisions: Divisions) -> Element:
    """Return a new ``<backup>``, ``<forward>`` or ``<note>`` that has only a duration."""
    return holding(tag, make("duration", number_text(length * divisions)))


def write_note_value(note: Element, length: Fraction) -> None:
    """Give a note the type and dots for a length, if there are any."""
    if length in NOTE_VALUES:
        name, dots = NOTE_VALUES[length]
        set_child(note, "type", name, NOTE_ORDER)
        etree.strip_elements(note, "dot")
        for _ in range(dots):
            insert_in_order(note, make("dot"), NOTE_ORDER)


def moves(now: Fraction, to: Fraction, divisions: Divisions) -> list[Element]:
    """Return the ``<backup>`` or ``<forward>``, if any, that leads from one time to another."""
    return [timed("forward" if to > now else "backup", abs(to - now), divisions)] * (to != now)


def add(note: Element, *children: Element) -> Element:
    """Add children to a note, each where the schema wants it. Return the note."""
    for child in children:
        insert_in_order(note, child, WHOLE_NOTE_ORDER)
    return note


def add_notation(note: Element, mark: Element, group: str = "notations") -> None:
    """Add a mark to a note's printed ``<notations>``, or to a group in it such as ornaments."""
    parent = next((each for each in note.iterchildren("notations") if not is_hidden(each)), None)
    if parent is None:
        add(note, parent := make("notations"))
    if (inner := parent if group == "notations" else parent.find(group)) is None:
        inner = insert(parent, len(parent), make(group))
    insert(inner, len(inner), mark)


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
