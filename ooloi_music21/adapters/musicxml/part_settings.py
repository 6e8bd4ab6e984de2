"""Reading a part's keys, clefs and transpositions."""

from typing import NamedTuple

from ...notation.staff_settings import START, Moment, PartSettings, Position, StaffSetting
from .document import Element, Part, text_of
from .elements import (
    MOST_STAVES,
    BadValue,
    integer,
    number_of,
    read_clef,
    read_divisions,
    read_double,
    read_key,
)
from .elements import read_transpose as read_shift
from .timing import Divisions, timeline

SETTERS = ("key", "clef", "transpose", "for-part")


class XmlPartSettings(NamedTuple):
    """An outline, and the ``<attributes>`` behind each of its moments."""

    part: Part
    outline: PartSettings
    attributes: list[list[Element]]


def staves_of(element: Element, count: int) -> range:
    """Return the staves, from 0, that a key, clef or transposition applies to."""
    number = number_of(element)
    if number is None:
        return range(1 if element.tag == "clef" else count)
    return range(max(number, 1) - 1, max(number, 1))


def read_settings(part: Part) -> XmlPartSettings:
    found: dict[Position, list[tuple[Element, Element]]] = {START: []}
    count, measure = 1, part.element
    measures = {each: index for index, each in enumerate(part.element.iterchildren("measure"))}
    divisions: Divisions = 1
    opening, onsets = divisions, None
    try:
        # Unlike iter(), a path does not descend into the notes.
        for element in part.element.xpath("measure/attributes"):
            if element.getparent() is not measure:
                measure, opening, onsets = element.getparent(), divisions, None
            if element.find("divisions") is not None:
                divisions = read_divisions(element.findtext("divisions"))
            setters = list(element.iterchildren(*SETTERS))
            staves = integer(element.findtext("staves") or "1", "staves", MOST_STAVES)
            count = max(count, staves, *(number_of(setter) or 1 for setter in setters))
            if not setters:
                continue
            offset: Divisions = 0
            if next(element.itersiblings("note", "forward", preceding=True), None) is not None:
                onsets = onsets or timeline(measure, opening).onsets
                offset = onsets[element]
            found.setdefault((measures[measure], offset), []).append((measure, element))

        moments, settings = [], [StaffSetting()] * count
        for position in sorted(found):
            for measure, element in found[position]:  # noqa: B007 (an error names the measure)
                for setter in element.iterchildren(*SETTERS):
                    for staff in staves_of(setter, count):
                        settings[staff] = _after(settings[staff], setter)
            states_key = any(element.find("key") is not None for _, element in found[position])
            moments.append(Moment(position, tuple(settings), states_key))
    except BadValue as error:
        raise error.located(part.at(measure)) from None
    attributes = [[element for _, element in found[moment.at]] for moment in moments]
    recorded = any(
        element.find("transpose") is not None or element.find("for-part") is not None
        for elements in attributes
        for element in elements
    )
    outline = PartSettings(
        part.id, part.name, part.location, tuple(moments), recorded, *_sounds(part, moments)
    )
    return XmlPartSettings(part, outline, attributes)


def _after(setting: StaffSetting, setter: Element) -> StaffSetting:
    if setter.tag == "key":
        return setting._replace(key=read_key(setter))
    if setter.tag == "clef":
        return setting._replace(clef=read_clef(setter))
    if setter.tag == "transpose":
        return setting._replace(to_sounding=read_shift(setter), double=read_double(setter))
    shift, clef = setter.find("part-transpose"), setter.find("part-clef")
    if shift is None:
        raise BadValue("<for-part> has no <part-transpose>. Export the score again.")
    return setting._replace(
        part_to_sounding=read_shift(shift),
        part_clef=None if clef is None else read_clef(clef),
        double=read_double(shift) or setting.double,
    )


def _sounds(
    part: Part, moments: list[Moment]
) -> tuple[tuple[tuple[str, str | None], ...], bool, bool]:
    """Return the part's instruments, whether it is pitched, and whether it has drums."""
    entries = () if part.entry is None else part.entry.iterchildren("score-instrument")
    players = tuple(
        (text_of(entry, "instrument-name"), text_of(entry, "instrument-sound") or None)
        for entry in entries
    )
    clefs = {setting.clef.sign for moment in moments for setting in moment.staves}
    # Looking for a tag that is absent reads the whole part, so look only where it matters.
    has_pitch = next(part.element.iter("pitch"), None) is not None
    drums = ("percussion" in clefs or not has_pitch) and (
        next(part.element.iter("unpitched"), None) is not None
        or part.entry is not None
        and bool(part.entry.xpath("midi-instrument[midi-unpitched or midi-channel = 10]"))
    )
    return players, clefs != {"percussion"} and (has_pitch or not drums), drums
