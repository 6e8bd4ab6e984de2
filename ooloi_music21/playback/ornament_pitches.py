"""The neighbouring pitches that an ornament plays, and the notes that a trill's line covers."""

from collections.abc import Sequence

from ..notation.keys import Key
from ..notation.ornaments import LOWER, UPPER, marked_neighbours
from ..notation.tones import Tone, split
from .model import NO_MARKS, Note, Ornament, Ticks

WAVY_LINE = Ornament("wavy-line")


def neighbours_of(note: Note, bar: Sequence[Note], key: Key, key_onset: Ticks) -> dict[int, Tone]:
    """Return the written tones one step above a note (1), and one and two below it (-1, -2).

    Each takes the ornament's own accidental, or else one earlier in the bar, or else the key's.
    """
    ornament, (main, alter) = note.marks.ornament or WAVY_LINE, note.tone
    # Cents that no accidental shows, such as +20, apply to the neighbours too.
    cents = split(alter)[1]
    detune = cents if isinstance(cents, int) and cents % 50 else 0
    alters = {steps: key.alters[(main + steps) % 7] for steps in (1, -1, -2)}
    earlier = (
        other
        for other in bar
        if other.tone.diatonic_step - main in alters
        and other.staff == note.staff
        and key_onset <= other.onset
        and (other.onset < note.onset or (other.onset == note.onset and other.marks.grace))
        and not (other.marks.tie_stops and other.onset == 0)  # its accidental ended at the barline
    )
    for other in sorted(earlier, key=lambda other: other.onset):
        alters[other.tone.diatonic_step - main] = other.tone.alter
    sides = marked_neighbours(ornament.name, [placement for _, placement in ornament.accidentals])
    alters.update(zip(sides, (alter for alter, _ in ornament.accidentals), strict=True))
    tones = {steps: Tone(main + steps, a if a % 100 else a + detune) for steps, a in alters.items()}
    if ornament.step_cents is not None and not ornament.accidentals:
        side = LOWER if ornament.name == "mordent" else UPPER
        natural = Tone(main + side if ornament.step_cents else main)
        wanted = note.tone.cents + side * ornament.step_cents
        tones[side] = natural._replace(alter=wanted - natural.cents)
    return tones


def extend_trills(bars: Sequence[Sequence[Note]]) -> Sequence[Sequence[Note]]:
    """Put a trill on each note under a wavy line. A line with no end covers only its first note."""
    line_ends = [
        (bar, note)
        for bar, notes in enumerate(bars)
        for note in notes
        if note[5] is not NO_MARKS and (note.marks.trill_starts or note.marks.trill_stops)
    ]
    result = list(bars)
    opened: dict[int, tuple[int, Note]] = {}  # by staff
    for last_bar, note in line_ends:
        if note.marks.trill_stops and note.staff in opened:
            first_bar, first = opened.pop(note.staff)
            for bar in range(first_bar, last_bar + 1):
                voice = first.voice if bar == first_bar else note.voice if bar == last_bar else None
                after = first.onset if bar == first_bar else -1
                until = note.onset if bar == last_bar else None
                result[bar] = _with_trills(result[bar], first, voice, after, until)
        elif note.marks.trill_stops:
            continue  # the line covers at most this note
        if note.marks.trill_starts:
            opened[note.staff] = (last_bar, note)
    return result


def _with_trills(
    notes: Sequence[Note], first: Note, voice: int | None, after: Ticks, until: Ticks | None
) -> list[Note]:
    """Continue the trill on ``first`` over one voice of a bar, or else the one nearest in pitch."""
    on_staff = [note for note in notes if note.staff == first.staff and not note.marks.grace]
    if voice is None and on_staff:
        voice = min(on_staff, key=lambda note: abs(int(note.tone.cents - first.tone.cents))).voice
    tops: dict[Ticks, Note] = {}  # only a chord's top note is trilled
    for note in sorted(on_staff, key=lambda note: note.tone.cents):
        if note.voice == voice and after < note.onset and (until is None or note.onset <= until):
            tops[note.onset] = note
    # The trill's accidental applies only to notes of the first pitch.
    own = {first.tone: Ornament("wavy-line", (first.marks.ornament or WAVY_LINE).accidentals)}
    return [
        note._replace(marks=note.marks.replace(ornament=own.get(note.tone, WAVY_LINE)))
        if tops.get(note.onset) is note and note.marks.ornament is None
        else note
        for note in notes
    ]
