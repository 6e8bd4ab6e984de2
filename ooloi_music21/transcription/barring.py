"""A staff's voices as measures: barred and tied by music21, in values that show the beat."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from typing import Any

from music21 import articulations, chord, duration, meter, note, pitch, stream

from ..adapters.streams.elements import set_tone
from ..notation.tones import Tone
from .annotations import bar_index
from .bars import Bar
from .note_values import note_values
from .quantise import Cell, Grid
from .transcribe import Staff
from .voices import Chord


class Barring:
    """Lays voices into one run of measures."""

    def __init__(self, bars: Sequence[Bar]) -> None:
        self._bars = bars
        self._metre = cache(meter.TimeSignature)

    def measures(self, staff: Staff, drums: bool) -> list[stream.Measure]:
        voices = [self._barred(voice) for voice in staff.voices]
        grids = [staff.grid.coarsened(t for each in v for t in each[:2]) for v in staff.voices]
        measures = []
        for at, bar in enumerate(self._bars):
            measures.append(measure := stream.Measure())
            playing = [number for number, voice in enumerate(voices) if at in voice]
            if not playing and bar.length == bar.full:
                measure.insert(0, note.Rest(quarterLength=bar.length, fullMeasure=True))
                continue
            # A voice keeps its number, so that its ties arrive; the first is always there.
            numbers = range(max(playing, default=0) + 1)
            for number in numbers:
                line: Any = stream.Voice(id=str(number + 1)) if len(numbers) > 1 else measure
                notes, grid = [], staff.grid
                if number in playing:
                    notes, grid = voices[number][at], grids[number]
                hidden = number != min(playing, default=0)
                for offset, element in self._filled(notes, bar, grid, hidden):
                    if (drums or len(playing) > 1) and not element.isRest:
                        element.stemDirection = "down" if number % 2 else "up"
                    line.coreInsert(offset, element)
                line.coreElementsChanged()
                if line is not measure:
                    measure.insert(0, line)
        return measures

    def _barred(
        self, voice: Sequence[Chord]
    ) -> dict[int, list[tuple[Fraction, Any, Chord | None]]]:
        """Return each measure's notes, with their times and, unless tied to, their chords."""
        barred: dict[int, list[tuple[Fraction, Any, Chord | None]]] = {}
        for first, last, chords in self._runs(voice):
            bars, line, metres = self._bars[first : last + 1], stream.Part(), stream.Part()
            for at, bar in enumerate(bars):  # by length, since some measures are short
                if not at or bar.length != bars[at - 1].length:
                    quarters = bar.length.numerator, 4 * bar.length.denominator
                    metres.insert(
                        bar.start - bars[0].start, meter.TimeSignature("{}/{}".format(*quarters))
                    )
            starts = {each.start: each for each in chords}
            for each in chords:
                line.coreInsert(
                    each.start - bars[0].start, _element(each.tones, each.end - each.start)
                )
            line.coreElementsChanged()
            line.makeMeasures(meterStream=metres, inPlace=True)
            line.makeTies(meterStream=metres, inPlace=True)
            for at, measure in enumerate(line.getElementsByClass(stream.Measure), first):
                for element in measure.notes:
                    time = self._bars[at].start + Fraction(element.offset)
                    barred.setdefault(at, []).append((time, element, starts.get(time)))
        return barred

    def _runs(self, voice: Sequence[Chord]) -> list[tuple[int, int, list[Chord]]]:
        """Cut a voice into stretches of a few measures, as music21's barring is quadratic."""
        runs: list[tuple[int, int, list[Chord]]] = []
        for each in voice:
            first, chords = bar_index(self._bars, each.start), list[Chord]()
            if runs and (first == runs[-1][1] or first - runs[-1][0] < 32):
                first, _, chords = runs.pop()
            chords.append(each)
            runs.append((first, bar_index(self._bars, each.end - Fraction(1, 1000)), chords))
        return runs

    def _filled(
        self,
        notes: Sequence[tuple[Fraction, Any, Chord | None]],
        bar: Bar,
        grid: Grid,
        hide_rests: bool,
    ) -> list[tuple[Fraction, Any]]:
        """Return a whole measure of one voice, by offset: rests, tied values, beams and graces."""
        timed: list[tuple[Fraction, Any]] = []
        graces: dict[Fraction, tuple[Tone, ...]] = {}
        now = bar.start
        for start, element, source in (*notes, (bar.end, None, None)):
            for length in note_values(now, start, bar, grid, rest=True) if now < start else ():
                rest = note.Rest(quarterLength=length)
                rest.fullMeasure = False
                if not _set_tuplet(rest, now, length, grid.cell(now)) and hide_rests:
                    rest.style.hideObjectOnPrint = True
                timed.append((now, rest))
                now += length
            if element is None:
                break
            if source is not None:
                graces[start] = source.graces
                if source.lyric:
                    element.addLyric(source.lyric)
            end = start + Fraction(element.quarterLength)
            for length in note_values(start, end, bar, grid, rest=False):
                piece = element
                if now + length < end:
                    piece, element = element.splitAtQuarterLength(length)
                piece.duration = duration.Duration(length)
                _set_tuplet(piece, now, length, grid.cell(now))
                timed.append((now, piece))
                now += length
            if source is not None and source.staccato and element.tie is None:
                element.articulations.append(articulations.Staccato())
        self._beam([element for _, element in timed], bar)
        return [
            (time - bar.start, each)
            for time, element in timed
            for each in (*map(_grace, graces.get(time, ())), element)
        ]

    def _beam(self, elements: list[Any], bar: Bar) -> None:
        if sum(not each.isRest and each.quarterLength < 1 for each in elements) > 1:
            metre = self._metre(f"{bar.beats}/{bar.beat_type}")
            beams = metre.getBeams(elements, measureStartOffset=bar.start - bar.origin)
            for element, found in zip(elements, beams, strict=True):
                if found is not None:
                    element.beams = found


def _element(tones: Sequence[Tone], length: Fraction) -> Any:
    notes = []
    for tone in tones:
        set_tone(target := pitch.Pitch(), tone)
        if target.accidental is not None:  # the signs that a player needs are printed later
            target.accidental.displayStatus = False
        notes.append(note.Note(target))
    element = notes[0] if len(notes) == 1 else chord.Chord(notes)
    element.duration = duration.Duration(length)
    return element


def _grace(tone: Tone) -> Any:
    return _element([tone], Fraction(1, 2)).getGrace()


def _set_tuplet(element: Any, start: Fraction, length: Fraction, cell: Cell) -> bool:
    """Write a value as part of its beat's tuplet, if it is. music21 would pick a ratio for each."""
    if length.denominator.bit_count() == 1:
        return False
    written = Fraction(1, 64)
    while written < cell.unit:
        written *= 2
    span = cell.end - cell.start
    tuplet = duration.Tuplet(int(span / cell.unit), int(span / written), duration.Duration(written))
    if start == cell.start or start + length == cell.end:
        tuplet.type = "start" if start == cell.start else "stop"
    # Given by its type, or music21 would feel free to cut it up again.
    kind = duration.convertQuarterLengthToType(float(written * length / cell.unit))
    element.duration = duration.Duration(type=kind)
    element.duration.appendTuplet(tuplet)
    return True
