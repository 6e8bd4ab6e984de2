"""Multi-measure rests and bar-repeat signs, in a form that survives Verovio's reader.

Given a ``<multiple-rest>``, that reader drops the key, the tempo and the rehearsal mark that come
with it, and the notes of every other part. So each such rest goes in as one ordinary measure whose
id says how long it is, and ``fix_mei`` turns that into MEI's own multi-measure rest.
"""

from fractions import Fraction
from itertools import accumulate

from ...adapters.musicxml.document import Element, Part
from ...adapters.musicxml.editing import holding, make, prune, remove
from ...adapters.musicxml.editing.multi_rests import MULTI_RESTS, Bar, multi_rests, read_bars
from ...adapters.musicxml.editing.shorthands import replace_notes, write_out
from ...adapters.musicxml.editing.voices import add, timed
from ...adapters.musicxml.elements import number_in
from ...adapters.musicxml.reading.shorthands import music_of, notes_on
from ...adapters.musicxml.reading.view import PartView
from ..labels import label, numbers_in

_LONG_REST = 4  # bars; from here on a rest shows the numbers of its first and last


def collapse_rests(parts: list[Part]) -> None:
    """Collapse the rests that a file asks for, as far as every part is silent through them."""
    if not any(part.element.xpath(MULTI_RESTS) for part in parts):
        return
    score = [PartView(part) for part in parts]
    count = min(len(measures.all) for measures in score)
    within: set[int] = set()
    for measures in score:
        for rest in measures.part.element.xpath(MULTI_RESTS):
            if (first := measures.index_of(rest)) is not None:
                within.update(range(first + 1, min(first + int(number_in(rest.text) or 0), count)))
            prune(rest)
    within -= {i for i, each in enumerate(score[0].all) if each.get("opens-movement")}
    bars = [
        Bar(
            all(bar.silent for bar in column),
            index not in within or any(bar.opens for bar in column),
            any(bar.closes for bar in column),
        )
        for index, column in enumerate(zip(*map(read_bars, score), strict=False))
    ]
    for first, length in multi_rests(bars).items():
        for measures in score:
            _collapse(measures, first, length)


def _collapse(measures: PartView, first: int, length: int) -> None:
    kept, *others = measures.all[first : first + length]
    _, quarters, divisions, _ = measures.timeline(first)
    notes = kept.findall("note")
    voices = {(each.findtext("staff") or "1").strip(): each.findtext("voice") for each in notes}
    for child in list(kept.iterchildren("note", "backup", "forward")):
        remove(child)
    for staff in sorted(voices) or ["1"]:
        if kept.find("note") is not None:
            kept.append(timed("backup", quarters, divisions))
        rest = add(timed("note", quarters, divisions), make("rest", measure="yes"))
        rest.extend([make("voice", voices.get(staff) or staff), make("staff", staff)])
        rest.set("id", f"rests-{measures.part.element.get('id')}-{staff}-{first}")  # for its clefs
        kept.append(rest)
    kept.set("id", label("bar", first, length))
    numbers = [each.get("text") or each.get("number", "") for each in (kept, others[-1])]
    if length >= _LONG_REST and all(map(str.isdecimal, numbers)):
        kept.set("bars", "–".join(numbers))
    kept.extend(others[-1].xpath("barline[not(@location='left')]"))
    for other in others:
        for change in other.findall("attributes/divisions"):
            kept.append(holding("attributes", change))
        remove(other)


def write_shorthands(part: Part, staves: range) -> None:
    """Write the one-bar repeat sign where it is exact, and otherwise notes or slashes.

    Verovio's reader puts that sign in every repeated bar, and slashes only in bars of rest.
    """
    measures, signs = PartView(part), []
    for each in write_out(measures, beats=False):
        sign, bar, staff, old, back = each
        notes = notes_on(measures.all[bar], staff)
        for count, note in enumerate(notes):
            name = numbers_in(note.get("id"))
            if not name:
                note.set("id", label("note", staves[:staff][-1], bar, count, 0))
            elif sign.tag == "measure-repeat" and note not in old:
                note.set("id", label("note", *name[:2], bar))
        earlier = notes_on(measures.all[bar - 1], staff) if bar and back == 1 else []
        if sign.tag == "measure-repeat" and earlier and _is_exact(notes, earlier):
            signs.append((each, notes))
    for each, notes in signs:
        rest = holding("note", make("rest", measure="yes"))
        rest.set("id", label("repeat", staves[0] + each.staff, each.bar))
        length = measures.timeline(each.bar).length
        replace_notes(measures, each, notes, [(Fraction(0), length, rest)])
    for sign in part.element.xpath("measure/attributes/measure-style/*[not(self::multiple-rest)]"):
        prune(sign)


def _is_exact(notes: list[Element], earlier: list[Element]) -> bool:
    """Tell whether a bar repeats another, with no tie or slur across its barlines."""
    ends = [each.get("type") for note in notes for each in note.iter("tied", "slur")]
    open_ones = [0, *accumulate((end == "start") - (end == "stop") for end in ends)]
    return music_of(notes) == music_of(earlier) and min(open_ones) == open_ones[-1] == 0
