"""Lay a staff's voices into music21 measures, with ties, rests, tuplets and beams."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any

from music21 import articulations, chord, duration, meter, note, pitch, stream, tie

from ..adapters.streams.elements import set_tone
from ..notation.tones import Tone
from .bars import Bar, bar_index
from .note_values import note_values
from .quantise import Beat, Grid
from .transcribe import Staff
from .voices import Chord

_time_signature = lru_cache(maxsize=64)(meter.TimeSignature)  # slow to build


def staff_measures(staff: Staff, bars: Sequence[Bar], drums: bool) -> list[stream.Measure]:
    """Return a staff's measures, holding only their notes and rests."""
    voices = [_chords_by_bar(voice, bars) for voice in staff.voices]
    grids = [staff.grid.coarsened(t for each in v for t in each[:2]) for v in staff.voices]
    measures = []
    for index, bar in enumerate(bars):
        measures.append(measure := stream.Measure())
        playing = [number for number, voice in enumerate(voices) if index in voice]
        if not playing and bar.length == bar.full_length:
            measure.insert(0, note.Rest(quarterLength=bar.length, fullMeasure=True))
            continue
        # A voice keeps its number, so that its ties connect. The first is always present.
        numbers = range(max(playing, default=0) + 1)
        for number in numbers:
            line: Any = stream.Voice(id=str(number + 1)) if len(numbers) > 1 else measure
            chords, grid = [], staff.grid
            if number in playing:
                chords, grid = voices[number][index], grids[number]
            hide_rests = number != min(playing, default=0)
            for time, element in _notes_and_rests(chords, bar, grid, hide_rests):
                if (drums or len(playing) > 1) and not element.isRest:
                    element.stemDirection = "down" if number % 2 else "up"
                line.coreInsert(time - bar.start, element)
            line.coreElementsChanged()
            if line is not measure:
                measure.insert(0, line)
    return measures


def _chords_by_bar(voice: Sequence[Chord], bars: Sequence[Bar]) -> dict[int, list[Chord]]:
    """List each chord under the index of every measure in which it sounds."""
    by_bar = defaultdict(list)
    for each in voice:
        last = bar_index(bars, each.end - Fraction(1, 1000))
        for index in range(bar_index(bars, each.start), last + 1):
            by_bar[index].append(each)
    return by_bar


def _notes_and_rests(
    chords: Sequence[Chord], bar: Bar, grid: Grid, hide_rests: bool
) -> list[tuple[Fraction, Any]]:
    """Return one voice's whole measure as music21 notes and rests, each with its time."""
    timed: list[tuple[Fraction, Any]] = []
    now = bar.start
    for each in (*chords, None):
        start = bar.end if each is None else each.start
        for length in note_values(now, start, bar, grid, rest=True) if now < start else ():
            rest = note.Rest(quarterLength=length)
            rest.fullMeasure = False
            if not _set_tuplet(rest, now, length, grid.beat_at(now)) and hide_rests:
                rest.style.hideObjectOnPrint = True
            timed.append((now, rest))
            now += length
        if each is None:
            break
        for length in note_values(now, min(each.end, bar.end), bar, grid, rest=False):
            element = _element(each.tones, length)
            _set_tuplet(element, now, length, grid.beat_at(now))
            first, last = now == each.start, now + length >= each.end
            if first:
                timed += [(now, _grace(tone)) for tone in each.graces]
                if each.lyric:
                    element.addLyric(each.lyric)
            if not (first and last):
                element.tie = tie.Tie("start" if first else "stop" if last else "continue")
            elif each.staccato:
                element.articulations.append(articulations.Staccato())
            timed.append((now, element))
            now += length
    _beam([element for _, element in timed if not element.duration.isGrace], bar)
    return timed


def _beam(elements: list[Any], bar: Bar) -> None:
    if sum(not each.isRest and each.quarterLength < 1 for each in elements) > 1:
        offset = bar.start - bar.downbeat
        beams = _time_signature(bar.metre).getBeams(elements, measureStartOffset=offset)
        for element, found in zip(elements, beams, strict=True):
            if found is not None:
                element.beams = found


def _element(tones: Sequence[Tone], length: Fraction) -> Any:
    notes = []
    for tone in tones:
        set_tone(target := pitch.Pitch(), tone)
        if target.accidental is not None:  # the accidentals to print are chosen later
            target.accidental.displayStatus = False
        notes.append(note.Note(target))
    element = notes[0] if len(notes) == 1 else chord.Chord(notes)
    element.duration = duration.Duration(length)
    return element


def _grace(tone: Tone) -> Any:
    return _element([tone], Fraction(1, 2)).getGrace()


def _set_tuplet(element: Any, start: Fraction, length: Fraction, beat: Beat) -> bool:
    """Give a value its beat's tuplet, and tell whether it has one. music21's ratios vary."""
    if length.denominator.bit_count() == 1:
        return False
    written = Fraction(1, 64)
    while written < beat.unit:
        written *= 2
    span = beat.end - beat.start
    tuplet = duration.Tuplet(int(span / beat.unit), int(span / written), duration.Duration(written))
    if start == beat.start or start + length == beat.end:
        tuplet.type = "start" if start == beat.start else "stop"
    # Give the duration by its type, or music21 may split it again.
    kind = duration.convertQuarterLengthToType(float(written * length / beat.unit))
    element.duration = duration.Duration(type=kind)
    element.duration.appendTuplet(tuplet)
    return True
