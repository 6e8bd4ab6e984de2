"""The tempo at each moment of a performance."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from fractions import Fraction

from .bar_order import BarOrder
from .model import QUARTER, Change, Kind, Meaning, Ticks

DEFAULT_TEMPO = Fraction(120)
_FASTEST_NOTE = 0.055  # seconds, for one note of a trill


def metronome_mark(beats: Sequence[Ticks], per_minute: Fraction | None) -> Iterator[Meaning]:
    """Yield the meaning of a beat with a number, or of an old beat that equals a new one."""
    if beats and beats[0] > 0 and per_minute and per_minute > 0:
        yield Kind.METRONOME, per_minute * beats[0] / QUARTER
    elif len(beats) == 2 and all(beats):
        yield Kind.TEMPO_RATIO, Fraction(beats[1], beats[0])


def _new_tempo(tempo: Fraction, change: Change) -> Fraction:
    if change.kind is not Kind.TEMPO_RATIO:
        return Fraction(change.value)
    return Fraction(min(max(tempo * change.value, 1), 10**6)).limit_denominator(10**9)


class TempoMap:
    """The tempos, in quarter notes a minute, without fermatas."""

    def __init__(self, order: BarOrder) -> None:
        # At one moment a playback tempo wins over a printed one, and then the highest part.
        chosen: dict[object, Change] = {}
        for part in reversed(order.score.parts):
            for change in part.find(Kind.TEMPO_RATIO, Kind.METRONOME, Kind.TEMPO):
                moment = (change.bar, change.onset, change.passes)
                if change.kind >= chosen.get(moment, change).kind:
                    chosen[moment] = change
        self.changes = order.states(chosen.values(), DEFAULT_TEMPO, _new_tempo)
        self._ticks = [tick for tick, _ in self.changes]

    def at(self, tick: Ticks) -> Fraction:
        return self.changes[max(bisect_right(self._ticks, tick) - 1, 0)][1]

    def seconds_per_tick(self, tick: Ticks) -> float:
        return 60 / float(self.at(tick)) / QUARTER

    def fastest_note(self, tick: Ticks) -> int:
        """Return the note value for trills and grace notes at this tempo: a 32nd at 120."""
        value, seconds = QUARTER, self.seconds_per_tick(tick)
        while value > QUARTER // 32 and value // 2 * seconds >= _FASTEST_NOTE:
            value //= 2
        return value
