"""The pitches that an ornament visits, as a player reads them off the page."""

from collections.abc import Sequence

from ..notation.keys import Key
from ..notation.ornaments import UPPER, marked_neighbours
from ..notation.tones import Tone, split
from .model import PLAIN, Note, Ornament, Ticks

_WAVY = Ornament("wavy-line")


def neighbours_of(note: Note, bar: Sequence[Note], key: Key, since: Ticks) -> dict[int, Tone]:
    """Return the written tones one letter above, and one and two below.

    The ornament's own accidental outranks one earlier in the bar, which outranks the key.
    """
    ornament, (place, alter) = note.marks.ornament or _WAVY, note.tone
    # A note that is merely tuned off, with no sign for it, takes its neighbours along.
    cents = split(alter)[1]
    detuned = cents if isinstance(cents, int) and cents % 50 else 0
    alters = {way: key.alters[(place + way) % 7] for way in (1, -1, -2)}
    earlier = (
        other
        for other in bar
        if other.tone.diatonic_step - place in alters
        and other.staff == note.staff
        and since <= other.onset
        and (other.onset < note.onset or (other.onset == note.onset and other.marks.grace))
        and not (other.marks.tied_back and other.onset == 0)  # its sign ended at the barline
    )
    for other in sorted(earlier, key=lambda other: other.onset):
        alters[other.tone.diatonic_step - place] = other.tone.alter
    ways = marked_neighbours(ornament.name, [placement for _, placement in ornament.signs])
    alters.update(zip(ways, (sign for sign, _ in ornament.signs), strict=True))
    tones = {
        way: Tone(place + way, found if found % 100 else found + detuned)
        for way, found in alters.items()
    }
    if ornament.step is not None and not ornament.signs:
        way = -UPPER if ornament.name == "mordent" else UPPER
        natural = Tone(place + way if ornament.step else place)
        tones[way] = natural._replace(alter=note.tone.cents + way * ornament.step - natural.cents)
    return tones


def spread_trills(bars: Sequence[Sequence[Note]]) -> Sequence[Sequence[Note]]:
    """Put a trill on each note under a wavy line. A line that never ends covers only its first."""
    lined = [
        (bar, note)
        for bar, notes in enumerate(bars)
        for note in notes
        if note[5] is not PLAIN and (note.marks.trill_starts or note.marks.trill_stops)
    ]
    spread = list(bars)
    opened: dict[int, tuple[int, Note]] = {}
    for last, note in lined:
        marks = note.marks
        if marks.trill_stops and note.staff in opened:
            first, head = opened.pop(note.staff)
            for bar in range(first, last + 1):
                line = head.line if bar == first else note.line if bar == last else None
                span = (head.onset if bar == first else -1, note.onset if bar == last else None)
                spread[bar] = _trilled(spread[bar], head, line, *span)
        elif marks.trill_stops and marks.trill_starts:
            continue  # the line covers this note alone
        if marks.trill_starts:
            opened[note.staff] = (last, note)
    return spread


def _trilled(
    notes: Sequence[Note], head: Note, line: int | None, after: Ticks, until: Ticks | None
) -> list[Note]:
    on_staff = [note for note in notes if note.staff == head.staff and not note.marks.grace]
    if line is None and on_staff:
        line = min(on_staff, key=lambda note: abs(int(note.tone.cents - head.tone.cents))).line
    tops: dict[Ticks, Note] = {}  # only a chord's top note is trilled
    for note in sorted(on_staff, key=lambda note: note.tone.cents):
        if note.line == line and after < note.onset and (until is None or note.onset <= until):
            tops[note.onset] = note
    # The trill's accidental holds for as long as its note does.
    same = _WAVY._replace(signs=(head.marks.ornament or _WAVY).signs)
    return [
        note._replace(marks=note.marks.replace(ornament=same if note.tone == head.tone else _WAVY))
        if tops.get(note.onset) is note and note.marks.ornament is None
        else note
        for note in notes
    ]
