"""Add the measures, time signatures and rests that keep a part in step with the score."""

import copy
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache

from lxml import etree

from ..adapters.musicxml.document import Element, Part
from ..adapters.musicxml.editing import (
    ATTRIBUTES_ORDER,
    holding,
    insert,
    insert_in_order,
    make,
    opening_attributes,
    remove,
)
from ..adapters.musicxml.editing.slots import end_slot, put, refine, slots_in
from ..adapters.musicxml.editing.voices import add, timed, write_note_value
from ..adapters.musicxml.elements import NOTE_TYPES, is_hidden, number_text
from ..adapters.musicxml.reading.bars import read_metre
from ..adapters.musicxml.reading.view import PartView
from ..notation.bar_lengths import Length, WrittenBar
from ..notation.measure_warnings import warn_at

_REST_LENGTHS = {name: size for name, size in NOTE_TYPES.items() if 1 / 16 <= size <= 4}
_SHORTEST_REST = _REST_LENGTHS["32nd"]
_LONGEST_GAP = 64  # quarter notes


def add_missing_measures(part: Part, bars: Sequence[int], numbers: Sequence[str]) -> None:
    """Give a part an empty measure for each of the score's bars that is not among its ``bars``.

    One that stops early is extended too, since a repeat at the end may send its player back.
    """
    own = dict(zip(bars, part.element.iterchildren("measure"), strict=False))
    following = None
    for bar in reversed(range(len(numbers))) if len(own) < len(numbers) else ():
        measure = own.get(bar)
        if measure is None:
            measure = make("measure", number=numbers[bar])
            if following is None:
                insert(part.element, len(part.element), measure)
            else:
                following.addprevious(measure)
        following = measure
    if own and 0 not in own and following is not None:  # the clef and key belong at the start
        following.append(opening_attributes(own[bars[0]]))


def add_missing_metres(part: Part, score: Sequence[Part]) -> None:
    """If a part has no time signature at all, copy those of the highest part that has any."""
    path = "measure/attributes/time"
    model = next((each for each in (part, *score) if each.element.find(path) is not None), part)
    if model is not part:
        copy_metres(model, part)


def copy_metres(model: Part, part: Part) -> None:
    """Give a part the model's time signatures, in the measures where it has none."""
    pairs = zip(model.element.findall("measure"), part.element.findall("measure"), strict=False)
    for source, measure in pairs:
        time = copy.deepcopy(source.find("attributes/time"))
        if time is not None and measure.find("attributes/time") is None:
            etree.strip_attributes(time, "id", "number")
            insert_in_order(opening_attributes(measure), time, ATTRIBUTES_ORDER)


def show_hidden_metres(measures: PartView, score: Sequence[PartView]) -> None:
    """Print each hidden time signature that another part shows, as large ones are in a score."""

    @cache
    def shown(part: PartView, index: int) -> set[object]:
        times = (
            t for each in part.all[index : index + 1] for t in each.iterfind("attributes/time")
        )
        return {read_metre(time) for time in times if not is_hidden(time)}

    for time in measures.part.element.xpath("measure/attributes/time[@print-object='no']"):
        index, metre = measures.index_of(time) or 0, read_metre(time)
        # Tablature may go without the one on the staff above it.
        if not shown(measures, index) and any(metre in shown(other, index) for other in score):
            del time.attrib["print-object"]


def fit_measures(
    measures: PartView, written: Sequence[WrittenBar], lengths: Sequence[Length]
) -> None:
    """Make each of a part's measures as long as its bar in the score."""
    wrong = [index for index, bar in enumerate(written) if bar.filled != lengths[index]]
    rests = {index: _rest_types(written[index], lengths[index]) for index in wrong}
    refine(
        measures,
        (
            Fraction(length * end_slot(measures, index).divisions)
            for index in wrong
            for length in (lengths[index], *map(_REST_LENGTHS.__getitem__, rests[index]))
        ),
    )
    short = []
    for index in wrong:
        length, bar = lengths[index], written[index]
        if bar.filled > length or _has_only_bar_rests(measures.all[index]):
            _resize_rests(measures, index, length)
        elif not (bar.filled or bar.plays):
            _append(measures, index, holding("note", make("rest", measure="yes")), length)
        else:
            _append(measures, index, make("forward"), bar.filled - end_slot(measures, index).onset)
            for name in rests[index]:
                _append(measures, index, _rest(name, measures.all[index]), _REST_LENGTHS[name])
            # Invisible space pads the bar where another part overruns it or rounds a tuplet up.
            _append(measures, index, make("forward"), length - end_slot(measures, index).onset)
            short += [measures.all[index]] * bool(rests[index])
    if short:
        warn_at(
            measures.part.location,
            measures.part.measure_names(short),
            "it has fewer beats than the other parts, so rests were added at the end. Check the "
            "score there.",
        )


def _append(measures: PartView, index: int, element: Element, length: Length) -> None:
    """Give a rest or ``<forward>`` its duration, and put it at the end of a measure."""
    slot = end_slot(measures, index)
    if (duration := round(length * slot.divisions)) > 0:
        element.insert(element.tag == "note", make("duration", number_text(duration)))
        put(measures, index, slot, element)


def _has_only_bar_rests(measure: Element) -> bool:
    notes = measure.findall("note")
    whole = "self::*[rest[@measure='yes'] or (rest and not(type))]"
    return len(notes) == len(measure.findall("backup")) + 1 and all(n.xpath(whole) for n in notes)


def _resize_rests(measures: PartView, index: int, length: Length) -> None:
    """Make the rests in a measure that does not play end with the bar."""
    slots, whole = slots_in(measures, index), _has_only_bar_rests(measures.all[index])
    for (element, start, divisions), (_, stop, _) in zip(slots, slots[1:], strict=False):
        if element is None or start == stop or (duration := element.find("duration")) is None:
            continue
        new_start = min(start, length) if not (whole and start) else length
        new_stop = min(stop, length) if not (whole and stop) else length
        if new_start == new_stop:
            remove(element)
        elif new_stop - new_start != stop - start:
            duration.text = number_text(round(abs(Fraction(new_stop - new_start)) * divisions))
            for stale in element.xpath("type | dot | time-modification"):
                remove(stale)


def _rest_types(bar: WrittenBar, length: Length) -> list[str]:
    """Return the undotted rests that fill a short measure, each on a multiple of its length."""
    gap = min(bar.metre or 0, length) - bar.filled
    # A gap that plain rests cannot fill comes from rounding a tuplet.
    if not 0 < gap <= _LONGEST_GAP or gap % _SHORTEST_REST or not (bar.filled or bar.plays):
        return []
    start = bar.filled - bar.filled % _SHORTEST_REST
    return [name for name, _ in values_between(start, start + gap) if name]


def values_between(
    start: Length, end: Length, beat: Length = 1
) -> Iterator[tuple[str | None, Fraction]]:
    """Yield the type and length of each rest in a span. Only a dotted ``beat`` gives dotted ones.

    >>> [name for name, _ in values_between(1, 4)]
    ['quarter', 'half']

    What no plain value fits is yielded without a type.
    """
    dotted = Fraction(beat).numerator == 3
    while start < end:
        into = start % beat if dotted else start
        room = min(end - start, beat - into) if dotted and into else end - start
        fitting: list[tuple[str | None, Fraction]] = [
            (name, size)
            for name, plain in _REST_LENGTHS.items()
            if (size := plain * 3 / 2 if dotted and plain * 3 / 2 >= beat else plain) <= room
            and not (start if size >= beat else into) % size
        ]
        name, size = fitting[0] if fitting else (None, Fraction(room))
        yield name, size
        start += size


def rest_of(length: Fraction, divisions: Length) -> Element:
    """Return a rest, with its type if it has one."""
    write_note_value(rest := add(timed("note", length, divisions), make("rest")), length)
    return rest


def _rest(name: str, measure: Element) -> Element:
    """Return a rest, without its duration, in the voice and staff of a measure's last note."""
    place = map(copy.deepcopy, measure.xpath("note[last()]/*[self::voice or self::staff][text()]"))
    return add(holding("note", make("rest"), make("type", name)), *place)
