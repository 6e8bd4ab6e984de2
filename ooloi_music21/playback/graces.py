"""Timing grace notes and arpeggios, whose notes have no written time of their own."""

from collections import defaultdict
from collections.abc import Container
from fractions import Fraction

from .model import QUARTER, Ticks
from .played_notes import PlayedNote
from .tempo import TempoMap


def time_graces(notes: list[PlayedNote], tempos: TempoMap, openings: Container[Ticks]) -> None:
    """Set the start and end of each grace note, and shorten the note that it takes time from.

    A single one without a slash is an appoggiatura. It is played on the beat, for its written
    value but at most half the main note. All others are played quickly, before the beat,
    except at the ``openings``, where nothing is played before it.
    """
    groups: dict[tuple[Ticks, int], dict[tuple[int, int], list[PlayedNote]]] = {}
    for note in notes:
        if grace := note.marks.grace:
            chords = groups.setdefault((note.start, note.voice), {})
            chords.setdefault((note.bar, grace.order), []).append(note)
    beats = {beat for beat, _ in groups}
    starting, ending = defaultdict(list), defaultdict(list)
    for note in notes if groups else ():
        if note.start in beats and not note.marks.grace:
            starting[note.start, note.voice].append(note)
        if note.end in beats and not note.marks.grace:
            ending[note.end].append(note)
    for (beat, voice), chords in groups.items():
        first, count = next(iter(chords.values()))[0], len(chords)
        grace = first.marks.grace
        assert grace is not None
        main_chord = [note for note in starting[beat, voice] if note.bar == first.bar]
        quick = count * tempos.fastest_note(beat)
        appoggiatura = count == 1 and not grace.slash and grace.from_previous is None
        if main_chord and (appoggiatura or grace.from_following is not None or beat in openings):
            room = min(note.end - note.start for note in main_chord)
            usual = (grace.value or room) if appoggiatura else quick
            start, length = beat, _time_taken(grace.from_following, room, usual, count)
            for note in main_chord:
                note.start = beat + length
        else:
            previous = _previous_chord(first, ending[beat])
            room = min((note.end - note.start for note in previous), default=2 * QUARTER)
            length = _time_taken(grace.from_previous, room, quick, count)
            length = min(length, beat) or length
            start = max(beat - length, 0)
            for note in previous:
                note.end = start
        for index, chord in enumerate(chords.values()):
            for note in chord:
                note.start = start + length * index // count
                note.end = start + length * (index + 1) // count


def _time_taken(stated_share: float | None, room: Ticks, usual: Ticks, count: int) -> Ticks:
    """Return how much ``count`` grace notes take from a note of length ``room``."""
    if stated_share:
        return room * min(Fraction(stated_share) * count, Fraction(9, 10)) // 1
    return min(usual, room // 2)


def _previous_chord(grace: PlayedNote, ended: list[PlayedNote]) -> list[PlayedNote]:
    """Return the chord before a grace note. Across a barline, take the voice nearest in pitch."""
    if not ended or ended[0].bar == grace.bar:
        return [note for note in ended if note.voice == grace.voice]
    ended = [note for note in ended if note.staff == grace.staff] or ended
    nearest = min(ended, key=lambda note: abs(int(note.pitch.cents - grace.pitch.cents)))
    return [note for note in ended if note.voice == nearest.voice]


def spread_arpeggios(notes: list[PlayedNote], tempos: TempoMap) -> None:
    """Roll each arpeggio from its beat, in one sweep through all the staves that its line spans."""
    chords = defaultdict(list)
    for note in notes:
        if note.marks.arpeggio and not note.marks.grace:
            chords[note.start, note.marks.arpeggio.line].append(note)
    for (start, _), chord in chords.items():
        down = any(note.marks.arpeggio and note.marks.arpeggio.down for note in chord)
        chord.sort(key=lambda note: note.pitch.cents, reverse=down)
        room = min(note.end - start for note in chord) // 2
        delay = min(tempos.fastest_note(start) // 2, room // len(chord))
        for index, note in enumerate(chord):
            note.start = start + index * delay
