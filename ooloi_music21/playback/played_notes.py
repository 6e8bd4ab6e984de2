"""A part's notes along the route, and the ties between them."""

from collections.abc import Sequence
from operator import attrgetter

from ..notation.tones import Alter, Tone
from .bar_order import Route
from .limits import MAX_NOTES, too_many_repeats
from .model import PLAIN, QUARTER, Kind, Note, NoteMarks, Part, Ticks
from .ornament_pitches import neighbours_of, spread_trills
from .sounding_pitch import PartState, Sounding

_LONGEST_GAP = 4 * QUARTER  # as when a broken chord is tied to the chord that follows
_NEARBY = 256  # notes, among which an ornament looks for an accidental in an endless bar


class PlayedNote:
    """A note of the performance. Grace notes and ties still move its start and end."""

    __slots__ = (
        "bar",
        "beat",
        "end",
        "last",
        "line",
        "marks",
        "neighbours",
        "sounding",
        "staff",
        "start",
    )
    neighbours: dict[int, Tone]  # of an ornamented note, at sounding pitch

    def __init__(
        self,
        start: Ticks,
        end: Ticks,
        sounding: Sounding,
        bar: int,
        staff: int,
        line: int,
        marks: NoteMarks,
    ) -> None:
        self.beat = self.start = start
        self.end = end
        self.sounding = sounding
        self.bar = bar
        self.staff = staff
        self.line = line
        self.marks = marks
        self.last: PlayedNote | None = None  # the final note of its tie


def _written_out(part: Part) -> Sequence[Sequence[Note]]:
    """Fill the bars under a bar-repeat sign, where the file has only rests behind it."""
    signs: dict[int, list[tuple[int | None, int]]] = {}
    for change in part.changes:
        if change.kind is Kind.SIMILE:
            signs.setdefault(change.bar, []).append((change.staff, change.value))
    if not signs:
        return part.bars
    bars, backs, added = list(part.bars), dict[int | None, int](), 0
    for bar in range(min(signs), len(bars)):
        for staff, back in signs.get(bar, ()):
            backs = {None: back} if staff is None else backs | {staff: back}
        playing = {note.staff for note in bars[bar]}
        copies = [
            note
            for back in set(backs.values())
            if 0 < back <= bar
            for note in bars[bar - back]
            if note.staff not in playing and backs.get(note.staff, backs.get(None)) == back
        ]
        if (added := added + len(copies)) > MAX_NOTES:
            raise too_many_repeats(part.location)
        bars[bar] = [*bars[bar], *copies]
    return bars


def unroll(part: Part, route: Route) -> list[PlayedNote]:
    """Return the notes at sounding pitch, each as often as it is played."""
    page, bars = PartState(part), spread_trills(_written_out(part))
    passages, count = page.throughout(len(bars)), len(bars)
    struck: list[PlayedNote] = []
    for bar, start, turn in route.visits:
        if bar >= count:
            continue
        whole, first = passages[bar], len(struck)
        for note in bars[bar]:
            onset, length, tone, staff, line, marks = note
            passage = page.at(bar, onset) if whole is None else whole
            sounding = passage[tone, staff, marks.manner]
            beat = start + onset
            played = PlayedNote(beat, beat + length, sounding, bar, staff, line, marks)
            if marks is not PLAIN:
                if marks.turns is not None and turn not in marks.turns and route.repeats:
                    continue
                if marks.tie_turns is not None and turn not in marks.tie_turns:
                    played.marks = marks.replace(tied_on=False, tied_back=False)
                if marks.ornament and sounding.tone:
                    index = len(struck) - first
                    near = bars[bar][max(index - _NEARBY, 0) : index + _NEARBY]
                    written = neighbours_of(note, near, *page.key(bar, onset, staff))
                    played.neighbours = {n: t.moved(sounding.shift) for n, t in written.items()}
            struck.append(played)
    return struck


def join_ties(notes: list[PlayedNote]) -> list[PlayedNote]:
    """Make one note of each tied chain. A tie with one end missing is played as two notes."""
    tied = [note for note in notes if note.marks.tied_on or note.marks.tied_back]
    waiting: dict[Alter, list[PlayedNote]] = {}
    joined = set()
    for note in sorted(tied, key=attrgetter("start")):
        head, heads = note, waiting.setdefault(note.sounding.height, [])
        if heads:
            heads[:] = [old for old in heads[-16:] if note.start - old.end <= _LONGEST_GAP]
        if note.marks.tied_back and (old := _tied_from(note, heads)):
            heads.remove(old)
            if _continues(old.marks, note.marks):
                head, old.end, old.last = old, max(old.end, note.end), note
                joined.add(note)
        if note.marks.tied_on:
            heads.append(head)
    return [note for note in notes if note not in joined] if joined else notes


def _tied_from(note: PlayedNote, heads: Sequence[PlayedNote]) -> PlayedNote | None:
    earlier = [old for old in heads if old.end <= note.start or old.end < note.end]
    if len(earlier) < 2:
        return earlier[0] if earlier else None
    return min(
        earlier,
        key=lambda old: (abs(note.start - old.end), old.staff != note.staff, old.line != note.line),
    )


def _continues(old: NoteMarks, new: NoteMarks) -> bool:
    """A trill runs on through a tie, but a tremolo or a new ornament has strokes of its own."""
    if old.tremolo or new.tremolo:
        return False
    return new.ornament is None or (new.ornament.name == "wavy-line" and old.ornament is not None)


def drop_doubled_tablature(
    parts: list[list[PlayedNote]], across_parts: bool
) -> list[list[PlayedNote]]:
    """Silence tablature that only shows another staff's notes again, in its part or the next."""

    def notes_of(index: int, tablature: bool) -> set[tuple[Ticks, Alter]]:
        notes = parts[index] if 0 <= index < len(parts) else []
        return {(n.beat, n.sounding.height) for n in notes if n.sounding.tablature == tablature}

    kept = list(parts)
    for index, notes in enumerate(parts):
        if tabbed := notes_of(index, True):
            shown = notes_of(index, False)
            for other in (index - 1, index + 1) if across_parts and not shown else ():
                if tabbed <= notes_of(other, False) and (
                    parts[other][0].sounding.voice.program == notes[0].sounding.voice.program
                ):
                    shown = tabbed
            kept[index] = [
                note
                for note in notes
                if not note.sounding.tablature or (note.beat, note.sounding.height) not in shown
            ]
    return kept
