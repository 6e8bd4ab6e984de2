"""A measure's elements in time order, which is not the order of the file."""

from fractions import Fraction
from typing import NamedTuple

from ...notation.signs import FAMILIES, SuppliedAlters
from ...notation.tones import Alter
from .document import Element, Part
from .values import BadValue, decimal, read_divisions, read_pitch, staff_of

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
                        read_pitch(pitch).place,
                        (child.findtext("accidental") or "").strip(),
                        stated=pitch.find("alter") is not None,
                        tied=is_tied_to(child),
                    )
                    if alter is not None:
                        supplied[child] = alter
        except BadValue as error:
            raise error.located(part.at(measure)) from None
    return supplied
