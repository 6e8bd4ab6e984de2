"""Where the voices of a measure share a staff at the same time."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

from .apply import WrittenNote

_CLEARANCE = 4  # steps from the middle of a rest to a notehead that does not touch it
_START, _END = attrgetter("start"), attrgetter("end")


class Span(NamedTuple):
    """The time that a printed note or rest fills."""

    start: int | Fraction
    end: int | Fraction
    staff: int
    voice: int
    symbol: object  # a WrittenNote; for a rest or a drum, the adapter's own object


class Voices:
    """One measure's voices. ``read`` yields each voice in order, and is called only if needed."""

    def __init__(self, read: Callable[[], Iterable[Span]]) -> None:
        self._read = read

    @cached_property
    def _spans(self) -> dict[int, Span]:
        return {id(span.symbol): span for span in self._read()}

    @cached_property
    def _voices(self) -> dict[tuple[int, int], list[Span]]:
        voices: dict[tuple[int, int], list[Span]] = {}
        for span in self._spans.values():
            voices.setdefault((span.staff, span.voice), []).append(span)
        return voices

    def _beside(self, symbols: Sequence[object]) -> Iterator[Span]:
        """Yield what the staff's other voices have during a run of notes or rests."""
        own = [self._spans[id(symbol)] for symbol in symbols if id(symbol) in self._spans]
        for (staff, voice), spans in self._voices.items() if own else ():
            if staff == own[0].staff and voice != own[0].voice:
                first = bisect_right(spans, own[0].start, key=_END)
                yield from spans[first : bisect_left(spans, own[-1].end, key=_START)]

    def share_staff(self, notes: Sequence[WrittenNote]) -> bool:
        """Tell whether another voice is on the staff during a note, chord or beamed group."""
        return next(self._beside(notes), None) is not None

    def crowd(self, rest: object, line: int) -> bool:
        """Tell whether a note has moved onto or past a rest, ``line`` steps above the middle."""
        for *_, note in self._beside([rest]):
            if isinstance(note, WrittenNote) and note.middles:
                was = note.tone.diatonic_step + note.ottava - note.middles[0] - line
                now = note.new_tone.diatonic_step + note.ottava - note.middles[1] - line
                if was * now < 0 or abs(now) < min(abs(was), _CLEARANCE):
                    return True
        return False
