"""One staff's notes as chords of written length, in as few voices as will hold them."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ..notation.tones import Tone
from .bars import Bar
from .quantise import Cell, Grid, Snap

_TOGETHER, _ROLL = 0.09, 0.4  # quarter notes between the notes of a spread chord, and over it all
_GRACE = 0.26  # the longest that a grace note sounds


class UnquantisedNote(NamedTuple):
    """A spelt note, at the times in quarter notes at which it was played."""

    start: float
    end: float
    tone: Tone
    lyric: str = ""

    @property
    def key(self) -> float:
        return float(self.tone.cents) / 100


class Chord(NamedTuple):
    start: Fraction
    end: Fraction
    tones: tuple[Tone, ...]  # from the lowest
    graces: tuple[Tone, ...] = ()
    staccato: bool = False
    lyric: str = ""

    @property
    def centre(self) -> float:
        return sum(tone.diatonic_step for tone in self.tones) / len(self.tones)

    def joined(self, other: "Chord") -> "Chord":
        tones = sorted(
            {*self.tones, *other.tones}, key=lambda tone: (tone.diatonic_step, tone.alter)
        )
        return self._replace(
            tones=tuple(tones),
            graces=self.graces + other.graces,
            staccato=self.staccato and other.staccato,
            lyric=self.lyric or other.lyric,
        )


def attacks(notes: Sequence[UnquantisedNote]) -> list[list[UnquantisedNote]]:
    """Group the notes that are struck together, however raggedly."""
    groups: list[list[UnquantisedNote]] = []
    for note in sorted(notes):
        if groups:
            first, last = groups[-1][0], groups[-1][-1]
            gap = note.start - last.start
            held = last.end - note.start > 2 * gap and note.tone != last.tone
            if gap < 0.02 or (gap < _TOGETHER and held and note.start - first.start < _ROLL):
                groups[-1].append(note)
                continue
        groups.append([note])
    return groups


def _ungated(groups: list[list[UnquantisedNote]]) -> list[list[UnquantisedNote]]:
    """Give notes their full length where a sequencer plays them all at one share of it."""
    shares = sorted(
        share
        for this, following in zip(groups, groups[1:], strict=False)
        if 0.6
        < (share := (this[0].end - this[0].start) / (following[0].start - this[0].start))
        < 1.1
    )
    gate = shares[len(shares) // 2] if len(shares) >= 6 else 1
    if gate > 0.92 or sum(abs(share - gate) < 0.02 for share in shares) < len(shares) / 2:
        return groups

    def whole(note: UnquantisedNote) -> UnquantisedNote:
        length = (note.end - note.start) / gate
        plain = (round(length * parts) / parts for parts in (2, 4, 3))
        full = next((value for value in plain if abs(value - length) < 0.03 * value), None)
        return note if full is None else note._replace(end=note.start + full)

    return [[whole(note) for note in group] for group in groups]


def voices_of(
    notes: Sequence[UnquantisedNote], bars: Sequence[Bar], beats: Sequence[Cell], snap: Snap
) -> tuple[Grid, list[list[Chord]]]:
    """Return the staff's grid, and its voices from the top."""
    groups = _ungated(attacks(notes))
    grid = Grid(bars, beats, [group[0].start for group in groups], snap)
    places: dict[Fraction, list[UnquantisedNote]] = defaultdict(list)
    for group in groups:
        places[grid.onset(group[0].start)] += group
    onsets = sorted(places)
    chords = [chord for start in onsets for chord in _chords(start, places[start], onsets, grid)]
    return grid, _voiced(chords, 3 if grid.exact else 2)


def _chords(
    start: Fraction, notes: list[UnquantisedNote], onsets: list[Fraction], grid: Grid
) -> list[Chord]:
    """Return the notes of one place as a chord for each length, the highest first."""
    last = max(note.start for note in notes)
    graces = [
        n for n in notes if n.start < last - 0.02 and n.end < min(last + 0.03, n.start + _GRACE)
    ]
    by_end: dict[Fraction, Chord] = {}
    for note in sorted(set(notes) - set(graces), key=lambda note: (-note.end, note)):
        end, staccato = _written_end(start, note, onsets, grid)
        if not grid.exact:  # fingers never leave a chord together
            end = next((other for other in by_end if end - start > (other - start) / 2), end)
        end = next((other for other, chord in by_end.items() if note.tone in chord.tones), end)
        chord = Chord(start, end, (note.tone,), (), staccato, note.lyric)
        by_end[end] = by_end[end].joined(chord) if end in by_end else chord
    chords = sorted(by_end.values(), key=lambda chord: -chord.centre)
    if graces:
        at = min(
            range(len(chords)), key=lambda i: abs(chords[i].centre - graces[-1].tone.diatonic_step)
        )
        lyric = chords[at].lyric or graces[0].lyric
        chords[at] = chords[at]._replace(graces=tuple(note.tone for note in graces), lyric=lyric)
    return chords


def _written_end(
    start: Fraction, note: UnquantisedNote, onsets: list[Fraction], grid: Grid
) -> tuple[Fraction, bool]:
    """Return where a note ends on the page, and whether it is staccato.

    Players and programs both let go early, so a small gap before the next attack is no rest.
    """
    release = max(note.end, float(start) + 0.001)
    at = bisect_left(onsets, release)
    sounded, slack = release - start, 0.02 if grid.exact else 0.12
    if onsets[at - 1] > start and release - onsets[at - 1] <= min(2 * slack + 0.06, 0.3 * sounded):
        return onsets[at - 1], False
    if at < len(onsets):
        span, gap = onsets[at] - start, onsets[at] - release
        if span <= Fraction(1, 2) and onsets[at - 1] == start:
            return onsets[at], sounded < 0.55 * span and span >= Fraction(1, 4)
        if gap < min(0.2 * span + slack, 0.24 + slack * (not grid.exact)):
            return onsets[at], False
    places = [place for place in grid.endings(release) if place > start]
    for place in places:
        late = max(0.02, min(0.05 * (place - start), 0.11)) if grid.exact else 0.2
        early = 0.11 if place.denominator < 4 else 0.055  # an awkward value needs better proof
        if -late <= place - release <= min(early * (place - start) + slack, 0.45):
            return place, False
    if not grid.exact and at < len(onsets) and onsets[at] - start <= 1 and onsets[at - 1] == start:
        return onsets[at], sounded < 0.5 * (onsets[at] - start)
    for place in places:  # it ends on no place, so it was meant to be detached
        if 0 <= place - release <= min(0.21 * max(float(place - start), 1), 0.65):
            return place, False
    nearest = min(places, key=lambda place: abs(place - release - 0.05), default=None)
    return nearest or start + grid.cell(start).unit, False


def _voiced(chords: Sequence[Chord], most: int) -> list[list[Chord]]:
    """Deal chords out to voices. Wherever nothing is held over, the top one is voice 1 again."""
    voices: list[list[Chord]] = [[] for _ in range(most)]
    strands: list[list[Chord]] = []

    def close() -> None:
        strands.sort(key=lambda strand: -sum(chord.centre for chord in strand) / len(strand))
        for voice, strand in zip(voices, strands, strict=False):
            voice += strand
        strands.clear()

    for chord in chords:
        if all(strand[-1].end <= chord.start for strand in strands):
            close()
        by_distance = sorted(strands, key=lambda strand: abs(strand[-1].centre - chord.centre))
        free = [strand for strand in by_distance if strand[-1].end <= chord.start]
        struck = [strand for strand in by_distance if strand[-1].start == chord.start]
        if free:
            free[0].append(chord)
        elif len(strands) < most:
            strands.append([chord])
        elif struck:
            struck[0][-1] = struck[0][-1].joined(chord)
        else:  # the note that has least left to run gives way
            strand = min(by_distance, key=lambda strand: strand[-1].end)
            strand[-1:] = [strand[-1]._replace(end=chord.start), chord]
    close()
    return [voice for voice in voices if voice]
