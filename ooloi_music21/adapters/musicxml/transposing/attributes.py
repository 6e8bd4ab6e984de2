"""Writing a part's new keys, clefs and transpositions."""

import copy
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import TypeVar

from lxml import etree

from ....notation.clefs import Clef
from ....notation.keys import Key, key_octaves, respelling
from ....notation.staff_settings import PartSettings, Plan, StaffChange, StaffSetting
from ....pitch.intervals import UNISON, Interval
from ....pitch.strings import LETTERS
from ..document import Element, Part
from ..editing import ATTRIBUTES_ORDER, insert, insert_in_order, make, remove, set_child
from ..elements import alter_text, integer, number_text, read_key
from ..part_settings import XmlPartSettings, staves_of
from ..timing import Divisions, timeline

_Value = TypeVar("_Value")
_KEY_ORDER = ("cancel", "fifths", "mode", "key-step", "key-alter", "key-accidental", "key-octave")
_CLEF_ORDER = ("sign", "line", "clef-octave-change")


def write_settings(source: XmlPartSettings, plan: Plan) -> None:
    first = source.part.element.find("measure")
    if first is None:
        return
    records_change = any(_record(s.old) != _record(s.new) for row in plan.steps for s in row)
    before = tuple(StaffChange(StaffSetting(), StaffSetting(), UNISON) for _ in plan.steps[0])
    for elements, row in zip(source.attributes, plan.steps, strict=True):
        elements = elements or [_opening_attributes(first)]
        _write_keys(elements, before, row, row is plan.steps[0])
        _write_clefs(elements, before, row, row is plan.steps[0])
        if records_change:
            _write_records(elements, before, row)
        for element in elements:
            if len(element) == 0:
                remove(element)
        before = row


def record_shifts(part: Part, outline: PartSettings) -> None:
    """Give a part that has no ``<transpose>`` those of an outline's first staff."""
    wanted: dict[int, list[tuple[Divisions, Interval]]] = {}
    shift = UNISON
    for (index, offset), (setting, *_), _keyed in outline.moments:
        if setting.to_sounding != shift:
            shift = setting.to_sounding
            wanted.setdefault(index, []).append((offset, shift))
    divisions: Divisions = 1
    for index, measure in enumerate(part.element.findall("measure") if wanted else ()):
        onsets, _length, divisions = timeline(measure, divisions)
        for offset, shift in wanted.get(index, ()):
            later = [c for c, onset in onsets.items() if onset >= offset and c.tag == "note"]
            if offset:  # just before the first note that it applies to
                at = measure.index(min(later, key=onsets.__getitem__)) if later else len(measure)
                home = insert(measure, at, make("attributes"))
            else:
                home = _opening_attributes(measure)
            insert_in_order(home, _shift_element("transpose", shift, 0), ATTRIBUTES_ORDER)


def _opening_attributes(measure: Element) -> Element:
    for index, child in enumerate(measure):
        if child.tag == "attributes":
            return child
        if child.tag in ("note", "forward", "harmony"):
            return insert(measure, index, make("attributes"))
    return insert(measure, len(measure), make("attributes"))


def _add(
    attributes: Element,
    values: Sequence[_Value],
    staves: Sequence[int],
    build: Callable[[_Value], Element],
) -> None:
    """State the values of these staves: once for all, where all are alike."""
    if staves and len(set(values)) == 1:
        insert_in_order(attributes, build(values[0]), ATTRIBUTES_ORDER)
        return
    for staff in staves:
        element = insert_in_order(attributes, build(values[staff]), ATTRIBUTES_ORDER)
        element.set("number", str(staff + 1))


def _write_keys(
    elements: list[Element],
    before: Sequence[StaffChange],
    row: Sequence[StaffChange],
    opening: bool,
) -> None:
    unstated = set(range(len(row)))
    for key in [key for element in elements for key in element.findall("key")]:
        covered = staves_of(key, len(row))
        unstated -= set(covered)
        # A key that a later one overrides at the same moment speaks for none of that staff.
        staves = [s for s in covered if row[s].old.key == read_key(key)] or list(covered)
        if not opening and all(_was_only_for_concert(before[s], row[s]) for s in staves):
            remove(key)
        elif len({row[staff].new.key for staff in staves}) == 1:
            _rewrite_key(key, before[staves[0]], row[staves[0]])
        else:
            for staff in reversed(staves):
                single = copy.deepcopy(key)
                single.attrib.pop("id", "")
                single.set("number", str(staff + 1))
                _rewrite_key(single, before[staff], row[staff])
                key.addnext(single)
            remove(key)
    missing = [s for s in sorted(unstated) if row[s].new.key != before[s].new.key]
    _add(elements[0], [step.new.key for step in row], missing, _key_element)


def _was_only_for_concert(before: StaffChange, step: StaffChange) -> bool:
    """A change of instrument that keeps the written key shows as a key change in concert pitch."""
    return (
        before.old.key != step.old.key
        and before.new.key == step.new.key
        and before.old.part_to_sounding != step.old.part_to_sounding
        and step.new.part_to_sounding is None
    )


def _key_element(key: Key) -> Element:
    element = make("key")
    _fill_key(element, key)
    return element


def _fill_key(element: Element, key: Key) -> None:
    for child in list(element.iterchildren("key-step", "key-alter", "key-accidental")):
        remove(child)
    set_child(element, "fifths", None if key.fifths is None else str(key.fifths), _KEY_ORDER)
    if key.fifths is not None and key.mode and key.mode != read_key(element).mode:
        set_child(element, "mode", key.mode, _KEY_ORDER)
    for entry in reversed(key.accidentals):
        if entry.sign:
            insert(element, 0, make("key-accidental", entry.sign))
        insert(element, 0, make("key-alter", alter_text(entry.alter)))
        insert(element, 0, make("key-step", LETTERS[entry.letter]))


def _rewrite_key(element: Element, before: StaffChange, step: StaffChange) -> None:
    old, new = step.old.key, step.new.key
    cancel = element.find("cancel")
    if cancel is not None and (old != new or before.old.key != before.new.key):
        cancelled = integer(cancel.text, "cancel")
        if cancelled == before.old.key.fifths and before.new.key.fifths is not None:
            fifths = before.new.key.fifths
        else:
            fifths = cancelled + step.move.fifths
            fifths -= 12 * respelling(fifths, 7)
        cancel.text = str(fifths)
        _rewrite_octaves(element, Key(cancelled), Key(fifths), 0, cancelling=True)
    if old != new:
        _fill_key(element, new)
        _rewrite_octaves(element, old, new, step.move.steps, cancelling=False)


def _rewrite_octaves(element: Element, old: Key, new: Key, steps: int, cancelling: bool) -> None:
    for mark in element.findall("key-octave"):
        if (mark.get("cancel") == "yes") == cancelling:
            drawn = {
                integer(mark.get("number"), "key-octave number"): integer(mark.text, "key-octave")
            }
            for number, octave in key_octaves(old, new, drawn, steps).items():
                mark.set("number", str(number))
                mark.text = str(octave)
                break
            else:
                remove(mark)


def _write_clefs(
    elements: list[Element],
    before: Sequence[StaffChange],
    row: Sequence[StaffChange],
    opening: bool,
) -> None:
    unstated = set(range(len(row)))
    for clef in [clef for element in elements for clef in element.findall("clef")]:
        staff = staves_of(clef, len(row))[0]
        unstated.discard(staff)
        was, step = before[staff], row[staff]
        if not opening and was.new.clef == step.new.clef and was.old.clef != step.old.clef:
            remove(clef)
        elif step.old.clef != step.new.clef:
            _fill_clef(clef, step.new.clef)
    for staff in sorted(unstated):
        if row[staff].new.clef != before[staff].new.clef:
            clef = make("clef", number=str(staff + 1)) if len(row) > 1 else make("clef")
            insert_in_order(elements[0], _fill_clef(clef, row[staff].new.clef), ATTRIBUTES_ORDER)


def _fill_clef(element: Element, clef: Clef) -> Element:
    texts = (clef.sign, str(clef.line) if clef.line else None, str(clef.octave or "") or None)
    for tag, text in zip(_CLEF_ORDER, texts, strict=True):
        set_child(element, tag, text, _CLEF_ORDER)
    return element


def _record(setting: StaffSetting) -> tuple[object, ...]:
    return setting.to_sounding, setting.double, setting.part_to_sounding, setting.part_clef


def _write_records(
    elements: list[Element], before: Sequence[StaffChange], row: Sequence[StaffChange]
) -> None:
    for element in elements:
        for record in list(element.iterchildren("transpose", "for-part")):
            remove(record)
    home = elements[0]
    shifts, earlier = (
        [(s.new.to_sounding, s.new.double) for s in steps] for steps in (row, before)
    )
    changed = [staff for staff in range(len(row)) if shifts[staff] != earlier[staff]]
    _add(home, shifts, changed, lambda shift: _shift_element("transpose", *shift))

    parts, before_parts = ([_part_record(step.new) for step in steps] for steps in (row, before))
    staves = [staff for staff in range(len(row)) if parts[staff] != before_parts[staff]]
    if staves and changed:  # one <attributes> may not hold both kinds
        second = make("attributes")
        second.tail = home.tail
        home.addnext(second)
        home = second
    _add(home, parts, staves, _for_part_element)


def _part_record(setting: StaffSetting) -> tuple[Interval, int, Clef | None] | None:
    if setting.part_to_sounding is None:
        return None
    return setting.part_to_sounding, setting.double, setting.part_clef


def _for_part_element(record: tuple[Interval, int, Clef | None] | None) -> Element:
    shift, double, clef = record or (UNISON, 0, None)
    element = make("for-part")
    if clef is not None:
        element.append(_fill_clef(make("part-clef"), clef))
    element.append(_shift_element("part-transpose", shift, double))
    return element


def _shift_element(tag: str, shift: Interval, double: int) -> Element:
    octaves = int(shift.semitones / 12)
    element = make(tag)
    element.append(make("diatonic", str(shift.steps - 7 * octaves)))
    element.append(
        make("chromatic", number_text(Fraction(shift.total_cents - 1200 * octaves, 100)))
    )
    if octaves:
        element.append(make("octave-change", str(octaves)))
    if double:
        etree.SubElement(element, "double", {"above": "yes"} if double > 0 else {})
    return element
