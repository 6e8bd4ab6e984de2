"""When each object of a music21 stream starts, and where the barlines are."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import accumulate, count, pairwise
from typing import Any, NamedTuple

from music21 import harmony, meter, note, stream

from ....errors import OoloiError
from ....playback.limits import MAX_BARS, MAX_QUARTERS, too_long
from ....playback.model import QUARTER, Ticks, ticks
from ..elements import Stream

LOCATION = "The stream"


class Placed(NamedTuple):
    """An object in a stream, with its times in ticks from the start of the music."""

    item: Any
    start: Ticks
    end: Ticks
    voice: int
    bar_start: Ticks
    bar_end: Ticks | None  # None in the last measure, and outside measures


def takes_time(item: object) -> bool:
    """Tell whether it is a note, chord or rest. Roman numerals count; chord symbols do not."""
    if isinstance(item, harmony.Harmony):
        return bool(item.writeAsChord)
    return isinstance(item, note.GeneralNote)


def of_class(contents: list[Placed], wanted: type) -> list[Placed]:
    return [placed for placed in contents if isinstance(placed.item, wanted)]


def contents_of(
    container: Stream, base: Ticks = 0, voice: int = 0, bar: tuple[Ticks, Ticks | None] = (0, None)
) -> list[Placed]:
    """List everything in a stream and its substreams, without flattening or copying them."""
    items = [(item, base + _offset(container, item)) for item in container.elements]
    barlines = sorted({start for item, start in items if isinstance(item, stream.Measure)})
    found, voices = [], count(voice + 1)
    for item, start in items:
        if not isinstance(item, stream.Stream):
            found.append(Placed(item, start, start + ticks(item.quarterLength), voice, *bar))
        elif isinstance(item, stream.Measure):
            following = bisect_right(barlines, start)
            end = barlines[following] if following < len(barlines) else None
            found.append(Placed(item, start, start, voice, start, end))
            found += contents_of(item, start, voice, (start, end))
        else:
            found += contents_of(item, start, next(voices), bar)
    return found


def outside_parts(container: Stream, part_ids: set[int]) -> Iterator[Placed]:
    """Yield what a score holds apart from its parts, such as its spanners and a tempo mark."""
    for item in () if id(container) in part_ids else container.elements:
        if isinstance(item, stream.Stream):
            yield from outside_parts(item, part_ids)
        else:
            start = _offset(container, item)
            yield Placed(item, start, start + ticks(item.quarterLength), 0, 0, None)


def _offset(container: Stream, item: Any) -> Ticks:
    offset = container.elementOffset(item)
    if not 0 <= offset <= MAX_QUARTERS:
        raise OoloiError(
            f"{LOCATION}: {item!r} is at offset {offset}. Put it between 0 and the limit of "
            f"{MAX_QUARTERS:,} quarter notes."
        )
    return ticks(offset)


def align_barlines(staves: list[list[Placed]]) -> list[list[Placed]]:
    """Line up staves that have the same measures and metres, but at different offsets.

    One short measure moves all of a part's later offsets, but its player waits for the barline.
    """
    starts = [sorted(p.start for p in of_class(staff, stream.Measure)) for staff in staves]
    if len({(len(own), *own[:1]) for own in starts}) != 1 or all(s == starts[0] for s in starts):
        return staves
    metres = {
        frozenset(
            (bisect_right(own, placed.start), placed.item.barDuration.quarterLength)
            for placed in of_class(staff, meter.TimeSignature)
        )
        for staff, own in zip(staves, starts, strict=True)
    }
    if len(metres - {frozenset()}) > 1:
        return staves
    # Count only notes and rests, because in music21 a word past the barline lengthens a measure.
    filled: list[Ticks] = [0] * len(starts[0])
    for staff, own in zip(staves, starts, strict=True):
        for placed in staff:
            if placed.bar_end is not None and takes_time(placed.item):
                bar = max(bisect_right(own, placed.bar_start) - 1, 0)
                filled[bar] = max(filled[bar], placed.end - placed.bar_start)
    lengths = (full or b - a for full, (a, b) in zip(filled, pairwise(starts[0]), strict=False))
    common: list[Ticks] = list(accumulate(lengths, initial=starts[0][0]))

    def moved(placed: Placed, own: list[Ticks]) -> Placed:
        in_measure = placed.bar_start or placed.bar_end is not None
        bar = max(bisect_right(own, placed.bar_start if in_measure else placed.start) - 1, 0)
        delay, bar_end = common[bar] - own[bar], common[bar + 1] if bar + 1 < len(common) else None
        placed = placed._replace(start=placed.start + delay, end=placed.end + delay)
        return placed._replace(bar_start=common[bar], bar_end=bar_end) if in_measure else placed

    return [[moved(p, own) for p in staff] for staff, own in zip(staves, starts, strict=True)]


class Barlines:
    """The barlines of all parts together. Parts in different metres each add their own."""

    def __init__(self, contents: list[Placed]) -> None:
        self.end = max((placed.end for placed in contents if takes_time(placed.item)), default=0)
        if self.end > MAX_QUARTERS * QUARTER:
            raise too_long(LOCATION)
        numbers: dict[Ticks, str] = {}
        for placed in of_class(contents, stream.Measure):
            numbers.setdefault(placed.start, placed.item.measureNumberWithSuffix())
        self.starts = sorted({0, *(numbers or self._from_time_signatures(contents))})
        self.lengths = [b - a for a, b in pairwise([*self.starts, max(self.end, self.starts[-1])])]
        self.numbers = [
            numbers[start] if numbers.get(start, "0") != "0" else str(index + (0 not in numbers))
            for index, start in enumerate(self.starts)
        ]

    def _from_time_signatures(self, contents: list[Placed]) -> Iterator[Ticks]:
        """Yield barlines for a stream that has no measures."""
        lengths: dict[Ticks, Ticks] = {0: 4 * QUARTER}
        for placed in of_class(contents, meter.TimeSignature):
            lengths[placed.start] = ticks(placed.item.barDuration.quarterLength) or 4 * QUARTER
        for start, end in pairwise([*sorted(at for at in lengths if at < self.end), self.end]):
            bars = -((start - end) // lengths[start])  # rounded up
            if bars > MAX_BARS:
                raise too_long(LOCATION)
            yield from (start + index * lengths[start] for index in range(bars))

    def position(self, tick: Ticks, closing: bool = False) -> tuple[int, Ticks]:
        """Return a tick's bar and onset. With ``closing``, a barline is in the bar that it ends."""
        bar = max((bisect_left if closing else bisect_right)(self.starts, tick) - 1, 0)
        return bar, tick - self.starts[bar]
