"""Finding time for grace notes and arpeggios, which have none of their own on the page."""

from collections import defaultdict
from fractions import Fraction

from .conductor_track import Pace
from .model import QUARTER, Ticks
from .played_notes import PlayedNote


def place_graces(notes: list[PlayedNote], pace: Pace) -> None:
    """Give each grace note its time.

    A lone one without a slash is an appoggiatura: it takes the beat, for its own value and at
    most half the main note. All others come quickly before the beat, which stays where it is.
    """
    runs: dict[tuple[Ticks, int], dict[tuple[int, int], list[PlayedNote]]] = {}
    for note in notes:
        if grace := note.marks.grace:
            chords = runs.setdefault((note.beat, note.line), {})
            chords.setdefault((note.bar, grace.order), []).append(note)
    if not runs:
        return
    beats = {beat for beat, _ in runs}
    starting, ending = defaultdict(list), defaultdict(list)
    for note in notes:
        if note.beat in beats and not note.marks.grace:
            starting[note.beat, note.line].append(note)
        if note.end in beats and not note.marks.grace:
            ending[note.end].append(note)
    for (beat, line), chords in runs.items():
        first = next(iter(chords.values()))[0]
        grace = first.marks.grace
        assert grace is not None
        mains = [note for note in starting[beat, line] if note.bar == first.bar]
        previous = _previous(first, ending[beat])
        quick = len(chords) * pace.quick(beat)
        lone = len(chords) == 1 and not grace.slash and grace.from_previous is None
        if mains and (lone or grace.from_following is not None or beat == 0):
            room = min(note.end - note.start for note in mains)
            usual = (grace.value or room) if lone else quick
            start, length = beat, _share(grace.from_following, room, usual, len(chords))
            for note in mains:
                note.start = beat + length
        else:
            room = min((note.end - note.start for note in previous), default=2 * QUARTER)
            length = _share(grace.from_previous, room, quick, len(chords))
            length = min(length, beat) or length
            start = max(beat - length, 0)
            for note in previous:
                note.end = start
        for index, chord in enumerate(chords.values()):
            for note in chord:
                note.start = start + length * index // len(chords)
                note.end = start + length * (index + 1) // len(chords)


def _share(stated: float | None, room: Ticks, usual: Ticks, count: int) -> Ticks:
    if stated:
        return room * min(Fraction(stated) * count, Fraction(9, 10)) // 1
    return min(usual, room // 2)


def _previous(grace: PlayedNote, ended: list[PlayedNote]) -> list[PlayedNote]:
    """Return the chord before a grace note. Across a barline, its voice is the nearest one."""
    if not ended or ended[0].bar == grace.bar:
        return [note for note in ended if note.line == grace.line]
    ended = [note for note in ended if note.staff == grace.staff] or ended
    nearest = min(ended, key=lambda note: abs(int(note.sounding.height - grace.sounding.height)))
    return [note for note in ended if note.line == nearest.line]


def spread_arpeggios(notes: list[PlayedNote], pace: Pace) -> None:
    """Roll each marked chord from its beat, as one sweep through all the staves of its part."""
    chords = defaultdict(list)
    for note in notes:
        if note.marks.arpeggio and not note.marks.grace:
            chords[note.start].append(note)
    for start, chord in chords.items():
        down = any(note.marks.arpeggio < 0 for note in chord)
        chord.sort(key=lambda note: note.sounding.height, reverse=down)
        room = min(note.end - start for note in chord) // 2
        step = min(pace.quick(start) // 2, room // len(chord))
        for index, note in enumerate(chord):
            note.start = start + index * step
