"""What is attached to a music21 note, or spans several, as far as it is heard."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

from music21 import articulations, chord, dynamics, expressions, instrument, note, spanner
from music21.duration import typeToDuration

from ....midi.performance import SOFT, SOSTENUTO, SUSTAIN
from ....notation.tones import Tone, tidy
from ....pitch.strings import LETTERS
from ....playback.model import (
    Grace,
    Kind,
    Manner,
    NoteMarks,
    Ornament,
    Player,
    Ticks,
    Tremolo,
    ticks,
)
from ....playback.ornament_rhythm import tremolo_of
from ....playback.word_changes import syllable
from ..elements import tone_of
from .changes import Placed, Timed, player_of

# By class name, the most particular first: music21 derives several from Accent and Staccato.
_ARTICULATIONS = {
    "Spiccato": "spiccato",
    "Staccatissimo": "staccatissimo",
    "Staccato": "staccato",
    "StrongAccent": "strong-accent",
    "Accent": "accent",
    "DetachedLegato": "detached-legato",
    "Tenuto": "tenuto",
    "BreathMark": "breath-mark",
    "Caesura": "caesura",
    "Stress": "stress",
    "Unstress": "unstress",
}
_ORNAMENTS = {
    "InvertedTrill": "inverted-trill",
    "Shake": "shake",
    "Trill": "trill-mark",
    "InvertedMordent": "inverted-mordent",
    "GeneralMordent": "mordent",
    "InvertedTurn": "inverted-turn",
    "Turn": "turn",
    "Schleifer": "schleifer",
}
_PEDALS = {"sostenuto": SOSTENUTO, "soft": SOFT}


class _Ends(NamedTuple):
    staff: int
    first: Placed
    last: Placed


class Spans:
    """What spanners ask for. They name their notes, and may be stored anywhere in a score."""

    def __init__(self, spanners: list[Any], staves: list[list[Placed]]) -> None:
        self.marks: defaultdict[int, dict[str, Any]] = defaultdict(dict)  # by a note's id
        self.octaves: dict[int, int] = {}
        self._lasting: defaultdict[int, list[tuple[Any, _Ends]]] = defaultdict(list)
        self._staves = staves
        self._in_order: dict[int, list[Placed]] = {}
        places = {id(p.item): (n, p) for n, staff in enumerate(staves) for p in staff}
        for span in {id(span): span for span in spanners}.values():
            found = [places[key] for key in span.getSpannedElementIds() if key in places]
            if found and not isinstance(span, spanner.Slur):
                found.sort(key=lambda place: place[1].start)
                self._add(span, _Ends(*found[0], found[-1][1]), [placed for _, placed in found])

    def _add(self, span: Any, ends: _Ends, members: list[Placed]) -> None:
        if isinstance(span, expressions.ArpeggioMarkSpanner):
            for member in members:
                self.marks[id(member.item)]["arpeggio"] = _arpeggio(span)
        elif isinstance(span, expressions.TremoloSpanner) and len(members) > 1:
            for role, member in (("start", ends.first), ("stop", ends.last)):
                self.marks[id(member.item)]["tremolo"] = _tremolo(role, span, member)
        elif isinstance(span, expressions.TrillExtension):
            self.marks[id(ends.first.item)]["trill_starts"] = True
            self.marks[id(ends.last.item)]["trill_stops"] = True
        elif isinstance(span, spanner.Ottava):
            if span.transposing:  # otherwise the pitches already hold the octave
                octaves = round(span.interval().semitones / 12)
                self.octaves |= {id(placed.item): octaves for placed in self._under(ends)}
        else:
            self._lasting[ends.staff].append((span, ends))

    def _under(self, ends: _Ends) -> list[Placed]:
        """A spanner often lists only its first and last notes."""
        if ends.staff not in self._in_order:
            self._in_order[ends.staff] = sorted(self._staves[ends.staff], key=lambda p: p.start)
        staff = self._in_order[ends.staff]
        span = (ends.first.start, max(ends.last.end, ends.last.start + 1))
        low, high = (bisect_left(staff, tick, key=lambda placed: placed.start) for tick in span)
        return staff[low:high]

    def changes(self, staff: int, end: Ticks) -> Iterator[Timed]:
        ordered = sorted(self._lasting[staff], key=lambda pair: pair[1].first.start)
        for span, (_, first, last) in ordered:
            if isinstance(span, dynamics.DynamicWedge):
                way = -1 if isinstance(span, dynamics.Diminuendo) else 1
                yield first.start, False, Kind.HAIRPIN, (way, id(span))
                yield last.end, True, Kind.HAIRPIN_END, id(span)
            elif isinstance(span, spanner.RepeatBracket):
                numbers = frozenset(number for number in span.numberRange if number > 0)
                yield first.bar_start, False, Kind.ENDING_START, numbers or None
                yield last.bar_end or end, True, Kind.ENDING_END, None
            elif "PedalMark" in span.classes:
                pedal = _PEDALS.get(str(span.pedalType).lower(), SUSTAIN)
                yield first.start, False, Kind.PEDAL, (pedal, 127)
                yield last.end, True, Kind.PEDAL, (pedal, 0)


def _named(item: Any, names: dict[str, str]) -> str | None:
    return next((name for known, name in names.items() if known in item.classSet), None)


def _arpeggio(mark: Any) -> int:
    return {"down": -1, "non-arpeggio": 0}.get(mark.type, 1)


def _value(item: Any) -> Ticks | None:
    """Return the length that a note's head and flags show."""
    return ticks(typeToDuration.get(item.duration.type, 0)) or None


def _tremolo(role: str, mark: Any, placed: Placed) -> Tremolo:
    beams, item = mark.numberOfMarks if mark.measured else 0, placed.item
    return tremolo_of(role, beams, _value(item), placed.end - placed.start, item.duration.dots)


def _ornament(mark: Any, name: str) -> Ornament:
    if isinstance(mark, expressions.Turn):
        name = f"delayed-{name}" if mark.isDelayed else name
        signs = [(mark.upperAccidental, "above"), (mark.lowerAccidental, "below")]
    else:
        signs = [(getattr(mark, "accidental", None), "below" if "inverted-t" in name else "")]
    sizes = {"HalfStep": 100, "WholeStep": 200}
    return Ornament(
        name,
        tuple((tidy(Fraction(str(s.alter)) * 100), where or None) for s, where in signs if s),
        step=next((size for word, size in sizes.items() if word in type(mark).__name__), None),
    )


def _whole(placed: Placed, order: int, spans: Spans) -> NoteMarks:
    """Return the marks of a note, or those of a chord as a whole."""
    item, marks = placed.item, NoteMarks()
    vars(marks).update(spans.marks.get(id(item), ()))
    if item.duration.isGrace:
        length = item.duration
        shares = (getattr(length, f"stealTime{side}", None) for side in ("Previous", "Following"))
        marks.grace = Grace(order, _value(item) or 0, getattr(length, "slash", True), *shares)
    _add_own(item, placed, marks)
    if marks.trill_starts and marks.ornament is None:
        marks.ornament = Ornament("wavy-line")
    return marks


def _add_own(item: Any, placed: Placed, marks: NoteMarks) -> None:
    for mark in item.articulations:
        if name := _named(mark, _ARTICULATIONS):
            marks.articulations |= {name}
        elif isinstance(mark, articulations.Pizzicato):
            marks.manner = Manner(pizzicato=True)
    for mark in item.expressions:
        if isinstance(mark, expressions.Tremolo):
            marks.tremolo = _tremolo("single", mark, placed)
        elif isinstance(mark, expressions.ArpeggioMark):
            marks.arpeggio = _arpeggio(mark)
        elif isinstance(mark, expressions.Ornament) and (name := _named(mark, _ORNAMENTS)):
            marks.ornament = marks.ornament or _ornament(mark, name)
    if item.hasVolumeInformation() and item.volume.velocity is not None:
        marks.velocity = min(max(round(item.volume.velocity), 1), 127)


def notes_of(
    placed: Placed, order: int, spans: Spans, holder: Any, players: dict[str, Player]
) -> Iterator[tuple[Tone, NoteMarks]]:
    """Yield each sounding head of a note or chord. ``holder`` is the instrument in force."""
    item = placed.item
    if not isinstance(item, note.NotRest):
        return
    heads: list[Any] = list(item.notes) if isinstance(item, chord.ChordBase) else [item]
    whole, places = _whole(placed, order, spans), 7 * spans.octaves.get(id(item), 0)
    tones = [_tone(head) for head in heads]
    for head, tone in zip(heads, tones, strict=True):
        marks = whole
        if head is not item:
            marks = whole.replace()
            if tone != max(tones, key=lambda tone: tone.cents):  # a chord's top note is trilled
                marks = whole.replace(ornament=None, trill_starts=False, trill_stops=False)
            _add_own(head, placed, marks)
        if head.tie is not None:
            marks.tied_on = head.tie.type in ("start", "continue")
            marks.tied_back = head.tie.type in ("stop", "continue")
        manner = _manner(head, head.storedInstrument or item.storedInstrument, holder, players)
        if manner != Manner():
            marks.manner = manner._replace(pizzicato=marks.manner is not None)
        yield Tone(tone.diatonic_step + places, tone.alter), marks


def _tone(head: Any) -> Tone:
    if isinstance(head, note.Unpitched):
        return Tone(7 * head.displayOctave + LETTERS.index(head.displayStep))
    return tone_of(head.pitch)


def _manner(head: Any, own: Any, holder: Any, players: dict[str, Player]) -> Manner:
    player = player_of(own) if own is not None else None
    unpitched = isinstance(head, note.Unpitched)
    if not unpitched and isinstance(own or holder, instrument.UnpitchedPercussion):
        # On a drum with no key of its own, a note's pitch is the key, as in music21's own MIDI.
        unpitched, player = True, player_of(own or holder)
        if player.drum_key is None:
            player = player._replace(drum_key=min(max(round(head.pitch.ps), 0), 127))
    if player is not None:
        player = players.setdefault(repr(player), player._replace(id=repr(player)))
    return Manner(player and player.id, False, unpitched, head.notehead or "normal")


def changes_at(placed: Placed) -> Iterator[tuple[Kind, object]]:
    """Yield what a note or rest carries that is not about its own sound."""
    item = placed.item
    if any(isinstance(mark, expressions.Fermata) for mark in item.expressions):
        yield Kind.FERMATA, placed.end - placed.start
    for lyric in item.lyrics:
        pieces = lyric.components or [lyric]
        if text := syllable(" ".join(piece.text or "" for piece in pieces), pieces[-1].syllabic):
            yield Kind.LYRIC, (lyric.number, text)
