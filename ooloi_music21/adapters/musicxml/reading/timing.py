"""When each element of a measure happens. The order in the file is not the order in time."""

from bisect import bisect_left
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import NamedTuple

from ....errors import quote
from ....notation.accidentals import FAMILIES, TURKISH, SuppliedAlters, pythagorean_cents, size_on
from ....notation.keys import Key
from ....notation.measure_warnings import MeasureWarnings
from ....notation.tones import COMMA, Alter, Tone, tidy
from ..document import Element, Part
from ..elements import (
    BadValue,
    decimal,
    family_in,
    microtone_of,
    number_of,
    read_divisions,
    read_duration,
    read_key,
    read_pitch,
    read_sign,
    read_transpose,
    staff_of,
)

Divisions = int | Fraction


class Timeline(NamedTuple):
    onsets: dict[Element, Fraction]  # in quarter notes, for each child, in the file's order
    length: Fraction
    divisions: Divisions  # in force at the end
    lengths: dict[Element, Fraction]  # of each note and rest, in the file's order

    def in_time_order(self) -> list[Element]:
        """At one moment attributes come first, then grace notes, then the rest."""
        return sorted(self.onsets, key=lambda child: (self.onsets[child], _rank(child)))


def _rank(child: Element) -> int:
    return 0 if child.tag == "attributes" else 1 if child.find("grace") is not None else 2


def timeline(measure: Element, divisions: Divisions) -> Timeline:
    """Return the onset of every child of a measure. This is slow, so the fast walks avoid it."""
    onsets, lengths = {}, {}
    now: Divisions = 0  # counted in divisions, since whole numbers are far quicker
    length: Divisions = 0
    latest = _in_quarters(0, 1)
    texts = {each.getparent(): each.text for each in measure.iter("duration")}
    in_chords = {each.getparent() for each in measure.iter("chord")}
    for child in measure.iterchildren("*"):
        tag = child.tag
        onsets[child] = onset = _in_quarters(now, divisions)
        if tag == "note":
            lengths[child] = _in_quarters(duration := read_duration(texts.get(child)), divisions)
            if child in in_chords:
                onsets[child] = latest
            else:
                latest, now = onset, now + duration
        elif tag == "forward":
            now += read_duration(texts.get(child))
        elif tag == "backup":  # one that overshoots stops at the barline
            length, now = max(length, now), max(now - read_duration(texts.get(child)), 0)
        elif tag == "attributes" and child.find("divisions") is not None:
            old, divisions = divisions, read_divisions(child.findtext("divisions"))
            now, length = (tidy(Fraction(each * divisions, old)) for each in (now, length))
    return Timeline(onsets, _in_quarters(max(length, now), divisions), divisions, lengths)


@lru_cache(maxsize=4096)
def _in_quarters(count: Divisions, divisions: Divisions) -> Fraction:
    return Fraction(count, divisions)


class in_measure(NamedTuple):  # a class, since ``contextmanager`` takes five times as long
    """Adds the part and measure to the message of any BadValue raised inside."""

    part: Part
    measure: Element

    def __enter__(self) -> Element:
        return self.measure

    def __exit__(self, _: object, error: BaseException | None, __: object) -> None:
        if isinstance(error, BadValue):
            raise error.located(self.part.at(self.measure)) from None


def is_tied_to(note: Element) -> bool:
    """Tell whether a note continues a tie from an earlier one."""
    return any(tie.get("type") == "stop" for tie in note.iter("tie", "tied"))


def may_give_pitch(accidental: Element | None) -> bool:
    """Tell whether an accidental on a note with no ``<alter>`` calls for ``supplied_alters``."""
    return accidental is not None and (
        (accidental.text or "").strip() in FAMILIES or "smufl" in accidental.attrib
    )


def supplied_alters(part: Part) -> dict[Element, Alter]:
    """Return the alteration of each ``<note>`` that has a microtonal sign but no ``<alter>``.

    Later notes under the same sign are included. So are notes under a microtonal key signature,
    if the part states no microtone at all. Such a part is Pythagorean throughout, if the score
    has signs that are ratios. Few parts have any of this, so that is checked first.
    """
    signs = list(part.element.iter("accidental", "key-accidental") if part.rare_signs() else ())
    by_key = any(sign.tag != "accidental" and microtone_of(sign) for sign in signs)
    just = part.in_just_score()
    if (by_key or just) and states_microtones(part.element):
        by_key = just = False
    unclear = (s for s in signs if s.tag == "accidental" and may_give_pitch(s))
    if not (by_key or just) and all(sign.xpath("../pitch/alter") for sign in unclear):
        return {}
    supplied, reader, shift = {}, SuppliedAlters(), 0
    turkish = family_in(part) in TURKISH
    warnings = MeasureWarnings(part.location, part.movements)
    keys: dict[int | None, Key] = {}  # by staff
    measures = Measures(part)
    for index, measure in enumerate(measures.all):
        reader.reset()
        warnings.measure = index, measure.get("number", "?")
        with in_measure(part, measure):
            for child in measures.timeline(index).in_time_order():
                for each in child.iterchildren("key"):
                    reader.reset()
                    keys = (keys if number_of(each) else {}) | {number_of(each): read_key(each)}
                for each in child.iterchildren("transpose"):
                    shift = read_transpose(each).fifths
                if (pitch := child.find("pitch")) is None:
                    continue
                staff, (step, own) = staff_of(child), read_pitch(pitch)
                sign, stated = child.find("accidental"), pitch.find("alter") is not None
                key = keys.get(staff, keys.get(None, Key()))
                name = None if sign is None else read_sign(sign)
                size = None if sign is None else size_on(name, own) if name in FAMILIES else 0
                in_key = key.alters[step % 7] if by_key and key.alters[step % 7] % 100 else 0
                if just and in_key:
                    in_key += pythagorean_cents(Tone(step, in_key), None, shift)
                if turkish and name == "slash-flat":
                    size = -4 * COMMA
                elif just and size:
                    size += pythagorean_cents(Tone(step, size), name, shift)
                if key.counts_commas:
                    reader.reset()  # such a file gives every altered note its sign
                fixed, tied = stated and not just, is_tied_to(child)
                alter = reader.read(staff, step, size, stated=fixed, tied=tied, key=in_key)
                if just and (alter is None or (stated and not size and not -90 < alter - own < 90)):
                    alter = own + pythagorean_cents(Tone(step, own), None, shift)
                if alter is not None:
                    supplied[child] = tidy(alter)
                if sign is not None and not (stated or size) and _is_unknown(sign):
                    warnings.add(
                        f"the size of the accidental {quote(sign.get('smufl'))} is not known, so "
                        "its note was taken as natural. Give it an <alter>, or add a sign plugin."
                    )
    warnings.report()
    return supplied


def states_microtones(part: Element) -> bool:
    alters = part.xpath("measure/note/pitch/alter/text()", smart_strings=False)
    return any("." in text.rstrip(" .0") for text in set(alters))


def _is_unknown(sign: Element) -> bool:
    glyph = sign.get("smufl")
    return (sign.text or "").strip() == "other" and glyph not in (None, "accidentalNatural")


class Measures:
    """The measures of one part, and their timing. ``PartView`` adds what is in them."""

    def __init__(self, part: Part) -> None:
        self.part = part

    @cached_property
    def all(self) -> list[Element]:
        return self.part.element.findall("measure")

    @cached_property
    def indexes(self) -> dict[Element, int]:
        return {measure: index for index, measure in enumerate(self.all)}

    @cached_property
    def _divisions(self) -> list[tuple[int, Divisions]]:
        found: list[tuple[int, Divisions]] = [(-1, 1)]
        for element in self.part.element.xpath("measure/attributes/divisions"):
            with self.reading(index := self.index_of(element) or 0):
                found.append((index, read_divisions(element.text)))
        return found

    def changed(self) -> None:
        """Forget what was read of the whole part. Call this after editing it."""
        for name in list(vars(self)):
            if isinstance(getattr(type(self), name, None), cached_property):
                delattr(self, name)

    def index_of(self, element: Element) -> int | None:
        """Return the index of the measure that an element is in."""
        measure = next(element.iterancestors("measure"), None)
        return None if measure is None else self.indexes.get(measure)

    def reading(self, index: int) -> in_measure:
        """Return a measure as a context that names it in any error about its values."""
        return in_measure(self.part, self.all[index])

    def opening_divisions(self, index: int) -> Divisions:
        """Return the divisions in force before a measure's own attributes."""
        return self._divisions[bisect_left(self._divisions, (index,)) - 1][1]

    def timeline(self, index: int) -> Timeline:
        with self.reading(index) as measure:
            return timeline(measure, self.opening_divisions(index))


def quarters(element: Element, path: str, divisions: Divisions) -> Fraction:
    """Return a child's length in quarter notes. An absent one is zero."""
    text = (element.findtext(path) or "").strip() or "0"
    count = read_duration(text) if path == "duration" else decimal(text, path)
    return _in_quarters(count, divisions)
