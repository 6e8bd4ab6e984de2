"""Split a score's parts into staves, and its staves into single lines."""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Collection, Sequence
from copy import deepcopy
from fractions import Fraction
from math import inf

from lxml import etree

from ...adapters.musicxml.document import Element, Part
from ...adapters.musicxml.editing.shorthands import blank, write_out
from ...adapters.musicxml.editing.voices import add, drop
from ...adapters.musicxml.elements import staff_of
from ...adapters.musicxml.reading.heading import shown_name
from ...adapters.musicxml.reading.view import PartView
from ...adapters.musicxml.reading.voices import Event
from ...errors import gather_warnings
from ...notation.staff_settings import Position
from ..players import Splitter, family_of
from ..players.assignment import Staff, cents_of, during
from ..players.calls import Call
from ..players.names import Player

_SATB = ["Soprano", "Alto", "Tenor", "Bass"]
_CHORDAL = ("keyboard", "strings", "plucked")
_PAIRS = (
    r"s(?:op\w*)?\W*(?:and )?a(?:lt\w*)?\W*|women",
    r"t(?:en\w*)?\W*(?:and )?b(?:as\w*)?\W*|men",
)
_ON_ANOTHER_STAFF = "*/attributes/*[@number != $n or (self::clef and not(@number) and $n > 1)]"


def staves_of(view: PartView, splitter: Splitter) -> list[PartView]:
    """Make each staff of a part a part, with bar repeats written out. Tablature is left out."""
    if {each.sign.tag for each in view.shorthands} == {"measure-repeat"}:
        write_out(view, beats=True)
        drop(view.part.element.iter("measure-repeat"))
    if len(settings := view.settings.moments[0].staves) == 1:
        return [view]
    homes: dict[Element, int] = {}  # a voice that crosses to another staff stays whole
    for voice in (voice for index in range(len(view.all)) for voice in view.voices(index)):
        notes = [note for event in voice for note in event.notes]
        homes |= dict.fromkeys(notes, Counter(map(staff_of, notes)).most_common(1)[0][0])
    staves = []
    for number in [n for n, each in enumerate(settings, 1) if each.clef.sign != "TAB"] or [1]:
        staves.append(PartView(part := splitter.copy(view.part)))
        pairs = zip(view.part.element.iter("note"), list(part.element.iter("note")), strict=True)
        blank([own for note, own in pairs if homes[note] != number])
        drop(part.element.xpath(_ON_ANOTHER_STAFF, n=number))
        for each in part.element.xpath("*/attributes/*[@number]"):
            del each.attrib["number"]
        etree.strip_elements(part.element, "staff", "staves", "part-symbol", "staff-layout")
    splitter.remove(view.part)
    return staves


def split_lines(parts: Sequence[list[PartView]], splitter: Splitter, every: bool) -> None:
    """Replace each part's staves with lines. Unless ``every`` note needs one, rare chords stay."""
    depths = {staff: _notes_at_once(staff, every) for own in parts for staff in own}
    usual = {staff: own[len(own) // 4] for staff, own in depths.items()}
    words = max(map(_lyrics, depths), key=len, default={})
    for own in parts:
        name, family, count = shown_name(own[0].part), family_of(own[0]), 0
        family = family or ("keyboard" if own[1:] else None)
        is_thin = max(map(usual.__getitem__, own)) <= 2  # or else it is a song's accompaniment
        is_choir = family == "voice" or (own[1:] and is_thin and _lyrics(own[0]))
        for staff in own:
            # The first or second staff of a hymn, by its name or else by its music.
            pair = [n for n, each in enumerate(_PAIRS) if re.fullmatch(each, name, re.I)]
            if [*usual.values()] == [2, 2] and family in (None, "voice", "keyboard"):
                pair = pair or [[*usual].index(staff)]
            pair = pair or [own.index(staff)] * (bool(is_choir) and len(own) == 2)
            lines = depths[staff][0] if every else usual[staff]
            names = [f"{name}, line {count + n + 1}".lstrip(", ") for n in range(lines)]
            if pair:
                upper, lower = _SATB[2 * pair[0] :][:2]
                names = [upper, lower, *(f"{lower} {n}" for n in range(2, lines))]
            elif lines == len(own) == 1:
                names = [staff.part.name]
            count += lines
            bars = range(len(staff.all)) if len(names) + len(own) > 2 else _bars_with_voices(staff)
            if bars:
                voices = _Voices(staff, len(names), bars, not pair and family in _CHORDAL)
                voices.headings = splitter.headings
                voices.extras = voices.extras if every else [[] for _ in staff.all]
                for part in splitter.split(voices, [Player(each, 0) for each in names]):
                    _share_words(part, words if pair else {})


def _notes_at_once(view: PartView, double_stops: bool) -> list[int]:
    """Count the notes at once in each measure that has any. The most come first."""
    depths, is_one_line = [], family_of(view) == "strings" and not double_stops
    for index, measure in enumerate(() if is_one_line else view.all):
        voices = view.voices(index) if measure.xpath("backup | note/chord") else []
        events = (event for voice in voices for event in voice if not event.is_rest)
        sizes = (
            sum(_size(during(own, e.onset, e.end) or [e] * (e in own)) for own in voices)
            for e in events
        )
        depths.append(max(sizes, default=measure.find("note/pitch") is not None))
    return sorted(filter(None, depths), reverse=True) or [1]


def _size(events: Sequence[Event]) -> int:
    return max((len(event.notes) for event in events if not event.is_rest), default=0)


def _bars_with_voices(view: PartView) -> set[int]:
    """Return the measures that have several voices, and those tied or slurred to them."""
    runs, running = [list[int]()], {}
    found = set(map(view.index_of, view.part.element.xpath("measure/backup")))
    for index, measure in enumerate(view.all if found else ()):
        runs[-1].append(index)
        for each in measure.iter("slur", "tie", "tied"):
            running[each.tag, each.get("number", "1")] = each.get("type") == "start"
        runs += [] if any(running.values()) else [[]]
    return {index for run in runs if found.intersection(run) for index in run}


class _Voices(Staff):
    """A staff whose notes are given out to lines, of which none has two voices at once."""

    def __init__(self, view: PartView, count: int, bars: Collection[int], by_pitch: bool) -> None:
        self._by_pitch = by_pitch  # a keyboard's voices and stems do not say which line is which
        self._busy = dict.fromkeys(range(count), (0, Fraction(0)))  # until when each has a note
        with gather_warnings():  # a single line is a unison, and needs no "a 2"
            super().__init__(view, range(1, count + 1), (), bars)

    def _read_calls(self, index: int) -> list[tuple[Fraction, Call]]:
        return []

    def _assign(
        self, event: Event, rank: int, beside: list[Sequence[Event]], stem: str | None, index: int
    ) -> None:
        sounding, count = [at for at, each in enumerate(beside) if _size(each)], len(self.everyone)
        if self._by_pitch and sounding[1:]:
            tops = [max((cents_of(n) for e in each for n in e.notes), default=0) for each in beside]
            lows = [min(cents_of(e.notes[0]) or inf for e in own) for own in self.voices[index]]
            sounding.sort(key=lambda at: (-tops[at], -lows[at]))  # a unison goes by the whole bar
        if len(sounding) > count:  # the outer voices come first
            is_low = count > 1 or self.settings.moments[0].staves[0].clef.sign == "F"
            sounding = [*sounding[: count - 1], sounding[-is_low]]
        if rank in sounding and self._by_pitch and len(sounding) == len(event.notes) == 1:
            self.owners[event.notes[0]] = self.everyone
        elif rank in sounding and (self._by_pitch or len(sounding) == count):
            super()._assign(event, sounding.index(rank), [beside[e] for e in sounding], None, index)
        elif rank in sounding:
            super()._assign(event, rank, beside, stem, index)
        free = [line for line, end in self._busy.items() if end <= (index, event.onset)]
        for note in event.notes:
            own = self.owners.get(note, ())
            self.owners[note] = own and tuple([line for line in own if line in free] or free[:1])
            self._busy |= dict.fromkeys(self.owners[note], (index, event.end))


def _lyrics(view: PartView) -> dict[Position, list[Element]]:
    bars = {view.index_of(each) or 0 for each in view.part.element.iter("lyric")}
    notes = (note for index in bars for note in reversed(view.notes(index)))
    return {note.at: lyrics for note in notes if (lyrics := note.element.findall("lyric"))}


def _share_words(part: Part, words: dict[Position, list[Element]]) -> None:
    """Give a singer the words that a hymn prints once, each on the first note from its time."""
    own, waiting = _lyrics(view := PartView(part)), sorted(words)
    tones = view.tones() if len(own) < 0.9 * len(words) else ()  # else the line has its own
    for note in (each for each in tones if not (each.tied or each.grace)):
        due, waiting = waiting[: (at := bisect_right(waiting, note.at))], waiting[at:]
        if due and due[-1][0] >= note.at[0] - 1 and not own.keys() & {note.at, due[-1]}:
            add(note.source, *map(deepcopy, words[due[-1]]))
