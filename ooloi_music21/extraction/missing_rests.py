"""Add the measures, time signatures and rests that a part lacks and the other parts imply."""

import copy
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache

from lxml import etree

from ..adapters.musicxml.document import Element, Part
from ..adapters.musicxml.editing import ATTRIBUTES_ORDER, insert, insert_in_order, make
from ..adapters.musicxml.elements import BadValue, number_text, read_duration
from ..adapters.musicxml.timing import Measures
from ..errors import warn
from ..notation.measure_warnings import measures_text
from .multi_rests import metre_length, opening_attributes

_REST_LENGTHS = {
    name: Fraction(4, 2**power)
    for power, name in enumerate(("whole", "half", "quarter", "eighth", "16th", "32nd"))
}
_SHORTEST_REST = _REST_LENGTHS["32nd"]
_LONGEST_GAP = 64  # quarter notes


def add_missing_measures(part: Part, score: Sequence[Part]) -> None:
    """Extend a part that stops early, since a repeat at the end may send its player back."""
    longest = max(score, key=lambda each: len(each.element)).element.findall("measure")
    for model in longest[len(part.element.findall("measure")) :]:
        insert(part.element, len(part.element), make("measure", number=model.get("number", "")))


def add_missing_metres(part: Part, score: Sequence[Part]) -> None:
    """If a part has no time signature at all, copy those of the highest part that has any."""
    path = "measure/attributes/time"
    model = next((each for each in (part, *score) if each.element.find(path) is not None), part)
    pairs = zip(model.element.findall("measure"), part.element.findall("measure"), strict=False)
    for source, measure in () if model is part else pairs:
        if (time := copy.deepcopy(source.find("attributes/time"))) is not None:
            etree.strip_attributes(time, "id", "number")
            insert_in_order(opening_attributes(measure), time, ATTRIBUTES_ORDER)


def add_missing_rests(score: Sequence[Measures], wanted: Sequence[Measures]) -> None:
    """Fill the wanted parts' empty and short measures, up to their length in the other parts."""

    @cache
    def longest(index: int, only_playing: bool) -> Fraction:
        lengths = (
            measures.timeline(index).length
            for measures in score
            if index < len(measures.all) and (not only_playing or _plays(measures.all[index]))
        )
        return max(lengths, default=Fraction(0))

    for measures in wanted:
        _fill_empty(measures, lambda index: longest(index, only_playing=False))
        if len(score) > 1:
            # A pickup is short in every part that plays, though the others may rest a whole bar.
            _fill_short(measures, lambda index: longest(index, only_playing=True))


def _plays(measure: Element) -> bool:
    return next(measure.iter("pitch", "unpitched"), None) is not None


def _fill_empty(measures: Measures, length_of: Callable[[int], Fraction]) -> None:
    lengths = {
        index: length_of(index)
        for index, measure in enumerate(measures.all)
        if next(measure.iterchildren("note", "forward"), None) is None
    }
    start = Fraction(0)
    measures.refine(lengths[index] * measures.slot_at(index, start).divisions for index in lengths)
    for index, length in lengths.items():
        slot = measures.slot_at(index, start)
        if duration := round(length * slot.divisions):
            rest = make("note")
            rest.extend([make("rest", measure="yes"), make("duration", number_text(duration))])
            measures.put(index, slot, rest)


def _fill_short(measures: Measures, length_of: Callable[[int], Fraction]) -> None:
    gaps = {}
    for index, end, full_length in _short_measures(measures):
        gap = min(full_length, length_of(index)) - end
        # A gap that plain rests cannot fill comes from rounding a tuplet.
        if 0 < gap <= _LONGEST_GAP and not gap % _SHORTEST_REST:
            gaps[index] = (end, _rest_types(end, gap))
    measures.refine(
        _REST_LENGTHS[name] * measures.slot_at(index, end).divisions
        for index, (end, names) in gaps.items()
        for name in names
    )
    for index, (end, names) in gaps.items():
        slot = measures.slot_at(index, end)
        before = measures.all[index][-1] if slot.before is None else slot.before
        previous = before.xpath("(preceding-sibling::note | self::note)[last()]")
        for name in names if slot.onset == end else ():
            measures.put(index, slot, _rest(name, _REST_LENGTHS[name] * slot.divisions, previous))
    if gaps:
        numbers = [measures.all[index].get("number", "?") for index in gaps]
        warn(
            f"{measures.part.location}, {measures_text(numbers)}: it has fewer beats than the "
            "other parts, so rests were added at the end. Check the score there."
        )


def _short_measures(measures: Measures) -> Iterator[tuple[int, Fraction, Fraction]]:
    """Yield the index of each measure that is too short, its length and its metre's length."""
    metres = {
        measures.index_of(time): metre_length(time) for time in measures.part.element.iter("time")
    }
    full_length = None
    for index, measure in enumerate(measures.all):
        full_length = metres.get(index, full_length)
        # Adding up the first voice is far quicker than a timeline, and settles most measures.
        if (
            full_length
            and _first_voice_duration(measure) != full_length * measures.opening_divisions(index)
            and (length := measures.timeline(index).length) < full_length
        ):
            yield index, length, full_length


def _first_voice_duration(measure: Element) -> int | Fraction:
    """Add up a measure's durations as far as its first ``<backup>``, in divisions."""
    total: int | Fraction = 0
    in_chord = False
    with suppress(BadValue):  # the total is then too short, so the timeline reports the error
        for element in measure.iter("duration", "chord", "backup"):
            if element.tag == "backup":
                break
            if element.tag == "duration" and not in_chord:
                total += read_duration(element.text)
            in_chord = element.tag == "chord"
    return total


def _rest_types(start: Fraction, gap: Fraction) -> list[str]:
    """Return the undotted rests that fill a gap, each starting on a multiple of its length."""
    names, now = [], start - start % _SHORTEST_REST
    while gap:
        name = next(name for name, size in _REST_LENGTHS.items() if size <= gap and not now % size)
        names.append(name)
        now, gap = now + _REST_LENGTHS[name], gap - _REST_LENGTHS[name]
    return names


def _rest(name: str, duration: Fraction, previous: Sequence[Element]) -> Element:
    """Return a rest with the voice and staff of the previous note, if there is one."""
    rest = make("note")
    rest.extend([make("rest"), make("duration", number_text(duration))])
    for tag in ("voice", "type", "staff"):
        text = name if tag == "type" else next((note.findtext(tag) for note in previous), None)
        if text:
            rest.append(make(tag, text))
    return rest
