"""One player's part from a shared staff: their notes in one voice, with rests between them."""

import copy
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from fractions import Fraction
from itertools import groupby, pairwise

from lxml import etree

from ...adapters.musicxml.document import Element
from ...adapters.musicxml.editing import insert_in_order, make, make_direction, remove, set_child
from ...adapters.musicxml.editing.voices import (
    WHOLE_NOTE_ORDER,
    add,
    add_notation,
    drop,
    mend_beams,
    moves,
    timed,
)
from ...adapters.musicxml.elements import closes_measure, number_text, read_divisions
from ...adapters.musicxml.reading.bars import read_metre
from ...adapters.musicxml.reading.timing import Divisions, is_tied_to, quarters
from ...adapters.musicxml.reading.voices import Event, tuplet_groups
from ...notation.bar_lengths import Metre
from ..missing_rests import rest_of, values_between
from ..page_setup import copy_without_position
from .assignment import cents_of
from .marks import Marks, Played

# The children of a direction or a chord symbol, as far as its offset.
_TO_OFFSET = (
    *("direction-type", "root", "numeral", "function", "kind", "inversion", "bass", "degree"),
    *("frame", "offset"),
)
_MARKED = "notations/*[not(self::tuplet or self::slur)] | lyric"
# A chord has each kind of mark once, for all its notes, unless a note has its own of that kind.
_OF_THE_CHORD = etree.XPath(
    "notations/*[self::fermata or self::tuplet or self::dynamics or self::other-notation]"
    " | notations/articulations/* | notations/ornaments/*[not(self::accidental-mark)]"
    " | notations/technical/*[not(self::fingering or self::hole or self::harmonic)]"
)
_KINDS = {
    **dict.fromkeys(("open", "open-string", "half-muted", "harmon-mute"), "stopped"),
    **dict.fromkeys(("turn", "inverted-turn", "mordent", "inverted-mordent"), "trill-mark"),
}
_VALUE = "duration | type | dot | time-modification"
_TIES = "tie[@type = $end] | notations/tied[@type = $end]"


def write_player(marks: Marks, player: int) -> Element:
    """Return a new ``<part>`` for one of a staff's players."""
    line, measures = marks.lines[player], marks.staff.measures
    copies = {note: _own_note(note, each) for each in line for note in each.notes}
    _mend_ties(line, copies)
    for first, last, sign, number in marks.slurs(player):
        style = {name: value for name, value in sign.items() if name == "line-type"}
        add_notation(copies[first], make("slur", type="start", number=str(number), **style))
        add_notation(copies[last], make("slur", type="stop", number=str(number)))
    by_bar = {bar: list(own) for bar, own in groupby(line, lambda each: each.bar)}
    part = make("part")
    metre: Metre = (4, 4)
    for index, old in enumerate(measures.all):
        metre = next(filter(None, map(read_metre, old.iterfind("attributes/time"))), metre)
        if index not in marks.staff.bars:
            part.append(copy.deepcopy(old) if marks.lines[1:] else old)
            continue
        with measures.reading(index):
            part.append(_Measure(marks, player, index, metre).write(by_bar.get(index, []), copies))
    if measures.part.element.text:  # the score is indented
        etree.indent(part, level=1)
    part.tail = measures.part.element.tail
    return part


def _own_note(note: Element, played: Played) -> Element:
    """Copy a note with its chord's marks, and without what was placed to suit two lines."""
    own, event = copy.deepcopy(note), played.event
    drop(own.xpath("chord | stem[. != 'none'] | */slur | */arpeggiate | */non-arpeggiate"))
    if note is not played.notes[0]:
        add(own, make("chord"))
    else:
        take_value(own, event.notes[0])
        for tag in ("beam", "lyric", "play"):
            if own.find(tag) is None:
                add(own, *map(copy.deepcopy, event.find(tag)))
        for other in event.notes:
            kinds = {_KINDS.get(mark.tag, mark.tag) for mark in _OF_THE_CHORD(own)}
            for mark in _OF_THE_CHORD(other):
                if _KINDS.get(mark.tag, mark.tag) not in kinds:
                    add_notation(own, copy.deepcopy(mark), mark.getparent().tag)
    for notations in own.iterchildren("notations"):
        etree.strip_attributes(notations, "placement", "orientation")
        for fermata in notations.iter("fermata"):
            fermata.set("type", "upright")
    return own


def take_value(note: Element, first: Element) -> None:
    """Give a note the value of its chord's first note, by which the next one is timed."""
    if note.findtext("duration") != first.findtext("duration"):
        drop(note.xpath(_VALUE))
        add(note, *map(copy.deepcopy, first.xpath(_VALUE)))


def _mend_ties(line: list[Played], copies: dict[Element, Element]) -> None:
    """Remove a tie of which the player has only one note."""
    chords = [{cents_of(note): note for note in each.notes} for each in line]
    for before, after in pairwise([{}, *chords, {}]):
        for cents, note in before.items():
            tied_on = cents in after and is_tied_to(after[cents])
            if not (tied_on or _at_repeat(note)):
                drop(copies[note].xpath(_TIES, end="start"))
        for cents, note in after.items():
            tied_from = cents in before and before[cents].xpath(_TIES, end="start")
            if not tied_from and is_tied_to(note) and not _at_repeat(note):
                drop(copies[note].xpath(_TIES, end="stop"))


def _at_repeat(note: Element) -> bool:
    """Tell whether a note's tie may have its other end across a repeat, and not next to it."""
    return bool(note.xpath("../barline[repeat or ending]"))


class _Measure:
    """Builds one measure of one player's part."""

    def __init__(self, marks: Marks, player: int, index: int, metre: Metre) -> None:
        self._marks, self._player, self._index = marks, player, index
        beats, beat_type = metre
        compound = beats % 3 == 0 and (beats > 3 or beat_type > 4)
        self._beat = Fraction(12 if compound else 4, beat_type)
        self._full = Fraction(4 * beats, beat_type)  # an upbeat is shorter, and has no bar rest
        measures = marks.staff.measures
        self._new = etree.Element("measure", dict(measures.all[index].items()))
        onsets, self._length, *_ = measures.timeline(index)
        self._divisions: Divisions = measures.opening_divisions(index)
        self._now = Fraction(0)
        self._groups = list(map(tuplet_groups, marks.staff.voices[index]))
        others = [
            (self._length if closes_measure(child) else onset, child)
            for child, onset in onsets.items()
            if child.tag not in ("note", "backup", "forward")
            and player in marks.owners.get(child, (player,))
        ]
        self._pending = sorted(others, key=lambda each: (each[0], closes_measure(each[1])))[::-1]

    def write(self, line: list[Played], copies: dict[Element, Element]) -> Element:
        layers: list[list[Played]] = [[]]  # more than one only where a player has two notes at once
        for each in line:
            free = (own for own in layers if not own or own[-1].event.end <= each.event.onset)
            if (layer := next(free, None)) is None:
                layers.append(layer := [])
            layer.append(each)
        for each in layers[0]:
            self._rest_until(each.event.onset)
            self._put_marks(each.event.end)
            if (reminder := self._marks.reminders[self._player].get(each.notes[0])) is not None:
                self._new.append(dynamic_alone(reminder))
            self._put([copies[note] for note in each.notes], each.event.end, 1)
        self._rest_until(self._length)
        mend_beams(self._new.xpath("note[not(chord)]"))
        later = [[(e.event, [copies[n] for n in e.notes]) for e in layer] for layer in layers[1:]]
        for voice, events in enumerate((*later, *self._extras()), 2):
            for event, notes in events:
                self._go_to(event.onset)
                self._put(notes, event.end, voice)
            mend_beams([notes[0] for _, notes in events])
        self._go_to(self._length)
        self._put_marks(None)
        return self._new

    def _extras(self) -> Iterator[list[tuple[Event, list[Element]]]]:
        """Yield the voices of cues, and of hidden notes that play this player's ornaments."""
        for voice in self._marks.staff.extras[self._index]:
            sounding = self._marks.sounding((self._index, voice[0].onset))
            if not sounding or self._player in sounding or voice[0].find("cue"):
                yield [(event, list(map(copy.deepcopy, event.notes))) for event in voice]

    def _go_to(self, time: Fraction) -> None:
        self._new.extend(moves(self._now, time, self._divisions))
        self._now = time

    def _put(self, notes: list[Element], end: Fraction, voice: int) -> None:
        for note in notes:
            set_child(note, "voice", str(voice), WHOLE_NOTE_ORDER)
        self._new.extend(notes)
        self._now = end

    def _put_marks(self, until: Fraction | None) -> None:
        """Add what stands before a time. A direction within the coming note gets an offset."""
        waiting = []
        while self._pending:
            onset, old = self._pending[-1]
            if until is not None and onset > self._now and onset >= until:
                break
            self._pending.pop()
            if onset > self._now and old.tag not in ("direction", "harmony"):
                waiting.append((onset, old))  # a clef, say, waits for the end of the note
            elif (
                new := self._direction(old) if old.tag == "direction" else copy.deepcopy(old)
            ) is not None:
                self._delay(new, onset - self._now)
                if (divisions := new.findtext("divisions")) is not None:
                    self._divisions = read_divisions(divisions)
                self._new.append(new)
        self._pending += reversed(waiting)

    def _delay(self, element: Element, time: Fraction) -> None:
        if time > 0:
            offset = (time + quarters(element, "offset", self._divisions)) * self._divisions
            for old in element.findall("offset"):
                remove(old)
            insert_in_order(element, make("offset", number_text(offset), sound="yes"), _TO_OFFSET)

    def _direction(self, old: Element) -> Element | None:
        """Copy a direction without the words that only said who plays."""
        new = copy.deepcopy(old)
        for kind, own in zip(
            old.findall("direction-type"), new.findall("direction-type"), strict=True
        ):
            if (call := self._marks.staff.calls.get(kind)) is not None:
                first, *others = own.findall("words")
                first.text = call.remainder
                for each in others if call.remainder else [own]:
                    remove(each)
        etree.strip_elements(new, "voice")
        if new.xpath("direction-type/dynamics | direction-type/wedge"):
            new.set("placement", "below")
        return None if new.find("direction-type") is None else new

    def _rest_until(self, end: Fraction) -> None:
        """Fill the time up to the player's next note with rests."""
        if self._now >= end:
            return
        models = self._models(end)
        if end - self._now == self._length >= self._full and not models:
            self._put_marks(end)
            rest = add(timed("note", end, self._divisions), make("rest", measure="yes"))
            self._put([rest], end, 1)
            return
        for event in models:
            if event.onset >= self._now:
                self._plain_rests(event.onset)
                self._put_marks(event.end)
                self._put([_as_rest(event)], event.end, 1)
        self._plain_rests(end)

    def _models(self, end: Fraction) -> list[Event]:
        """Return the events up to a time that become rests of the same value.

        They are the rests that have a fermata or the like, and the notes of a tuplet that the
        player has only some of.
        """
        found = []
        for groups in self._groups:
            first = bisect_right(groups, self._now, key=lambda group: group[-1].end)
            for group in groups[first : bisect_left(groups, end, key=lambda g: g[0].onset)]:
                partly = group[0].onset < self._now or group[-1].end > end
                marked = any(e.is_rest and e.notes[0].xpath(_MARKED) for e in group)
                own = any(
                    self._player in self._marks.staff.owners.get(n, ())
                    for e in group
                    for n in e.notes
                )
                if marked or (partly and own):
                    found += [e for e in group if self._now <= e.onset and e.end <= end]
        return sorted(found, key=lambda event: event.onset)

    def _plain_rests(self, end: Fraction) -> None:
        # In triple time, no rest lasts for two beats.
        beats = (self._beat, 2 * self._beat) if self._length == 3 * self._beat else ()
        spans = pairwise([self._now, *(beat for beat in beats if self._now < beat < end), end])
        for _, length in (each for span in spans for each in values_between(*span, self._beat)):
            self._put_marks(self._now + length)
            self._put([rest_of(length, self._divisions)], self._now + length, 1)


def _as_rest(event: Event) -> Element:
    """Return a rest with the value of a note or rest, and its place in a tuplet."""
    first = event.notes[0]
    if event.is_rest:
        rest = copy.deepcopy(first)
        etree.strip_elements(rest, "display-step", "display-octave")
        rest.attrib.pop("print-object", "")
        return rest
    rest = add(make("note"), make("rest"), *map(copy.deepcopy, first.xpath(_VALUE)))
    for tuplet in event.find("notations/tuplet"):
        add_notation(rest, copy.deepcopy(tuplet))
    return rest


def dynamic_alone(direction: Element) -> Element:
    """Return the dynamic of a direction, to be shown in another place."""
    new = make_direction(copy_without_position(next(direction.iter("dynamics"))), placement="below")
    new.extend(make("sound", dynamics=level) for level in direction.xpath("sound/@dynamics"))
    return new
