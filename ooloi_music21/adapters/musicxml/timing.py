"""A measure's elements in time order, which is not the order of the file."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import NamedTuple

from ...notation.accidentals import FAMILIES, SuppliedAlters
from ...notation.tones import Alter
from .document import Element, Part
from .editing import insert, make
from .elements import BadValue, decimal, number_text, read_divisions, read_pitch, staff_of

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
    """Time every child of a measure. Thorough rather than quick: not for every measure."""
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
            duration = Fraction(decimal(child.findtext("duration") or "0", "duration"), divisions)
            latest = now if tag == "note" else latest
            # A backup that overshoots stops at the barline.
            now = max(now - duration if tag == "backup" else now + duration, Fraction(0))
            length = max(length, now)
    return Timeline(onsets, length, divisions)


def is_tied_to(note: Element) -> bool:
    return bool(note.xpath("tie[@type='stop'] | notations/tied[@type='stop']"))


def supplied_alters(part: Part) -> dict[Element, Alter]:
    """Return the alteration of each ``<note>`` that takes it from a sign, lacking ``<alter>``.

    Nearly always empty, which costs one look at the part's accidentals.
    """
    if not any(
        (sign.text or "").strip() in FAMILIES and not sign.xpath("../pitch/alter")
        for sign in part.element.iter("accidental")
    ):
        return {}
    supplied, reader = {}, SuppliedAlters()
    divisions: Divisions = 1
    for measure in part.element.iterchildren("measure"):
        reader.reset()
        try:
            timed = timeline(measure, divisions)
            divisions = timed.divisions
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
        except BadValue as error:
            raise error.located(part.at(measure)) from None
    return supplied


_FINEST = 10_080  # the most by which divisions are multiplied; it serves every tuplet up to ten
_IN_DIVISIONS = (
    ".//note/@attack | .//note/@release | .//grace/@make-time | .//release/@offset"
    " | .//sound/@divisions | .//barline/@divisions"
)


class Slot(NamedTuple):
    """A place between a measure's children."""

    before: Element | None  # None is the very end
    onset: Fraction
    divisions: Divisions


class Measures:
    """The measures of one part. Only those that are asked about are timed."""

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

    @contextmanager
    def reading(self, index: int) -> Iterator[Element]:
        """Yield a measure, and name it in any complaint about its values."""
        try:
            yield self.all[index]
        except BadValue as error:
            raise error.located(self.part.at(self.all[index])) from None

    def opening_divisions(self, index: int) -> Divisions:
        return self._divisions[bisect_left(self._changes, index) - 1]

    def timeline(self, index: int) -> Timeline:
        with self.reading(index) as measure:
            return timeline(measure, self.opening_divisions(index))

    def slots(self, index: int) -> list[Slot]:
        """Return the place before each child of a measure, and last the place after them all."""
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
        """Return the last place that is not after ``onset``, in the first voice that has one."""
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
        measure = self.all[index]
        insert(
            measure, len(measure) if slot.before is None else measure.index(slot.before), element
        )

    def refine(self, lengths: Iterable[Fraction]) -> None:
        """Multiply the part's divisions, if that makes whole numbers of lengths counted in them.

        The format allows a decimal, but a third is none, and many programs read only integers.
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
                    element.text = number_text(factor * decimal(element.text, str(element.tag)))
                for value in measure.xpath(_IN_DIVISIONS):
                    scaled = factor * decimal(str(value), value.attrname)
                    value.getparent().set(value.attrname, number_text(scaled))
        self._read_divisions()


def quarters(element: Element, path: str, divisions: Divisions) -> Fraction:
    """Return a child's length in quarter notes. An absent one is zero."""
    return Fraction(decimal((element.findtext(path) or "").strip() or "0", path), divisions)
