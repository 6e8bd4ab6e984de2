"""Which bars of a part are gathered into multi-measure rests."""

from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from ..adapters.musicxml.document import Element
from ..adapters.musicxml.editing import ATTRIBUTES_ORDER, insert, insert_in_order, make, prune
from ..adapters.musicxml.elements import BadValue, decimal
from ..adapters.musicxml.timing import Measures, quarters
from ..notation.directions import Sense, sense_of
from .shared_directions import JUMPS, text_in


class Bar(NamedTuple):
    silent: bool  # a full bar of rest, with nothing to see between its barlines
    opens: bool = False  # something is to be seen at its start: a key, a tempo, a letter
    closes: bool = False  # or at its end: a double bar, a repeat


def multi_rests(bars: Iterable[Bar]) -> dict[int, int]:
    """Return the length of each multi-measure rest, by the index of its first bar.

    >>> rest, letter = Bar(True), Bar(True, opens=True)
    >>> multi_rests([Bar(False), rest, rest, letter, rest, rest, Bar(False), rest])
    {1: 2, 3: 3}
    """
    lengths: dict[int, int] = {}
    first = None
    for index, bar in enumerate(bars):
        if bar.silent:
            if first is None or bar.opens:
                first = index
            lengths[first] = index - first + 1
        if bar.closes or not bar.silent:
            first = None
    return {first: length for first, length in lengths.items() if length > 1}


_SEEN = ("key", "time", "clef", "transpose", "staves", "staff-details", "directive")
_SHORTHANDS = ("measure-repeat", "beat-repeat", "slash")


def write_multi_rests(measures: Measures) -> None:
    """Replace a part's multi-measure rests by the longest that hide nothing."""
    for old in list(measures.part.element.iter("multiple-rest")):
        prune(old)
    for index, length in multi_rests(read_bars(measures)).items():
        measure = measures.all[index]
        first = next(measure.iterchildren("attributes", "note", "forward"))
        if first.tag != "attributes":
            first = insert(measure, measure.index(first), make("attributes"))
        style = insert_in_order(first, make("measure-style"), ATTRIBUTES_ORDER)
        style.append(make("multiple-rest", str(length)))


def read_bars(measures: Measures) -> list[Bar]:
    reader = _Reader(measures)
    return [reader.read(index) for index in range(len(measures.all))]


class _Reader:
    """Reads a part's measures in order, remembering what is in force."""

    def __init__(self, measures: Measures) -> None:
        self._measures = measures
        self._in_force: dict[tuple[str, str], list[tuple[str, str]]] = {}
        self._shorthands: set[tuple[str, str]] = set()
        self._length: Fraction | None = Fraction(4)
        self._sounding = {
            note.getparent()
            for head in measures.part.element.iter("pitch", "unpitched")
            if (note := head.getparent()) is not None
        }

    def read(self, index: int) -> Bar:
        measure = self._measures.all[index]
        changes = [each for each in measure.iterchildren("attributes") if self._changes(each)]
        if measure in self._sounding or self._shorthands or measure.get("implicit") == "yes":
            return Bar(False)
        with self._measures.reading(index):
            if len(measure) == 1 and measure[0].tag == "note":  # most bars of rest, and quick
                length = quarters(measure[0], "duration", self._measures.opening_divisions(index))
                return Bar(length == self._length and _is_plain(measure[0]))
            return self._read_silent(index, changes)

    def _read_silent(self, index: int, changes: list[Element]) -> Bar:
        onsets, length, divisions = self._measures.timeline(index)
        silent, opens, closes = length == self._length, False, False
        for child, onset in onsets.items():
            if child.tag == "note":
                silent = silent and _is_plain(child)
            elif child.tag == "barline":
                side = child.get("location", "right")
                seen = any((sign.text or "").strip() != "regular" for sign in child.iterfind("*"))
                seen = seen or "segno" in child.attrib or "coda" in child.attrib
                opens |= seen and side == "left"
                closes |= seen and side == "right"
                silent = silent and side != "middle" and child.find("fermata") is None
            elif child.tag in ("harmony", "figured-bass"):
                silent = False
            elif child.tag in ("direction", "sound") or child in changes:
                late = max(quarters(child, path, divisions) for path in ("offset", "sound/offset"))
                silent = silent and not onset and late <= 0 and not _marks_one_bar(child)
                opens = True
        return Bar(silent, opens, closes)

    def _changes(self, attributes: Element) -> bool:
        """Take in an ``<attributes>``. Tell whether it does more than repeat what is in force."""
        changed = False
        for child in attributes.iterchildren(*_SEEN):
            content = [(str(each.tag), (each.text or "").strip()) for each in child.iter("*")]
            content.append(("symbol", child.get("symbol", "")))
            key = (str(child.tag), child.get("number", "1"))
            changed |= self._in_force.get(key) != content
            self._in_force[key] = content
            if child.tag == "time":
                self._length = bar_length(child)
        for style in attributes.iterchildren("measure-style"):
            for shorthand in style.iterchildren(*_SHORTHANDS):
                key, changed = (str(shorthand.tag), style.get("number", "")), True
                if shorthand.get("type") == "start":
                    self._shorthands.add(key)
                else:
                    self._shorthands.discard(key)
        return changed


def _is_plain(rest: Element) -> bool:
    return rest.find("notations/*") is None and rest.find("lyric") is None


def _marks_one_bar(element: Element) -> bool:
    """A jump is taken at the end of its bar, and a general pause lasts for its bar."""
    return any(name in sound.attrib for sound in element.iter("sound") for name in JUMPS) or any(
        sense_of(text_in(kind)) is Sense.ROUTE for kind in element.iterchildren("direction-type")
    )


def bar_length(time: Element) -> Fraction | None:
    """Return a metre's quarter notes to the bar, or None where bars cannot be counted."""
    try:
        pairs = zip(time.iterchildren("beats"), time.iterchildren("beat-type"), strict=False)
        lengths = [
            Fraction(4 * decimal(beats, "beats"), decimal(unit.text, "beat-type"))
            for counts, unit in pairs
            for beats in (counts.text or "").split("+")
        ]
    except (BadValue, ZeroDivisionError):
        return None
    return sum(lengths, Fraction(0)) or None
