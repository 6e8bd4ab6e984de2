"""What a part leaves out and only the other staves show: beats, measures and metres."""

import copy
from collections.abc import Iterator, Sequence
from fractions import Fraction

from ..adapters.musicxml.document import Element, Part
from ..adapters.musicxml.editing import ATTRIBUTES_ORDER, insert, insert_in_order, make
from ..adapters.musicxml.elements import number_text
from ..adapters.musicxml.timing import Measures
from ..errors import warn
from ..notation.measure_warnings import measures_text
from .multi_rests import bar_length

_VALUES = {
    name: Fraction(4, 2**power)
    for power, name in enumerate(("whole", "half", "quarter", "eighth", "16th", "32nd"))
}
_LONGEST_GAP = 64  # quarter notes


def add_missing_measures(part: Part, score: Sequence[Part]) -> None:
    """Carry a part that stops early on to the end, where a repeat may send its player back."""
    longest = max(score, key=lambda each: len(each.element)).element.findall("measure")
    for model in longest[len(part.element.findall("measure")) :]:
        insert(part.element, len(part.element), make("measure", number=model.get("number", "")))


def add_missing_metres(part: Part, score: Sequence[Part]) -> None:
    """Give a part that has no time signature at all those of the highest that has."""
    path = "measure/attributes/time"
    model = next((each for each in (part, *score) if each.element.find(path) is not None), part)
    pairs = zip(model.element.findall("measure"), part.element.findall("measure"), strict=False)
    for source, measure in () if model is part else pairs:
        if (time := source.find("attributes/time")) is not None:
            first = next(measure.iterchildren("attributes", "note", "forward"), None)
            if first is None or first.tag != "attributes":
                at = 0 if first is None else measure.index(first)
                first = insert(measure, at, make("attributes"))
            time = copy.deepcopy(time)
            for name in ("id", "number"):
                time.attrib.pop(name, "")
            insert_in_order(first, time, ATTRIBUTES_ORDER)


class Gaps:
    """Fills with rests the time in which a part has nothing, while the others play."""

    def __init__(self, score: Sequence[Measures]) -> None:
        self._score = score
        self._lengths: dict[tuple[int, bool], Fraction] = {}

    def fill(self, number: int) -> None:
        measures = self._score[number]
        self._fill_empty(measures)
        if len(self._score) > 1:
            self._fill_short(measures)

    def _length(self, index: int, sounding: bool) -> Fraction:
        """Return a measure's length in the longest part, or the longest that is ``sounding``."""
        if (index, sounding) not in self._lengths:
            having = (
                measures.timeline(index).length
                for measures in self._score
                if index < len(measures.all) and (not sounding or _sounds(measures.all[index]))
            )
            self._lengths[index, sounding] = max(having, default=Fraction(0))
        return self._lengths[index, sounding]

    def _fill_empty(self, measures: Measures) -> None:
        lengths = {
            index: self._length(index, False)
            for index, measure in enumerate(measures.all)
            if next(measure.iterchildren("note", "forward"), None) is None
        }
        zero = Fraction(0)
        measures.refine(n * measures.slot_at(i, zero).divisions for i, n in lengths.items())
        for index, length in lengths.items():
            slot = measures.slot_at(index, zero)
            if duration := round(length * slot.divisions):
                rest = make("note")
                rest.extend([make("rest", measure="yes"), make("duration", number_text(duration))])
                measures.put(index, slot, rest)

    def _fill_short(self, measures: Measures) -> None:
        """A pickup is short in every part that plays, and a rounded tuplet leaves no plain rest."""
        gaps = {}
        for index, full in _suspects(measures):
            end = measures.timeline(index).length
            gap = min(full, self._length(index, True)) - end
            if 0 < gap <= _LONGEST_GAP and not gap % _VALUES["32nd"]:
                gaps[index] = (end, _rests(end, gap))
        measures.refine(
            _VALUES[name] * measures.slot_at(index, end).divisions
            for index, (end, names) in gaps.items()
            for name in names
        )
        for index, (end, names) in gaps.items():
            slot = measures.slot_at(index, end)
            before = measures.all[index][-1] if slot.before is None else slot.before
            last = before.xpath("(preceding-sibling::note | self::note)[last()]")
            for name in names if slot.onset == end else ():
                measures.put(index, slot, _rest(name, _VALUES[name] * slot.divisions, last))
        if gaps:
            numbers = [measures.all[index].get("number", "?") for index in gaps]
            warn(
                f"{measures.part.location}, {measures_text(numbers)}: it has fewer beats than the "
                "other parts, so rests were added at the end. Check the score there."
            )


def _sounds(measure: Element) -> bool:
    return next(measure.iter("pitch", "unpitched"), None) is not None


def _suspects(measures: Measures) -> Iterator[tuple[int, Fraction]]:
    """Yield each measure that is shorter than its metre, with the metre's length."""
    metres = {
        measures.index_of(time): bar_length(time) for time in measures.part.element.iter("time")
    }
    full = None
    for index, measure in enumerate(measures.all):
        full = metres.get(index, full)
        # Adding up the first voice is far quicker than a timeline, and clears nearly every bar.
        if (
            full
            and _first_voice(measure) != full * measures.opening_divisions(index)
            and measures.timeline(index).length < full
        ):
            yield index, full


def _first_voice(measure: Element) -> int:
    total, in_chord = 0, False
    for element in measure.iter("duration", "chord", "backup"):
        if element.tag == "backup":
            break
        if element.tag == "duration" and not in_chord:
            text = element.text or ""
            total += int(text) if text.isdecimal() and len(text) < 10 else 0
        in_chord = element.tag == "chord"
    return total


def _rests(start: Fraction, length: Fraction) -> list[str]:
    """Return the plain values that fill a gap, each starting on a multiple of itself."""
    names, now = [], start - start % _VALUES["32nd"]
    while length:
        name = next(name for name, size in _VALUES.items() if size <= length and not now % size)
        names.append(name)
        now, length = now + _VALUES[name], length - _VALUES[name]
    return names


def _rest(name: str, duration: Fraction, after: Sequence[Element]) -> Element:
    """Return a rest in the voice and on the staff of the note that it comes ``after``, if any."""
    rest = make("note")
    rest.extend([make("rest"), make("duration", number_text(duration))])
    for tag in ("voice", "type", "staff"):
        text = name if tag == "type" else next((note.findtext(tag) for note in after), None)
        if text:
            rest.append(make(tag, text))
    return rest
