"""Reading the marks and spanners on music21 notes that affect their sound."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from typing import Any

from music21 import articulations, dynamics, expressions, instrument, note, spanner
from music21.common import camelCaseToHyphen
from music21.duration import typeToDuration

from ....midi.performance import SOFT, SOSTENUTO, SUSTAIN
from ....notation.note_roles import PLAIN_NOTE, NoteReading
from ....notation.ornaments import ornamented_note
from ....notation.tones import Tone, tidy
from ....playback import model
from ....playback.dynamics import valid_velocity
from ....playback.lyrics import syllable
from ....playback.model import Kind, Meaning, NoteMarks, ScoreInstrument, Ticks, Timbre
from ....playback.note_ends import CAESURA, fermata_stretch
from ....playback.ornament_pitches import WAVY_LINE
from ....playback.ornament_rhythm import tremolo_of
from ..read_roles import members_of, staff_position
from .changes import TimedMeaning, read_instrument, sign_of
from .timing import Placed

# MusicXML's name for each music21 class. A subclass comes before its base class.
_ARTICULATIONS = {
    name: camelCaseToHyphen(name)
    for name in (
        *("Spiccato", "Staccatissimo", "Staccato", "StrongAccent", "Accent", "DetachedLegato"),
        *("Tenuto", "BreathMark", "Caesura", "Stress", "Unstress"),
    )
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
_STEP_CENTS = {"HalfStep": 100, "WholeStep": 200}  # in the names of classes such as HalfStepTrill
_SLIDES = ("continuous", "diatonic", "white")
_PEDALS = {"sostenuto": SOSTENUTO, "soft": SOFT}


class Spanners:
    """A score's spanners, sorted by the notes and staves that they apply to."""

    def __init__(self, spanners: list[Any], staves: list[list[Placed]]) -> None:
        self.marks: defaultdict[int, dict[str, Any]] = defaultdict(dict)  # by a note's id
        self.octaves: dict[int, int] = {}  # by a note's id
        self._others: defaultdict[int, list[tuple[Any, Placed, Placed]]] = defaultdict(list)
        self._sorted_staves: dict[int, list[Placed]] = {}  # like _others, by a staff's id
        known = {id(placed.item): (placed, staff) for staff in staves for placed in staff}
        for span in {id(span): span for span in spanners}.values():
            found = [known[key] for key in span.getSpannedElementIds() if key in known]
            if found and not isinstance(span, spanner.Slur):
                found.sort(key=lambda pair: pair[0].start)
                self._add(span, [placed for placed, _ in found], found[0][1])

    def _add(self, span: Any, members: list[Placed], staff: list[Placed]) -> None:
        first, last = members[0], members[-1]
        if isinstance(span, expressions.ArpeggioMarkSpanner):
            for member in members:
                self.marks[id(member.item)]["arpeggio"] = _arpeggio(span, id(span))
        elif isinstance(span, expressions.TremoloSpanner) and len(members) > 1:
            for role, member in (("start", first), ("stop", last)):
                self.marks[id(member.item)]["tremolo"] = _tremolo(role, span, member)
        elif isinstance(span, expressions.TrillExtension):
            self.marks[id(first.item)]["trill_starts"] = True
            self.marks[id(last.item)]["trill_stops"] = True
        elif isinstance(span, spanner.Glissando):
            for old, new in pairwise(members):
                style = span.slideType if span.slideType in _SLIDES else "chromatic"
                self.marks[id(old.item)]["glissando"] = model.Glissando(id(span), style)
                ends = self.marks[id(new.item)]
                ends["glissando_ends"] = (*ends.get("glissando_ends", ()), id(span))
        elif not isinstance(span, spanner.Ottava):
            self._others[id(staff)].append((span, first, last))
        elif span.transposing:  # otherwise the pitches already include the octave
            octaves = round(span.interval().semitones / 12)
            self.octaves |= {id(each.item): octaves for each in self._between(first, last, staff)}

    def _between(self, first: Placed, last: Placed, staff: list[Placed]) -> list[Placed]:
        """Return all that a spanner covers, since it often lists only its first and last notes."""
        if id(staff) not in self._sorted_staves:
            self._sorted_staves[id(staff)] = sorted(staff, key=lambda placed: placed.start)
        staff, span = self._sorted_staves[id(staff)], (first.start, max(last.end, last.start + 1))
        low, high = (bisect_left(staff, tick, key=lambda placed: placed.start) for tick in span)
        return staff[low:high]

    def changes(self, staff: list[Placed], music_end: Ticks) -> Iterator[TimedMeaning]:
        """Yield the hairpins, dashes, endings and pedal marks that start on a staff."""
        for span, first, last in sorted(self._others[id(staff)], key=lambda each: each[1].start):
            if isinstance(span, dynamics.DynamicWedge):
                direction = -1 if isinstance(span, dynamics.Diminuendo) else 1
                yield first.start, False, Kind.HAIRPIN, (direction, id(span))
                yield last.end, True, Kind.HAIRPIN_END, id(span)
            elif isinstance(span, spanner.RepeatBracket):
                numbers = frozenset(number for number in span.numberRange if number > 0)
                yield first.bar_start, False, Kind.ENDING_START, numbers or None
                yield last.bar_end or music_end, True, Kind.ENDING_END, None
            elif isinstance(span, spanner.Line):
                yield first.start, False, Kind.DASHES, (id(span), True)
                yield last.end, True, Kind.DASHES, (id(span), False)
            elif "PedalMark" in span.classes:
                pedal = _PEDALS.get(str(span.pedalType).lower(), SUSTAIN)
                yield first.start, False, Kind.PEDAL, (pedal, 127)
                yield last.end, True, Kind.PEDAL, (pedal, 0)


def read_notes(
    placed: Placed,
    order: int,
    spanners: Spanners,
    current: Any,
    used: dict[str, ScoreInstrument],
    roles: dict[int, NoteReading],
) -> Iterator[tuple[Tone, NoteMarks]]:
    """Yield the tone and marks of a note, or of each note in a chord, unless it is silent.

    ``current`` is the music21 instrument in force. A note's own instrument is added to ``used``.
    """
    item, common = placed.item, NoteMarks()
    if not isinstance(item, note.NotRest):
        return
    vars(common).update(spanners.marks.get(id(item), ()), lower_voice=placed.voice > 1)
    if (length := item.duration).isGrace:
        shares = (getattr(length, f"stealTime{side}", None) for side in ("Previous", "Following"))
        slash = getattr(length, "slash", True)
        common.grace = model.Grace(order, _note_value(item) or 0, slash, *shares)
    _add_marks(item, placed, common)
    if common.trill_starts and common.ornament is None:
        common.ornament = WAVY_LINE
    notes = [each for each in members_of(item) if not roles.get(id(each), PLAIN_NOTE).silent]
    tones = [roles.get(id(each), PLAIN_NOTE).sound or staff_position(each) for each in notes]
    steps = 7 * spanners.octaves.get(id(item), 0)
    top = ornamented_note(tones) if common.ornament and tones else None
    for index, (each, tone) in enumerate(zip(notes, tones, strict=True)):
        marks = common
        if each is not item:
            marks = common.replace()
            if top not in (index, None):
                marks.ornament, marks.trill_starts, marks.trill_stops = None, False, False
            _add_marks(each, placed, marks)
        marks.in_brackets = bool(each.noteheadParenthesis)
        if isinstance(each, note.Note) and each.pitch.accidental is not None:
            marks.sign = sign_of(each.pitch)
        if bends := roles.get(id(each), PLAIN_NOTE).bends:
            marks.bends = bends
        if each.tie is not None:
            marks.add_tie(each.tie.type)
        timbre = _timbre(each, each.storedInstrument or item.storedInstrument, current, used)
        if timbre != Timbre():
            marks.timbre = timbre._replace(pizzicato=marks.timbre is not None)
        yield Tone(tone.diatonic_step + steps, tone.alter), marks


def note_changes(placed: Placed, roles: dict[int, NoteReading]) -> Iterator[Meaning]:
    """Yield the fermata and lyrics of a note or rest, and the role of each silent note."""
    for member in members_of(placed.item) if roles else ():
        if (reading := roles.get(id(member), PLAIN_NOTE)).silent:
            yield Kind.UNPLAYED, reading.role
    for mark in placed.item.expressions:
        if isinstance(mark, expressions.Fermata):
            yield Kind.FERMATA, (placed.end - placed.start, fermata_stretch(mark.shape))
    if any(isinstance(mark, articulations.Caesura) for mark in placed.item.articulations):
        yield Kind.PAUSE, CAESURA
    for lyric in placed.item.lyrics:
        pieces = lyric.components or [lyric]
        if text := syllable([piece.text or "" for piece in pieces], pieces[-1].syllabic):
            yield Kind.LYRIC, (lyric.number, text)


def _add_marks(item: Any, placed: Placed, marks: NoteMarks) -> None:
    for mark in item.articulations:
        if name := _musicxml_name(mark, _ARTICULATIONS):
            marks.articulations |= {name}
        elif isinstance(mark, articulations.Pizzicato):
            marks.timbre = Timbre(pizzicato=True)
    for mark in item.expressions:
        if isinstance(mark, expressions.Tremolo):
            marks.tremolo = _tremolo("single", mark, placed)
        elif isinstance(mark, expressions.ArpeggioMark):
            marks.arpeggio = _arpeggio(mark)
        elif isinstance(mark, expressions.Ornament) and (name := _musicxml_name(mark, _ORNAMENTS)):
            marks.ornament = marks.ornament or _ornament(mark, name)
    if item.hasVolumeInformation() and item.volume.velocity is not None:
        marks.velocity = valid_velocity(item.volume.velocity)


def _musicxml_name(mark: Any, names: dict[str, str]) -> str | None:
    return next((name for known, name in names.items() if known in mark.classSet), None)


def _arpeggio(mark: Any, line: int | None = None) -> model.Arpeggio | None:
    return None if mark.type == "non-arpeggio" else model.Arpeggio(mark.type == "down", line)


def _note_value(item: Any) -> Ticks | None:
    """Return a note's written value, without dots or tuplets."""
    return model.ticks(typeToDuration.get(item.duration.type, 0)) or None


def _tremolo(role: str, mark: Any, placed: Placed) -> model.Tremolo:
    beams, item = mark.numberOfMarks if mark.measured else 0, placed.item
    return tremolo_of(role, beams, _note_value(item), placed.end - placed.start, item.duration.dots)


def _ornament(mark: Any, name: str) -> model.Ornament:
    if isinstance(mark, expressions.Turn):
        name = f"delayed-{name}" if mark.isDelayed else name
        signs = [(mark.upperAccidental, "above"), (mark.lowerAccidental, "below")]
    else:
        signs = [(getattr(mark, "accidental", None), "below" if name == "inverted-trill" else "")]
    alters = tuple((tidy(Fraction(str(s.alter)) * 100), side or None) for s, side in signs if s)
    cents = next((size for word, size in _STEP_CENTS.items() if word in type(mark).__name__), None)
    return model.Ornament(name, alters, step_cents=cents)


def _timbre(item: Any, own: Any, current: Any, used: dict[str, ScoreInstrument]) -> Timbre:
    found = read_instrument(own) if own is not None else None
    unpitched = isinstance(item, note.Unpitched)
    if not unpitched and isinstance(own or current, instrument.UnpitchedPercussion):
        # If the drum has no key, the note's pitch is the key, as in music21's own MIDI export.
        unpitched, found = True, read_instrument(own or current)
        if found.drum_key is None:
            found = found._replace(drum_key=min(max(round(item.pitch.ps), 0), 127))
    if found is not None:
        found = used.setdefault(repr(found), found._replace(id=repr(found)))
    return Timbre(found and found.id, False, unpitched, item.notehead or "normal")
