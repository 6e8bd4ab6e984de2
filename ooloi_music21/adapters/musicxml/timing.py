"""When each element of a measure happens. The order in the file is not the order in time."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from fractions import Fraction
from typing import NamedTuple

from ...notation.accidentals import FAMILIES, SuppliedAlters
from ...notation.tones import Alter
from .document import Element, Part
from .editing import insert, make
from .elements import (
    BadValue,
    decimal,
    number_text,
    read_divisions,
    read_duration,
    read_pitch,
    staff_of,
)

Divisions = int | Fraction


class Timeline(NamedTuple):
    onsets: dict[Element, Fraction]  # in quarter notes, for each child, in the file's order
    length: Fraction
    divisions: Divisions  # in force at the end

    def in_time_order(self) -> list[Element]:
        """At one moment attributes come first, then grace notes, then the rest."""
        return sorted(self.onsets, key=lambda child: (self.onsets[child], _rank(child)))


def _rank(child: Element) -> int:
    return 0 if child.tag == "attributes" else 1 if child.find("grace") is not None else 2


def timeline(measure: Element, divisions: Divisions) -> Timeline:
    """Return the onset of every child of a measure. This is slow, so the fast walks avoid it."""
    onsets = {}
    now = latest = length = Fraction(0)
    for child in measure.iterchildren("*"):
        tag = child.tag
        if tag == "note" and child.find("chord") is not None:
            onsets[child] = latest
            continue
        onsets[child] = now
        if tag == "attributes" and child.find("divisions") is not None:
            divisions = read_divisions(child.findtext("divisions"))
        elif tag in ("note", "backup", "forward"):
            duration = Fraction(read_duration(child.findtext("duration")), divisions)
            latest = now if tag == "note" else latest
            # A backup that overshoots stops at the barline.
            now = max(now - duration if tag == "backup" else now + duration, Fraction(0))
            length = max(length, now)
    return Timeline(onsets, length, divisions)


def timed_measures(part: Part) -> Iterator[tuple[Element, Timeline]]:
    """Yield each measure of a part with its timeline, carrying the divisions from one to the next.

    Read a measure's other values inside ``in_measure``, so that an error names it.
    """
    divisions: Divisions = 1
    for measure in part.element.iterchildren("measure"):
        with in_measure(part, measure):
            timed = timeline(measure, divisions)
        divisions = timed.divisions
        yield measure, timed


@contextmanager
def in_measure(part: Part, measure: Element) -> Iterator[Element]:
    """Add the part and measure to the message of any BadValue raised inside."""
    try:
        yield measure
    except BadValue as error:
        raise error.located(part.at(measure)) from None


def is_tied_to(note: Element) -> bool:
    """Tell whether a note continues a tie from an earlier one."""
    return bool(note.xpath("tie[@type='stop'] | notations/tied[@type='stop']"))


def supplied_alters(part: Part) -> dict[Element, Alter]:
    """Return the alteration of each ``<note>`` that has a microtonal sign but no ``<alter>``.

    Later notes under the same sign are included. Few parts have any, so that is checked first.
    """
    if not any(
        (sign.text or "").strip() in FAMILIES and not sign.xpath("../pitch/alter")
        for sign in part.element.iter("accidental")
    ):
        return {}
    supplied, reader = {}, SuppliedAlters()
    for measure, timed in timed_measures(part):
        reader.reset()
        with in_measure(part, measure):
            for child in timed.in_time_order():
                if child.find("key") is not None:
                    reader.reset()
                elif (pitch := child.find("pitch")) is not None:
                    alter = reader.read(
                        staff_of(child),
                        read_pitch(pitch).diatonic_step,
                        (child.findtext("accidental") or "").strip(),
                        stated=pitch.find("alter") is not None,
                        tied=is_tied_to(child),
                    )
                    if alter is not None:
                        supplied[child] = alter
    return supplied


_FINEST = 10_080  # the largest factor for divisions: enough for every tuplet up to ten
_IN_DIVISIONS = (
    ".//note/@attack | .//note/@release | .//grace/@make-time | .//release/@offset"
    " | .//sound/@divisions | .//barline/@divisions"
)


class Slot(NamedTuple):
    """A position between a measure's children, where a new element can be inserted."""

    before: Element | None  # None is the very end
    onset: Fraction
    divisions: Divisions


class Measures:
    """The measures of one part, by index. A measure is timed only when it is asked for."""

    def __init__(self, part: Part) -> None:
        self.part = part
        self.all = part.element.findall("measure")
        self.indexes = {measure: index for index, measure in enumerate(self.all)}
        self._read_divisions()

    def _read_divisions(self) -> None:
        self._changes, self._divisions = [-1], list[Divisions]([1])
        for element in self.part.element.iter("divisions"):
            if (index := self.index_of(element)) is not None:
                with self.reading(index):
                    self._divisions.append(read_divisions(element.text))
                self._changes.append(index)

    def index_of(self, element: Element) -> int | None:
        """Return the index of the measure that an element is in."""
        measure = next(element.iterancestors("measure"), None)
        return None if measure is None else self.indexes.get(measure)

    def reading(self, index: int) -> AbstractContextManager[Element]:
        """Return a measure as a context that names it in any error about its values."""
        return in_measure(self.part, self.all[index])

    def opening_divisions(self, index: int) -> Divisions:
        """Return the divisions in force before a measure's own attributes."""
        return self._divisions[bisect_left(self._changes, index) - 1]

    def timeline(self, index: int) -> Timeline:
        with self.reading(index) as measure:
            return timeline(measure, self.opening_divisions(index))

    def slots(self, index: int) -> list[Slot]:
        """Return the slot before each child of a measure, and then the slot at its end."""
        end = make("end")
        self.all[index].append(end)  # so that the timeline says where the last voice stops
        try:
            onsets = self.timeline(index).onsets
        finally:
            self.all[index].remove(end)
        slots, divisions = [], self.opening_divisions(index)
        for child, onset in onsets.items():
            slots.append(Slot(None if child is end else child, onset, divisions))
            if child.tag == "attributes" and child.find("divisions") is not None:
                divisions = read_divisions(child.findtext("divisions"))
        return slots

    def slot_at(self, index: int, onset: Fraction) -> Slot:
        """Return the last slot that is not after ``onset``, in the first voice that has one."""
        *slots, end = self.slots(index)
        last = slots[-1].before if slots else None
        if last is not None and last.tag == "barline" and last.get("location", "right") == "right":
            end = slots[-1]
        between = [
            slot
            for slot in slots
            if slot.before is not None
            and slot.before.tag in ("note", "forward", "backup")
            and slot.before.find("chord") is None
        ]
        return min((*between, end), key=lambda slot: (slot.onset > onset, abs(onset - slot.onset)))

    def put(self, index: int, slot: Slot, element: Element) -> None:
        """Insert an element into a measure, at a slot."""
        measure = self.all[index]
        insert(
            measure, len(measure) if slot.before is None else measure.index(slot.before), element
        )

    def refine(self, lengths: Iterable[Fraction]) -> None:
        """Multiply the part's divisions so that these lengths, given in divisions, become whole.

        MusicXML allows decimals, but they cannot hold a third, and many programs read only
        integers.
        """
        factor = 1
        for length in lengths:
            if (finer := math.lcm(factor, length.denominator)) <= _FINEST:
                factor = finer
        if factor == 1:
            return
        if self._changes[1:2] != [0]:
            attributes = insert(self.all[0], 0, make("attributes"))
            attributes.append(make("divisions", "1"))
        for index in range(len(self.all)):
            with self.reading(index) as measure:
                for element in measure.iter("divisions", "duration", "offset"):
                    text = (element.text or "").strip() or "0"
                    element.text = number_text(factor * decimal(text, str(element.tag)))
                for value in measure.xpath(_IN_DIVISIONS):
                    scaled = factor * decimal(str(value), value.attrname)
                    value.getparent().set(value.attrname, number_text(scaled))
        self._read_divisions()


def quarters(element: Element, path: str, divisions: Divisions) -> Fraction:
    """Return a child's length in quarter notes. An absent one is zero."""
    text = (element.findtext(path) or "").strip() or "0"
    return Fraction(read_duration(text) if path == "duration" else decimal(text, path), divisions)
