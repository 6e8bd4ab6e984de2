"""Pairing the ends of slurs, hairpins, dashed lines, brackets and octave lines.

Verovio pairs them in the order of the file, which is not the order in time. It also runs a line
that never stops on to the next one's stop, which may be pages away.
"""

from collections.abc import Iterator
from copy import deepcopy
from itertools import chain, count, groupby, zip_longest

from lxml import etree

from ...adapters.musicxml.document import Element
from ...adapters.musicxml.editing import make, make_direction, prune, set_child
from ...adapters.musicxml.elements import number_in, staff_of
from ...adapters.musicxml.reading.lines import End, pair_ends
from .rhythm import Timelines

_KINDS = ("wedge", "dashes", "bracket", "octave-shift")
DIRECTION_ORDER = ("direction-type", "offset", "voice", "staff", "sound")

_REPEAT_BEFORE = "../../preceding-sibling::measure[1][barline/repeat/@direction = 'backward']"
_IN_LATER_VOICES = "following-sibling::backup/following-sibling::note"


def line_numbers() -> Iterator[str]:
    """Yield numbers for the lines and slurs of a score. Verovio pairs them across the parts."""
    return (str(1 + each % 30_000) for each in count())  # it reads them as 16 bits


def pair_lines(timelines: Timelines, numbers: Iterator[str]) -> None:
    """Give the two ends of each line a number of their own, and drop the other ends.

    MuseScore exports a short "cresc." line with its stop before its start. That line is dropped,
    but a hairpin or an octave line with no stop runs to the end of its measure.
    """
    for start, stop in pair_ends(timelines.measures, timelines.__getitem__, _KINDS, prune):
        if stop is None and start.sign.tag in ("dashes", "bracket"):
            prune(start.sign)
            continue
        if stop is None or (stop.bar == start.bar and _precedes(stop, start)):
            stop = _stop_after(start, stop, timelines)
        start.sign.set("number", number := next(numbers))
        stop.sign.set("number", number)
        if start.sign.tag == "bracket":  # the format's default, without which Verovio draws none
            start.sign.set("line-type", start.sign.get("line-type", "solid"))
        set_child(stop.direction, "staff", start.direction.findtext("staff"), DIRECTION_ORDER)
        if start.sign.tag == "octave-shift":
            _shift_octaves(start.sign, _notes_between(start, stop, timelines))


def pair_slurs(part: Element, numbers: Iterator[str]) -> None:
    """Give the two ends of each slur a number of their own.

    Slurs pair in the order of the file, but one that starts in a later voice has its stop first.
    """
    begun: dict[str, Element] = {}
    early: dict[str, Element] = {}  # the stops that had no start
    for note, slurs in groupby(part.xpath("measure/note/notations/slur"), _note_of):
        for slur in sorted(slurs, key=lambda slur: slur.get("type") == "start"):
            number, kind = slur.get("number", "1"), slur.get("type")
            slur.set("number", next(numbers))
            if kind == "start":
                stop = early.pop(number, None)
                if stop is not None and note in _note_of(stop).xpath(_IN_LATER_VOICES):
                    slur.set("number", stop.get("number", ""))
                else:
                    begun[number] = slur
            elif kind == "stop" and number in begun:
                slur.set("number", begun[number].get("number", ""))
                start = _note_of(begun.pop(number))
                if note.find("rest") is not None:
                    start.set("slur-until", note.get("id", ""))
            elif kind == "stop":
                early[number] = slur


def split_pedal_changes(part: Element) -> None:
    """Write each change of a pedal line as a stop and a start. Verovio would end the line there."""
    for pedal in part.xpath("measure/direction/direction-type/pedal[not(@line = 'no')]"):
        kind = pedal.get("type")
        if kind == "change":
            direction = next(pedal.iterancestors("direction"))
            stop = make("pedal", type="stop", line="yes")
            direction.addprevious(lift := make_direction(stop, **dict(direction.items())))
            lift.extend(map(deepcopy, direction.iterchildren("offset", "staff")))
        if kind in ("change", "resume", "discontinue"):
            pedal.set("type", "stop" if kind == "discontinue" else "start")
            pedal.set("line", "yes")
            pedal.attrib.pop("sign", "")


def close_endings(part: Element) -> None:
    """Give each ending a stop with the same number, without which Verovio does not draw it."""
    signs = part.xpath("measure/barline/ending")
    for start, following in zip_longest(signs, signs[1:]):
        if start.get("type") != "start":
            continue
        if following is None or following.get("type") == "start":
            last, kind = next(start.iterancestors("measure")), "discontinue"
            if following is not None:
                for before in following.xpath(_REPEAT_BEFORE):
                    last, kind = before, "stop"
            barline = etree.SubElement(last, "barline", location="right")
            following = etree.SubElement(barline, "ending", type=kind)
        following.set("number", start.get("number", ""))


def _note_of(slur: Element) -> Element:
    return next(slur.iterancestors("note"), slur)


def _precedes(one: End, other: End) -> bool:
    return one.measure.index(one.direction) < one.measure.index(other.direction)


def _stop_after(start: End, stop: End | None, timelines: Timelines) -> End:
    """Write a stop just after its start, with an offset. By default it is at the next barline."""
    timed = timelines[start.measure]
    onset = timed.length if stop is None else stop.onset
    sign = make(str(start.sign.tag), type="stop") if stop is None else deepcopy(stop.sign)
    direction = make_direction(sign)
    direction.append(make("offset", str(int((onset - start.onset) * timed.divisions))))
    start.direction.addnext(direction)
    if stop is not None:
        prune(stop.sign)
    return start._replace(onset=onset, sign=sign, direction=direction)


def _notes_between(start: End, stop: End, timelines: Timelines) -> list[list[Element]]:
    """Return the notes on a line's staff that start under it, grouped by when they are played."""
    moments: dict[object, list[Element]] = {}
    for index in range(start.bar, stop.bar + 1):
        timed = timelines[timelines.measures.all[index]]
        for note in timed.in_time_order():
            when = (index, timed.onsets[note])
            if (
                start[:2] <= when < stop[:2]
                and note.find("pitch") is not None
                and staff_of(note) == staff_of(start.direction)
                and note.get("octaves") is None
            ):
                moments.setdefault(when if note.find("grace") is None else note, []).append(note)
    return list(moments.values())


def _shift_octaves(start: Element, moments: list[list[Element]]) -> None:
    """Record how many octaves lower the notes are drawn, and on the first, where the line ends."""
    octaves = min(max(round((number_in(start.get("size")) or 8) / 7), 1), 3)
    for note in chain(*moments):
        note.set("octaves", str(-octaves if start.get("type") == "up" else octaves))
    if moments:  # where voices collide, Verovio moves the upper one to the right
        moments[0][-1].set("octaves-until", moments[-1][0].get("id", ""))
