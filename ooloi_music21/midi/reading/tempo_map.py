"""Ticks as quarter notes, and quarter notes as measures and beats."""

from bisect import bisect_right
from fractions import Fraction
from math import ceil
from typing import NamedTuple

from ..events import METRE, TEMPO, MidiData

DEFAULT_TEMPO = 500_000  # microseconds in a quarter note


class Metre(NamedTuple):
    start: Fraction  # in quarter notes
    measure: int  # the number of its first measure
    beats: int
    beat_type: int

    @property
    def length(self) -> Fraction:
        return Fraction(4 * self.beats, self.beat_type)


class Clock:
    """The tempo and metre of tracks that play together."""

    def __init__(self, recording: MidiData, tracks: list[int]) -> None:
        self._division = recording.division
        tempos = {
            tick: tempo
            for tick, data in recording.metas(TEMPO, tracks)
            if len(data) >= 3 and (tempo := int.from_bytes(data[:3], "big"))
        }
        self.tempos = sorted(tempos.items())  # by tick
        self._spans = self._timed_spans() if self._division < 0 else []
        stated = {
            tick: (data[0], 2 ** data[1])
            for tick, data in recording.metas(METRE, tracks)
            if len(data) >= 2 and data[0] and data[1] <= 6
        }
        self.metres = self._barred(sorted(({0: (4, 4)} | stated).items()))

    def _timed_spans(self) -> list[tuple[int, Fraction, Fraction]]:
        """SMPTE ticks count seconds: return each tempo's tick, start and quarter notes a tick."""
        frames = -(self._division >> 8)
        rate = (Fraction(30_000, 1001) if frames == 29 else frames) * (self._division & 0xFF)
        spans = [(0, Fraction(0), Fraction(10**6, DEFAULT_TEMPO) / rate)]
        for tick, tempo in self.tempos:
            since, start, pace = spans[-1]
            reached = (start + (tick - since) * pace).limit_denominator(10**6)
            spans.append((tick, reached, Fraction(10**6, tempo) / rate))
        return spans

    def _barred(self, stated: list[tuple[int, tuple[int, int]]]) -> list[Metre]:
        metres = [Metre(Fraction(0), 1, *stated[0][1])]
        for tick, signature in stated[1:]:
            last, start = metres[-1], self.quarters(tick)
            if signature != (last.beats, last.beat_type):  # a change starts a measure
                measure = last.measure + ceil((start - last.start) / last.length)
                metres.append(Metre(start, measure, *signature))
        # MIDI has no pickup: programs write one short measure, which a score numbers 0.
        if len(metres) > 1 and metres[1].measure == 2 and metres[1].start < metres[1].length:
            lasting = len(metres) == 2 or metres[2].measure > 3  # not just a changing metre
            if lasting:
                metres = [metre._replace(measure=metre.measure - 1) for metre in metres]
        return metres

    def quarters(self, tick: int) -> Fraction:
        if not self._spans:
            return Fraction(tick, self._division)
        since, start, pace = self._spans[bisect_right(self._spans, tick, key=lambda s: s[0]) - 1]
        return start + (tick - since) * pace

    def metre_at(self, quarters: Fraction) -> Metre:
        return self.metres[bisect_right(self.metres, quarters, key=lambda metre: metre.start) - 1]

    def position(self, tick: int) -> tuple[int, Fraction]:
        """Return the measure, and the beat in quarter notes from 1."""
        quarters = self.quarters(tick)
        metre = self.metre_at(quarters)
        measures, offset = divmod(quarters - metre.start, metre.length)
        return metre.measure + measures, offset + 1


def clocks(recording: MidiData) -> list[Clock]:
    """Return the clock of each track."""
    found: list[Clock] = []
    for tracks in recording.sequences():
        found += [Clock(recording, tracks)] * len(tracks)
    return found
