"""Which player has each note of a shared staff. docs/parts.md lists the rules in order."""

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Container, Sequence
from fractions import Fraction
from itertools import accumulate, pairwise
from operator import attrgetter

from ...adapters.musicxml.document import Element
from ...adapters.musicxml.elements import is_hidden, number_in, read_pitch
from ...adapters.musicxml.movements import text_in
from ...adapters.musicxml.reading.roles import cue_notes
from ...adapters.musicxml.reading.timing import is_tied_to
from ...adapters.musicxml.reading.view import PartView
from ...adapters.musicxml.reading.voices import Event
from ...notation.measure_warnings import MeasureWarnings
from ...notation.note_roles import PLAIN_NOTE, Role
from ...transposition.stems import stem_after
from ..system_text import is_system_text
from .calls import Call, Sense, read_call

Players = tuple[int, ...]  # counted from 0 at the top of the staff
_ONSET, _END = attrgetter("onset"), attrgetter("end")
_UNMARKED = (
    "a single line does not say who plays it, so it is in every player's part. "
    'Mark it "a 2", "1." or "2." in the score.'
)
_UNCLEAR = (
    "the words do not make clear who plays, so they silence nobody. "
    'Check the parts there, or mark the line "a 2", "1." or "2." in the score.'
)
_UNEVEN = (
    "there are more or fewer notes at once than players, so the lowest player has the extra notes, "
    "or doubles the lowest note. Check the parts there."
)


def has_two_players(measures: PartView, plural: bool) -> bool:
    """Tell whether a wind staff says "a 2", or has two notes at once.

    One player's staff may have a few as alternatives, so they must be frequent unless its name is
    a ``plural``.
    """
    for kind in measures.part.element.iterfind("measure/direction/direction-type[words]"):
        call = read_call(text_in(kind), (1, 2))
        is_for_both = call and call.sense is Sense.PLAY and len(call.players) > 1 and call.weight
        if is_for_both and (plural or "2" in text_in(kind)):
            return True
    cues, doubled = cue_notes(measures.part), []
    for index, measure in enumerate(measures.all):
        notes = measure.xpath("note[pitch][not(grace or @print-object='no')]")
        if played := [note for note in notes if note not in cues]:
            onsets, _, _, lengths = measures.timeline(index)
            pairs = pairwise(sorted(played, key=onsets.__getitem__))
            doubled.append(any(onsets[a] + lengths[a] > onsets[b] for a, b in pairs))
    return sum(doubled) > (0 if plural else len(doubled) / 5)


def during(voice: Sequence[Event], start: Fraction, end: Fraction) -> Sequence[Event]:
    """Return a voice's events that are in progress between two times, or at one."""
    first = bisect_right(voice, start, key=_END)
    stop = (bisect_left if end > start else bisect_right)(voice, end, key=_ONSET)
    return voice[first:stop]


def cents_of(note: Element) -> int | Fraction:
    pitch = note.find("pitch")
    return 0 if pitch is None else read_pitch(pitch).cents


class Staff:
    """A shared staff. ``owners`` has the players of each note."""

    def __init__(
        self,
        measures: PartView,
        numbers: Sequence[int],
        headings: Container[Element],
        bars: Collection[int] = (),
    ) -> None:
        self.bars = bars or range(len(measures.all))  # any others are copied as they are
        self.measures, self.settings, self.headings = measures, measures.settings, headings
        self.everyone: Players = tuple(range(len(numbers)))
        self.owners: dict[Element, Players] = {}
        self.calls: dict[Element, Call] = {}  # by <direction-type>
        self.voices: list[list[list[Event]]] = []  # for each measure, from the top voice down
        self.extras: list[list[list[Event]]] = []  # its voices of cues and of hidden notes
        self._numbers = numbers
        self._warnings = MeasureWarnings(measures.part.location, measures.part.movements)
        self._called: Players = ()
        self._in_doubt = False  # whether the call may be for fewer players than that
        # The measure, onset and voice of the call's first note.
        self._called_in: tuple[int, Fraction, str] | None = None
        self._stem: str | None = None  # which marked the last single line as one player's
        self._holders: dict[int | Fraction, Players] = {}  # who last had each pitch
        texts = measures.part.element.xpath("measure/note[pitch]/voice/text()")
        self._top_voice = min((number_in(text) or 1 for text in set(texts)), default=1)
        for index, measure in enumerate(measures.all):
            self._warnings.measure = index, measure.get("number", "?")
            with measures.reading(index):
                self._assign_measure(index)
            if self._called and measure.xpath("barline[bar-style = 'light-heavy'][not(repeat)]"):
                self._called = ()
        self._warnings.report()

    def _assign_measure(self, index: int) -> None:
        every = self.measures.voices(index) if index in self.bars else []
        voices = [
            [e for e in voice if self._is_shown(e) or self._is_lower_players_rest(e, voice, every)]
            for voice in every
        ]
        extras = [[e for e in voice if not self._is_shown(e)] for voice in every]
        self.voices.append(voices := from_top([voice for voice in voices if voice]))
        self.extras.append([voice for voice in extras if not all(e.is_rest for e in voice)])
        timed = [[event for event in voice if event.length] for voice in voices]
        calls = self._read_calls(index)
        stem = self._player_stem(index, timed[0]) if len(timed) == 1 else None
        events = sorted((e.onset, rank, e) for rank, voice in enumerate(timed) for e in voice)
        for onset, rank, event in events:
            while calls and calls[-1][0] <= onset:
                self._follow(calls.pop()[1])
            beside = [during(voice, event.onset, event.end) for voice in timed]
            if not event.is_rest:
                self._called_in = self._called_in or (index, onset, event.voice)
                self._assign(event, rank, beside, stem, index)
        for _, call in reversed(calls):
            self._follow(call)
        for voice in voices:
            self._assign_graces(voice)

    def is_lower(self, voice: str) -> bool:
        """Tell whether a voice's number is that of a second line."""
        return (number_in(voice) or 1) > self._top_voice

    def _is_shown(self, event: Event) -> bool:
        if event.is_rest:
            return not (is_hidden(event.notes[0]) or event.find("cue"))
        roles = (self.measures.roles.get(note, PLAIN_NOTE).role for note in event.notes)
        return any(role not in (Role.CUE, Role.HIDDEN) for role in roles)

    def _is_lower_players_rest(
        self, rest: Event, voice: list[Event], every: Sequence[list[Event]]
    ) -> bool:
        """Tell whether a hidden rest means that the lower player rests, under upward stems."""
        if not rest.is_rest or rest.find("cue") or not self.is_lower(rest.voice):
            return False
        printed = [[e for e in each if not e.is_rest and self._is_shown(e)] for each in every]
        above = [e for each in printed for e in during(each, rest.onset, rest.end) if e.length]
        stems = {event.notes[0].findtext("stem") for event in above}
        return stems == {"up"} and any(not e.is_rest and self._is_shown(e) for e in voice)

    def _follow(self, call: Call) -> None:
        """Take a call's players as those who play from here."""
        if call.sense is Sense.ASIDE:
            return
        players, before = set(call.players), set(self._called)
        self._in_doubt = call.sense is Sense.UNCLEAR or (
            call.sense is Sense.MANNER and not before <= players
        )
        if call.sense is Sense.REST:
            players = before - players or set(self.everyone) - players
        elif call.sense is Sense.JOIN or self._in_doubt:
            players |= before or set(range(max(players)))
        self._called, self._called_in = tuple(sorted(players)), None

    def _read_calls(self, index: int) -> list[tuple[Fraction, Call]]:
        """Return a measure's calls with their onsets, the last first."""
        found: dict[tuple[Fraction, int, str], Call] = {}
        kinds = self.measures.all[index].findall("direction/direction-type[words]")
        onsets = self.measures.timeline(index).onsets if kinds else {}
        for kind in kinds:
            direction = next(kind.iterancestors())
            boxed = kind.xpath("words[@enclosure != 'none']")  # a rehearsal number
            if boxed or kind in self.headings or is_system_text(direction):
                continue
            if call := read_call(text_in(kind), self._numbers, self.settings.name):
                self.calls[kind], at = call, (onsets[direction], call.weight, call.sense.name)
                players = {*found.get(at, call).players, *call.players}
                found[at] = call._replace(players=tuple(sorted(players)))
                if call.sense is Sense.UNCLEAR:
                    self._warnings.add(_UNCLEAR)
        return [(at[0], found[at]) for at in sorted(found, reverse=True)]

    def _player_stem(self, index: int, voice: list[Event]) -> str | None:
        """Return the direction of a single line's stems, if it shows which player has the line."""
        stemmed = [e for e in voice if len(e.notes) == 1 and e.find("stem") and e.find("pitch")]
        stems = {(event.find("stem")[0].text or "").strip() for event in stemmed}
        if not stems:
            return self._stem
        stem, groups = stems.pop(), list[list[int]]()
        for event in stemmed:
            if not groups or event.notes[0].findtext("beam") in (None, "begin"):
                groups.append([])
            middle = self.settings.on_staff(1, (index, event.onset)).clef.middle
            groups[-1].append(read_pitch(event.find("pitch")[0]).diatonic_step - middle)
        # Next to the middle line, an engraver may turn a stem to match its neighbours.
        turned = any(abs(max(g) + min(g)) > 2 and stem_after(stem, [0], g) != stem for g in groups)
        telling = not stems and stem in ("up", "down") and (turned or stem == self._stem)
        self._stem = stem if telling else None
        return self._stem

    def _assign(
        self, event: Event, rank: int, beside: list[Sequence[Event]], stem: str | None, index: int
    ) -> None:
        """Give out a note or chord. ``beside`` has what each voice does meanwhile."""
        notes = [max((len(e.notes) for e in each if not e.is_rest), default=0) for each in beside]
        sizes = [count or bool(each) for count, each in zip(notes, beside, strict=True)]
        too_many = sum(sizes) > len(self.everyone) and sum(notes) > 1
        if too_many or self._overrules_rests(event, beside, sum(notes), index):
            sizes = notes
        if sum(sizes) == 1:
            shares = [self._single_line(event, rank, stem)]
        else:
            players = self._called if len(self._called) == sum(sizes) else self.everyone
            shares = self._shares(sizes, rank, len(event.notes), players)
            if sum(notes) > 1 and players == self.everyone:
                self._called = ()  # each has a line now, so a single one must be marked again
        notes_down = sorted(event.notes, key=cents_of, reverse=True)
        for place, note in enumerate(notes_down):  # a tie stays with its player where lines cross
            holders = self._holders.get(cents_of(note)) if is_tied_to(note) else None
            if holders in shares and len(set(map(cents_of, notes_down))) > 1:
                other = shares.index(holders)
                shares[place], shares[other] = shares[other], shares[place]
        for note, players in zip(notes_down, shares, strict=True):
            self.owners[note] = players
        for note in notes_down:
            self._holders[cents_of(note)] = self.owners[note]

    def _overrules_rests(
        self, event: Event, beside: list[Sequence[Event]], notes: int, index: int
    ) -> bool:
        """Tell whether a call in this measure outranks the rests in the other voices."""
        if (
            not self._called
            or self._in_doubt
            or self._called_in is None
            or self._called_in[::2] != (index, event.voice)
        ):
            return False
        rests = (each for events in beside for each in events if each.is_rest)
        return len(self._called) == notes or all(e.onset <= self._called_in[1] for e in rests)

    def _single_line(self, event: Event, rank: int, stem: str | None) -> Players:
        lower = rank > 0 or self.is_lower(event.voice)
        called_here = self._called_in is not None and self._called_in[2] == event.voice
        if self._called and (called_here or not lower):
            if self._in_doubt:
                self._warnings.add(_UNCLEAR)
            return self._called
        if lower or stem:
            return self.everyone[-1:] if lower or stem == "down" else (0,)
        if is_tied_to(event.notes[0]) and (holders := self._holders.get(cents_of(event.notes[0]))):
            return holders
        self._warnings.add(_UNMARKED)
        return self.everyone

    def _shares(self, sizes: list[int], rank: int, count: int, players: Players) -> list[Players]:
        """Return the players of a chord's notes, from the top. Each voice takes its ``sizes``."""
        if sum(sizes) != len(players):
            self._warnings.add(_UNEVEN)
        above, below = [0, *accumulate(sizes)][rank], sum(map(bool, sizes[rank + 1 :]))
        last = max(len(players) - 1 - below, min(sum(map(bool, sizes[:rank])), len(players) - 1))
        # A voice that has a chord later in this note's time leaves its other players to double.
        stop = min(above + sizes[rank], last + 1) if below else len(players)
        places = [min(above + place, last) for place in range(count)]
        return [*((players[place],) for place in places[:-1]), players[places[-1] : stop]]

    def _assign_graces(self, voice: list[Event]) -> None:
        """Give grace notes to the players of the note that they lead to, or else follow."""
        main = [event for event in voice if event.length and not event.is_rest]
        for event in (each for each in voice if not each.length):
            at = min(bisect_left(main, event.onset, key=_ONSET), len(main) - 1)
            owners = {p for note in main[at].notes for p in self.owners[note]} if main else ()
            players = tuple(sorted(owners)) if main else self.everyone
            notes = sorted(event.notes, key=cents_of, reverse=True)
            # One grace note before a chord belongs to its top note.
            whole = len(notes) == 1 and not (main and len(main[at].notes) > 1)
            for place, note in enumerate(notes):
                self.owners[note] = players if whole else players[place:][:1] or players[-1:]


def from_top(voices: list[list[Event]]) -> list[list[Event]]:
    """Order voices by their numbers, unless the stems of two say that the second is the upper."""
    voices = sorted(voices, key=lambda voice: number_in(voice[0].voice.rstrip("+")) or 1)
    stems = [{s.text for e in voice if e.length for s in e.find("stem")} for voice in voices]
    return voices[::-1] if stems == [{"down"}, {"up"}] else voices
