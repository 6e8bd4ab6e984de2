"""Work out the measures of a score from a MIDI file's time signatures."""

from bisect import bisect_right
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ..errors import OoloiError
from ..midi.reading.tempo_map import TempoMap

MAX_MEASURES = 10_000
MAX_BEATS = 400_000  # over all parts


class Bar(NamedTuple):
    """One measure. Times and lengths are in quarter notes."""

    number: int
    start: Fraction
    length: Fraction  # less than the metre's length in a pickup, or where a new metre cuts in
    beats: int
    beat_type: int

    @property
    def end(self) -> Fraction:
        return self.start + self.length

    @property
    def metre(self) -> str:
        return f"{self.beats}/{self.beat_type}"

    @property
    def full_length(self) -> Fraction:
        return Fraction(4 * self.beats, self.beat_type)

    @property
    def downbeat(self) -> Fraction:
        """The time of its first beat, which for a pickup lies before its start."""
        return self.end - self.full_length if self.number == 0 else self.start

    @property
    def beat_length(self) -> Fraction:
        """A dotted beat in compound time, and otherwise at most a quarter note."""
        if self.beat_type >= 8 and self.beats % 3 == 0:
            return Fraction(12, self.beat_type)
        return min(Fraction(4, self.beat_type), Fraction(1))


def bar_index(bars: Sequence[Bar], time: Fraction) -> int:
    """Return the index of the measure in which a time falls."""
    return max(bisect_right(bars, time, key=lambda bar: bar.start) - 1, 0)


def bars_of(tempo_map: TempoMap, end: Fraction, parts: int, name: str) -> list[Bar]:
    """Return measures that reach at least to ``end``."""
    bars: list[Bar] = []
    beats = 0
    for metre, following in zip(tempo_map.metres, [*tempo_map.metres[1:], None], strict=True):
        # A metre may be stated a tick or two off the barline.
        stop = None if following is None else Fraction(round(following.start * 8), 8)
        while not bars or bars[-1].end < end:
            start = bars[-1].end if bars else Fraction(0)
            length = metre.length if stop is None else min(metre.length, stop - start)
            if length <= 0:
                break
            number = bars[-1].number + 1 if bars else metre.measure
            shown = following if following and number == 0 else metre
            bars.append(Bar(number, start, length, shown.beats, shown.beat_type))
            beats += parts * (1 + length // bars[-1].beat_length)
            if len(bars) > MAX_MEASURES or beats > MAX_BEATS:
                raise OoloiError(
                    f"{name}: this is past the limit of {MAX_MEASURES:,} measures, or "
                    f"{MAX_BEATS:,} beats in all parts, for notation. Notate a shorter piece, and "
                    "check that no event lies far beyond its end."
                )
    return bars
