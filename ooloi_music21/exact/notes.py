"""Notes whose times and frequencies are exact, and flags that say which are irrational."""

from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntFlag
from fractions import Fraction
from functools import cache
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from ..errors import OoloiError, quote
from .hertz import Quantity, as_written
from .power import SymbolicPower, SymbolicSum, exact

Seconds: TypeAlias = SymbolicPower | SymbolicSum


class Corruption(IntFlag):
    """Which values of an exact note are irrational."""

    START_TIME = 0x01
    DURATION = 0x02
    FREQUENCY = 0x04
    TEMPO = 0x08
    BEATS_PER_MEASURE = 0x10
    MEASURE_LENGTH = 0x20


_FIELDS = {name.lower(): flag for name, flag in Corruption.__members__.items()}
_TIMES = Corruption.START_TIME | Corruption.DURATION


@dataclass(frozen=True)
class ExactNote:
    """A note in seconds and hertz. Any exact number may be given; floats are refused.

    >>> note = ExactNote(0, "1/2", "440*2^(7/12)", 120, 4, 2)
    >>> note.corruption
    <Corruption.FREQUENCY: 4>
    """

    start_time: Seconds
    duration: Seconds
    frequency: SymbolicPower
    tempo: SymbolicPower  # quarter notes a minute, where the note starts
    beats_per_measure: SymbolicPower
    measure_length: SymbolicPower  # the seconds that a full measure takes at that tempo
    pitch: str = ""
    part: str = ""
    measure: str = ""

    def __post_init__(self) -> None:
        for name, flag in _FIELDS.items():
            value = getattr(self, name)
            if type(value) is SymbolicPower or (type(value) is SymbolicSum and flag in _TIMES):
                continue
            try:
                object.__setattr__(self, name, exact(value))
            except OoloiError as error:
                raise type(error)(f"A note's {name}: {error}") from error

    @property
    def corruption(self) -> Corruption:
        """The flags of the irrational values. They follow from the values, and cannot be set."""
        return Corruption(sum(f for name, f in _FIELDS.items() if getattr(self, name).is_corrupted))

    @property
    def is_corrupted(self) -> bool:
        """Whether any value is irrational."""
        return bool(self.corruption)


class ScoreNote(NamedTuple):
    """A note timed in quarter notes from the start of the piece. Its labels are passed on."""

    onset: Fraction | int
    duration: Fraction | int
    frequency: SymbolicPower
    pitch: str = ""
    part: str = ""
    measure: str = ""


def time_notes(
    notes: Iterable[ScoreNote],
    tempos: Iterable[tuple[Fraction | int, Quantity]] = (),
    metres: Iterable[tuple[Fraction | int, Quantity, Quantity]] = (),
) -> list[ExactNote]:
    """Turn notes counted in quarters into exact notes in seconds, in the same order.

    ``tempos`` holds (onset, quarters a minute) and ``metres`` (onset, beats, beat type), in any
    order; if two share an onset, the later one counts. The default is 4/4 at 120. A time
    that spans different irrational tempos is a SymbolicSum, so nothing is ever rounded.

    >>> notes = [ScoreNote(0, 2, SymbolicPower(440)), ScoreNote(3, 1, SymbolicPower(660))]
    >>> first, second = time_notes(notes, tempos=[(0, 60), (2, "60*2^(1/2)")])
    >>> print(first.duration, "|", second.start_time)
    2 | 2 + 1/2*2^(1/2)
    """
    tempo_map = _TempoMap(tempos)
    signatures = {Fraction(0): (exact(4), exact(4))}
    for onset, beats, beat_type in metres:
        count = _positive(beats, "number of beats", onset)
        signatures[_quarters(onset)] = count, count * 4 / _positive(beat_type, "beat type", onset)
    changes = sorted(signatures)
    timed = []
    for onset, length, frequency, *labels in notes:
        start = _quarters(onset)
        end = start + _quarters(length)
        span = bisect_right(tempo_map.onsets, start) - 1
        tempo, quarter = tempo_map.tempos[span], tempo_map.quarter_lengths[span]
        count, measure = signatures[changes[bisect_right(changes, start) - 1]]
        seconds = tempo_map.seconds(start)
        if span + 1 == len(tempo_map.onsets) or end <= tempo_map.onsets[span + 1]:
            duration: Seconds = quarter * (end - start)
        else:
            duration = tempo_map.seconds(end) - seconds
        timed.append(
            ExactNote(seconds, duration, frequency, tempo, count, measure * quarter, *labels)
        )
    return timed


class _TempoMap:
    """Converts quarter notes to seconds. A span is a stretch at one tempo."""

    def __init__(self, tempos: Iterable[tuple[Fraction | int, Quantity]]) -> None:
        marks = {Fraction(0): exact(120)}
        marks.update((_quarters(at), _positive(tempo, "tempo", at)) for at, tempo in tempos)
        self.onsets = sorted(marks)
        self.tempos = [marks[onset] for onset in self.onsets]
        self.quarter_lengths = [60 / tempo for tempo in self.tempos]  # in seconds
        self._starts: list[Seconds] = [exact(0)]
        for span, (start, end) in enumerate(pairwise(self.onsets)):
            self._starts.append(self._starts[-1] + self.quarter_lengths[span] * (end - start))
        self.seconds = cache(self._seconds)  # many notes share an onset

    def _seconds(self, onset: Fraction) -> Seconds:
        span = bisect_right(self.onsets, onset) - 1
        return self._starts[span] + self.quarter_lengths[span] * (onset - self.onsets[span])


def _quarters(value: Fraction | int) -> Fraction:
    if not isinstance(value, Fraction | int) or value < 0:
        raise OoloiError(
            f"{quote(value)} is not a number of quarter notes. Give an int or Fraction, 0 or more."
        )
    return value if type(value) is Fraction else Fraction(value)


def _positive(value: Quantity, what: str, onset: Fraction | int) -> SymbolicPower:
    try:
        number = as_written(value)
    except OoloiError as error:
        raise type(error)(f"The {what} at quarter {onset}: {error}") from error
    if number <= 0:
        raise OoloiError(f"The {what} at quarter {onset} is {quote(value)}. Give one above zero.")
    return number
