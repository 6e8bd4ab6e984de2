"""Where a part asks for bar-repeat signs or slashes in place of its notes."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from ..document import Element
from ..elements import number_in, number_of, staff_count, staff_of
from .timing import Measures

_KINDS = ("measure-repeat", "beat-repeat", "slash")


class Shorthand(NamedTuple):
    """One measure of one staff under a ``<measure-repeat>``, ``<beat-repeat>`` or ``<slash>``."""

    sign: Element
    bar: int  # the index of its measure
    staff: int  # within the part, from 1
    notes: list[Element]  # those that it covers, with the rests
    back: int  # how many measures earlier a measure repeat's music is


def read_shorthands(measures: Measures) -> Iterator[Shorthand]:
    """Yield the shorthands of a part in order."""
    styles = measures.part.element.xpath("measure/attributes/measure-style/*")
    signed = {measures.index_of(sign) for sign in styles if sign.tag in _KINDS}
    if not signed:
        return
    staves = staff_count(measures.part.element)
    in_force: dict[tuple[int, object], Element] = {}
    for index, measure in enumerate(measures.all):
        if not (in_force or index in signed):
            continue
        covered, timed = defaultdict(list), measures.timeline(index)
        with measures.reading(index):
            for child in timed.in_time_order():
                for style in child.iterchildren("measure-style"):
                    number = number_of(style)
                    for sign in style.iterchildren(*_KINDS):
                        for staff in [number] if number else range(1, staves + 1):
                            in_force.pop((staff, sign.tag), None)
                            if sign.get("type") == "start":
                                in_force[staff, sign.tag] = sign
                for (staff, _), sign in in_force.items() if child.tag == "note" else ():
                    spared = [each.text for each in sign.iter("except-voice")]
                    if staff == staff_of(child) and child.findtext("voice") not in spared:
                        covered[sign, staff].append(child)
                        break
            used = set(map(staff_of, timed.lengths))
        covered |= {(sign, staff): [] for (staff, _), sign in in_force.items() if staff not in used}
        for (sign, staff), notes in covered.items():
            back = max(int(number_in(sign.text) or 1), 1)
            yield Shorthand(sign, index, staff, sorted(notes, key=measure.index), back)


def notes_on(measure: Element, staff: int) -> list[Element]:
    return [note for note in measure.iterchildren("note") if staff_of(note) == staff]


def music_of(notes: list[Element]) -> list[tuple[object, ...]]:
    """Return some notes as plain values, so that two measures can be compared."""
    ignored = ("stem", "beam", "accidental", "voice", "staff")
    return [
        (each.tag, (each.text or "").strip())
        for note in notes
        for each in note.iter("*")
        if each.tag not in ignored and (each.tag, each.text) != ("alter", "0")
    ]
