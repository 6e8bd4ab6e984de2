"""Reading what each part plays, for cues. A bar is read only when a cue may come from it."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from contextlib import suppress
from copy import deepcopy
from fractions import Fraction
from functools import cache, cached_property, partial
from itertools import groupby
from typing import NamedTuple

from ...adapters.musicxml.document import WORDS, Document, Element, text_of
from ...adapters.musicxml.editing import holding
from ...adapters.musicxml.editing.multi_rests import read_bars
from ...adapters.musicxml.editing.shorthands import write_out
from ...adapters.musicxml.elements import is_hidden
from ...adapters.musicxml.playback.read_score import read_alone
from ...adapters.musicxml.playback.values import dynamics_text
from ...adapters.musicxml.reading.heading import shown_name
from ...adapters.musicxml.reading.notes import NoteView
from ...adapters.musicxml.reading.timing import is_tied_to
from ...adapters.musicxml.reading.view import PartView
from ...adapters.musicxml.reading.voices import Event, read_voices, tuplet_groups
from ...errors import OoloiError, gather_warnings
from ...notation.directions import normalised
from ...notation.note_roles import PLAIN_NOTE, Role
from ...notation.part_instruments import identify, name_for
from ...notation.tones import Tone
from ...playback.dynamics import dynamic_of
from ...playback.running_order import BarOrder
from .choice import Entry, Line, Rated, Seat, rate

_LEADING = re.compile(
    r"\b(?:sol[oi]|espr\w*|express\w+|cantab\w+|dolce|en dehors|hervor\w*|ausdrucksvoll|melody)\b"
)
_LEADS_FOR = 6  # bars after such a word
_SHORT, _LONGEST_LABEL = "part-abbreviation", 12
_UNPLAYED = (Role.CUE, Role.OSSIA)


class Heard(NamedTuple):
    """One event of a line. A drum or a rest has no tone."""

    event: Event
    note: Element | None  # the highest of its chord; None for a rest
    tone: Tone | None  # as it sounds
    lyric: Element | None = None


class Source:
    """One part, as a player who needs cues and as the source of other players' cues."""

    def __init__(self, view: PartView) -> None:
        self.measures, self.settings = view, view.settings
        independent = view.part.element.xpath("measure[@non-controlling='yes']")
        # Parts whose barlines meet have the same value here.
        self.barring = (len(view.all), view.settings.number if independent else None)
        self._lines: dict[int, list[Heard]] = {}  # kept, so they stay as they were before any cue
        self._leading = self._leading_bars()  # now, as the label of a cue may say "solo" too

    def read_marks(self) -> None:
        """Read what later cues need, before the part is extracted and its silent movements go."""
        _ = self._dynamics, self.measures.doubling, self.measures.opening_divisions(0)

    @cached_property
    def seat(self) -> Seat:
        found = identify(self.settings)
        return Seat(self.settings.number - 1, found.instrument.family if found else None)

    def written_out(self) -> "Source":
        """Return this part as it is heard, with notes or slashes in place of its shorthands."""
        if not self.measures.shorthands:
            return self
        part = self.measures.part
        copies = list(map(deepcopy, part.element.xpath("../identification | .")))
        holding("score-partwise", *copies)  # which tells how its small notes are read
        view = PartView(part._replace(element=copies[-1]), self.settings.number)
        write_out(view, beats=True)
        return Source(view)

    def label(self, bar: int) -> str:
        """Return the score's short name for the instrument in a bar, or else the usual one."""
        part, taken = self.measures.part, self.measures.doubling[bar]
        name, short = taken or (shown_name(part), text_of(part.entry, _SHORT))
        is_long = not (short or taken) and len(name) > _LONGEST_LABEL
        if is_long and (found := identify(self.settings)):
            short = name_for(name, found.instrument, short=True)
        # A letter by itself would look like a rehearsal mark.
        return short if sum(map(str.isalpha, short)) > 1 else name or part.id

    @cached_property
    def staves(self) -> list[int]:
        """The staves that can show a cue."""
        opening = enumerate(self.settings.moments[0].staves, 1)
        return [staff for staff, setting in opening if setting.clef.sign != "TAB"]

    def _is_played(self, note: Element) -> bool:
        role, silent, *_ = self.measures.roles.get(note, PLAIN_NOTE)
        has_head = next(note.iterchildren("pitch", "unpitched"), None) is not None
        return has_head and role not in _UNPLAYED and not (silent and role is Role.HIDDEN)

    @cached_property
    def _with_notes(self) -> set[int]:
        notes = (measure.iterchildren("note") for measure in self.measures.all)
        return {bar for bar, own in enumerate(notes) if any(map(self._is_played, own))}

    @cached_property
    def playing(self) -> set[int]:
        """The bars in which the player has something to do."""
        return self._with_notes.union(each.bar for each in self.measures.shorthands)

    @cached_property
    def cued(self) -> set[int]:
        """The bars that have cue notes in the file."""
        notes = (note for note, reading in self.measures.roles.items() if reading.role is Role.CUE)
        return {self.measures.index_of(note) or 0 for note in notes}

    @cached_property
    def multi_rest_breaks(self) -> set[int]:
        """The bars where a rest is broken anyway, as at a rehearsal mark or a new tempo."""
        bars = list(enumerate(read_bars(self.measures)))
        return {i for i, bar in bars if bar.opens} | {i + 1 for i, bar in bars if bar.closes}

    def entry(self, bar: int) -> Entry:
        """Return where the player's first note in a bar is."""
        played = (note for note in self.measures.notes(bar) if self._is_played(note.element))
        if (first := min(played, key=lambda note: note.at, default=None)) is None:
            return Entry(bar, Fraction(0), None)
        tone = first.sounding
        before, after = (self.settings.at(at) for at in ((bar - 1, 0), (bar, 0)))
        pairs = zip(before, after, strict=True)
        # No one octave would suit a cue on both sides of a change from treble to bass clef.
        cut = bar and any(abs(old.clef.middle - new.clef.middle) > 7 for old, new in pairs)
        return Entry(bar, first.at[1] * (not cut), tone and float(tone.cents / 100))

    def _top(self, event: Event, notes: dict[Element, NoteView]) -> Heard:
        found = []
        for note in filter(self._is_played, event.notes):
            role, silent, *_ = notes[note].reading
            if role is not Role.HIDDEN and not (silent and role is Role.HARMONIC):
                found.append(Heard(event, note, notes[note].sounding, self._lyric(event)))
        found = found or [Heard(event, None, None)]
        return max(found, key=lambda h: h.tone.cents if h.tone else 0) if found[1:] else found[0]

    def _lyric(self, event: Event) -> Element | None:
        """Return the first verse. An instrument's lyrics are fingerings or annotations."""
        verses = event.find("lyric[text]") if self.seat.family in ("voice", None) else ()
        return next((verse for verse in verses if not is_hidden(verse)), None)

    def heard(self, bar: int, until: Fraction | None = None) -> list[Heard]:
        """Return a bar's first voice that has notes, as far as it starts before a time."""
        if bar not in self._with_notes:
            return []
        if bar not in self._lines:
            timed = self.measures.timeline(bar)
            voices = read_voices(timed)
            notes = {note.element: note for note in self.measures.notes(bar, timed)}
            lines = ([self._top(e, notes) for e in voice if e.length] for voice in voices)
            heard = list(filter(_sounds, lines)) or [[]]
            self._lines[bar] = next((own for own in heard if any(h.tone for h in own)), heard[0])
        line = self._lines[bar]
        if until is not None:  # half a tuplet cannot be written
            groups = tuplet_groups(each.event for each in line)
            kept = (g for g in groups if g[-1].end <= until or (len(g) == 1 and g[0].onset < until))
            line = line[: sum(map(len, kept))]
        return line if _sounds(line) else []

    def line(self, bar: int, until: Fraction | None) -> Line | None:
        """Describe what the part plays in a bar, if anything."""
        if not (notes := [each for each in self.heard(bar, until) if each.note is not None]):
            return None
        struck = [n.event.length for n in notes if n.note is not None and not is_tied_to(n.note)]
        bars, levels = self._dynamics
        sung = any(each.lyric is not None for each in notes)
        return Line(
            self.seat,
            tuple(float(each.tone.cents / 100) for each in notes if each.tone),
            tuple(struck),
            float(min(notes[-1].event.end, until) if until else notes[-1].event.end),
            levels[bisect_right(bars, bar) - 1],
            leads=sung or bar in self._leading,
            opens=notes[0].event.onset > 0 or bar - 1 not in self._with_notes,
        )

    @cached_property
    def _dynamics(self) -> tuple[list[int], list[int]]:
        """The bars that have a dynamic, and their levels."""
        levels = {-1: Line._field_defaults["loudness"]}
        for mark in self.measures.part.element.iter("dynamics"):
            if (dynamic := dynamic_of(dynamics_text(mark))) and dynamic.level:
                levels[self.measures.index_of(mark) or 0] = dynamic.level
        return list(levels), list(levels.values())

    def _leading_bars(self) -> set[int]:
        """Return the bars in which the part is marked "solo" or the like."""
        if _LEADING.search(normalised(self.settings.name)):
            return set(range(len(self.measures.all)))
        words = self.measures.part.element.xpath(WORDS)
        leading = (each for each in words if _LEADING.search(normalised(each.text or "")))
        marked = (self.measures.index_of(each) or 0 for each in leading)
        return {bar + later for bar in marked for later in range(_LEADS_FOR)}


def _sounds(line: list[Heard]) -> bool:
    return any(each.note is not None for each in line)


class Ensemble:
    """Parts that share their barlines. The one at ``model`` has all the repeats and jumps."""

    def __init__(self, members: Sequence[Source], document: Document, model: int) -> None:
        self.lines = cache(partial(_rate_bar, members))
        self.orders: list[Sequence[int]] = [range(len(members[0].measures.all))]
        # A part that cannot be played back still gets cues, by the order on the page.
        with suppress(OoloiError), gather_warnings():
            played = BarOrder(read_alone(document, model), repeats=True).bars
            self.orders.insert(0, [bar for bar, _ in groupby(each.measure for each in played)])


def _rate_bar(members: Sequence[Source], bar: int, until: Fraction | None) -> Rated:
    """Rate the lines that sound in a bar, or before a time in it."""
    return rate([line for member in members if (line := member.line(bar, until))])
