"""Convert ticks to quarter notes, and to measures and beats."""

from bisect import bisect_right
from fractions import Fraction
from math import ceil
from operator import itemgetter
from typing import NamedTuple

from ..events import METRE, TEMPO, MidiData

DEFAULT_TEMPO = 500_000  # microseconds in a quarter note


class Metre(NamedTuple):
    """A time signature, and where it starts."""

    start: Fraction  # in quarter notes
    measure: int  # the number of its first measure
    beats: int
    beat_type: int

    @property
    def length(self) -> Fraction:
        return Fraction(4 * self.beats, self.beat_type)


class TempoMap:
    """The tempos and metres of tracks that play together."""

    def __init__(self, midi: MidiData, tracks: list[int]) -> None:
        self._division = midi.division
        tempos = {
            tick: tempo
            for tick, data in midi.metas(TEMPO, tracks)
            if len(data) >= 3 and (tempo := int.from_bytes(data[:3]))
        }
        self.tempos = sorted(tempos.items())  # tick, microseconds in a quarter note
        self._spans = self._smpte_spans() if self._division < 0 else []
        signatures = {
            tick: (data[0], 2 ** data[1])
            for tick, data in midi.metas(METRE, tracks)
            if len(data) >= 2 and data[0] and data[1] <= 6
        }
        self.metres = self._number_measures(sorted(({0: (4, 4)} | signatures).items()))

    def _smpte_spans(self) -> list[tuple[int, Fraction, Fraction]]:
        """Return each tempo's tick, start and quarter notes per tick. SMPTE ticks count seconds."""
        frames = -(self._division >> 8)
        rate = (Fraction(30_000, 1001) if frames == 29 else frames) * (self._division & 0xFF)
        spans = [(0, Fraction(0), Fraction(10**6, DEFAULT_TEMPO) / rate)]
        for tick, tempo in self.tempos:
            since, start, per_tick = spans[-1]
            reached = (start + (tick - since) * per_tick).limit_denominator(10**6)
            spans.append((tick, reached, Fraction(10**6, tempo) / rate))
        return spans

    def _number_measures(self, signatures: list[tuple[int, tuple[int, int]]]) -> list[Metre]:
        metres = [Metre(Fraction(0), 1, *signatures[0][1])]
        for tick, signature in signatures[1:]:
            last, start = metres[-1], self.quarters(tick)
            if signature != (last.beats, last.beat_type):  # A change always starts a measure.
                measure = last.measure + ceil((start - last.start) / last.length)
                metres.append(Metre(start, measure, *signature))
        # MIDI has no pickups: programs write one short measure, which a score numbers 0.
        short = len(metres) > 1 and metres[1].measure == 2 and metres[1].start < metres[1].length
        if short and (len(metres) == 2 or metres[2].measure > 3):  # not just a changing metre
            return [metre._replace(measure=metre.measure - 1) for metre in metres]
        return metres

    def quarters(self, tick: int) -> Fraction:
        if not self._spans:
            return Fraction(tick, self._division)
        since, start, per_tick = self._spans[bisect_right(self._spans, tick, key=itemgetter(0)) - 1]
        return start + (tick - since) * per_tick

    def float_quarters(self, tick: int) -> float:
        """Return ``quarters`` as a float, which is several times quicker."""
        return float(self.quarters(tick)) if self._spans else tick / self._division

    def metre_at(self, quarters: Fraction) -> Metre:
        return self.metres[bisect_right(self.metres, quarters, key=itemgetter(0)) - 1]

    def position(self, tick: int) -> tuple[int, Fraction]:
        """Return the measure, and the beat in quarter notes from 1."""
        quarters = self.quarters(tick)
        metre = self.metre_at(quarters)
        measures, offset = divmod(quarters - metre.start, metre.length)
        return metre.measure + measures, offset + 1


def tempo_maps(midi: MidiData) -> list[TempoMap]:
    """Return the tempo map of each track."""
    return [each for tracks in midi.sequences() for each in [TempoMap(midi, tracks)] * len(tracks)]
