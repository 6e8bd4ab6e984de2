"""Repeats, endings, double bars and fermatas, which a score may have on some staves only."""

import copy
from collections.abc import Sequence
from fractions import Fraction

from lxml import etree

from ..adapters.musicxml.document import Element
from ..adapters.musicxml.editing import insert, insert_in_order, make, remove
from ..adapters.musicxml.timing import Measures, quarters
from .shared_directions import Span, fermata_bearer

_BARLINE_ORDER = (
    *("bar-style", "footnote", "level", "wavy-line", "segno", "coda", "fermata", "ending"),
    "repeat",
)
_SHARED = ("bar-style", "segno", "coda", "fermata", "ending", "repeat")
_DOUBLE = ("light-light", "light-heavy", "heavy-light", "heavy-heavy")
_AFTER_NOTATIONS = ("lyric", "play", "listen")

_Where = tuple[int, str, Fraction]  # the measure, the side, and the beat of a barline within it


class Bars:
    """What happens to everybody at a score's barlines and pauses."""

    def __init__(self, score: Sequence[Measures]) -> None:
        self._score = score
        self._signs: dict[_Where, dict[str, Element]] = {}
        self._jumps: dict[_Where, dict[str, str]] = {}
        self._pauses: dict[int, dict[Span, Element]] = {}
        for measures in score:
            for where, barline in _barlines(measures):
                self._read_barline(where, barline)
            held = {measures.index_of(fermata) for fermata in measures.part.element.iter("fermata")}
            for index in (index for index in held if index is not None):
                for note, span in _spans(measures, index):
                    for sign in note.xpath("notations[not(@print-object='no')]/fermata"):
                        self._pauses.setdefault(index, {}).setdefault(span, sign)

    def _read_barline(self, where: _Where, barline: Element) -> None:
        for sign in barline.iterchildren(*_SHARED):
            if sign.tag != "bar-style" or (sign.text or "").strip() in _DOUBLE:
                signs = self._signs.setdefault(where, {})
                known = signs.get(str(sign.tag))
                if known is None or (_hidden(known) and not _hidden(sign)):
                    signs[str(sign.tag)] = sign
        for name in ("segno", "coda"):
            if (label := barline.get(name)) is not None:
                self._signs.setdefault(where, {})
                self._jumps.setdefault(where, {}).setdefault(name, label)

    def give_to(self, number: int) -> None:
        """Add to one part of the score the signs that it lacks."""
        measures = self._score[number]
        own: dict[_Where, list[Element]] = {}
        for where, barline in _barlines(measures):
            own.setdefault(where, []).append(barline)
        for where, signs in self._signs.items():
            if where[0] < len(measures.all) and (
                barlines := own.get(where) or _new_barline(measures, where)
            ):
                _complete(barlines, signs)
                for name, label in self._jumps.get(where, {}).items():
                    barlines[0].set(name, barlines[0].get(name, label))
        for index, pauses in self._pauses.items():
            if index < len(measures.all) and measures.all[index].find("note//fermata") is None:
                _add_fermatas(_spans(measures, index), pauses)


def _hidden(sign: Element) -> bool:
    return sign.get("print-object") == "no"


def _barlines(measures: Measures) -> list[tuple[_Where, Element]]:
    found = []
    for barline in measures.part.element.iter("barline"):
        index, side = measures.index_of(barline), barline.get("location", "right")
        if index is not None:
            onsets = measures.timeline(index).onsets if side == "middle" else {}
            found.append(((index, side, onsets.get(barline, Fraction(0))), barline))
    return found


def _new_barline(measures: Measures, where: _Where) -> list[Element]:
    index, side, onset = where
    measure, barline = measures.all[index], make("barline", location=side)
    if side == "middle":
        slot = measures.slot_at(index, onset)
        if slot.onset != onset:
            return []  # it would cut a note in two
        measures.put(index, slot, barline)
    elif side == "left":
        insert(measure, 1 if len(measure) and measure[0].tag == "print" else 0, barline)
    else:
        insert(measure, len(measure), barline)
    return [barline]


def _complete(barlines: list[Element], signs: dict[str, Element]) -> None:
    for tag, sign in signs.items():
        own = next((found for each in barlines for found in each.iterchildren(tag)), None)
        if own is None:
            insert_in_order(barlines[0], _duplicate(sign), _BARLINE_ORDER)
        elif tag == "bar-style" and (own.text or "").strip() == "regular":
            own.text = sign.text
        elif _hidden(own) and not _hidden(sign):
            # Some programs keep an ending on every staff, and print only the top one.
            remove(own)
            insert_in_order(barlines[0], _duplicate(sign), _BARLINE_ORDER)


def _duplicate(sign: Element) -> Element:
    duplicate = copy.deepcopy(sign)
    duplicate.tail = None
    etree.strip_attributes(duplicate, "id", "default-x", "default-y", "relative-x", "relative-y")
    return duplicate


def _spans(measures: Measures, index: int) -> list[tuple[Element, Span]]:
    spans = []
    for note, onset, divisions in measures.slots(index):
        if note is not None and note.tag == "note" and not _hidden(note):
            with measures.reading(index):
                end = onset + quarters(note, "duration", divisions)
            if end > onset:
                spans.append((note, Span(onset, end, note.find("rest") is not None)))
    return spans


def _add_fermatas(spans: list[tuple[Element, Span]], pauses: dict[Span, Element]) -> None:
    until = Fraction(0)
    # Of fermatas that overlap, which are one pause, the last to begin says where it is.
    for pause in sorted(pauses, key=lambda span: (span.end, -span.start)):
        bearer = fermata_bearer(pause, [span for _, span in spans])
        if bearer is None or pause.start < until:
            continue
        note, until = spans[bearer][0], pause.end
        if note.find("notations/fermata") is None:
            notations = note.find("notations")  # some programs read only the first
            if notations is None or _hidden(notations):
                later = next(note.iterchildren("notations", *_AFTER_NOTATIONS), None)
                index = len(note) if later is None else note.index(later)
                notations = insert(note, index, make("notations"))
            insert(notations, len(notations), _duplicate(pauses[pause])).set("type", "upright")
