"""Choose which notes share a beam, so that the beats show."""

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

from .bars import QUARTER, Bar
from .note_values import subdivisions

Beams = tuple[str, ...]  # from the outer beam in, as MusicXML names them: "begin", "end"...
Rhythm = tuple[tuple[int, int, int], ...]  # offsets from the downbeat, lengths and flags

_EIGHTH = QUARTER // 2


@lru_cache(maxsize=4096)
def beams_of(rhythm: Rhythm, beats: int, beat_type: int) -> list[Beams]:
    """Return the beams of each note in one voice's measure. A rest between notes breaks a beam.

    >>> beams_of(((0, 3 * QUARTER // 4, 1), (3 * QUARTER // 4, QUARTER // 4, 2)), 1, 4)
    [('begin',), ('end', 'backward hook')]
    """
    bar = Bar.of_metre(beats, beat_type)
    starts, wide = _group_starts(0, bar.length, bar), _span_of_eighths(bar)
    eighths = Counter(at // wide for at, length, _ in rhythm if length == _EIGHTH)
    groups: list[tuple[int, list[tuple[int, int, int]]]] = []
    open_at = -1  # where a note that joins the last group would start
    for at, length, flags in rhythm:
        all_eighths = eighths[at // wide] * _EIGHTH == wide
        start = at - at % wide if all_eighths else max(each for each in starts if each <= at)
        if not (flags and at == open_at and start == groups[-1][0]):
            groups.append((start, []))
        groups[-1][1].append((at, length, flags))
        open_at = at + length if flags else -1
    return [beams for start, notes in groups for beams in _beam(notes, start)]


def _group_starts(start: int, length: int, bar: Bar) -> list[int]:
    """Return where each group starts: at each beat, or in metres like 5/8 every two or three."""
    short_beats = bar.beat_length < QUARTER and not bar.is_compound
    if length <= bar.beat_length * (3 if short_beats else 1):
        return [start]
    starts = []
    for part in subdivisions(length, bar):
        starts += _group_starts(start, part, bar)
        start += part
    return starts


def _span_of_eighths(bar: Bar) -> int:
    """Return the span that shares one beam if it is all eighths: 3/4's measure, or a half note."""
    if bar.metre in ((3, 4), (6, 4)):
        return 3 * QUARTER
    return 2 * QUARTER if bar.metre in ((2, 4), (4, 4)) or bar.beat_type < 4 else 1


def _beam(notes: Sequence[tuple[int, int, int]], start: int) -> list[Beams]:
    """Join notes. A beam that no neighbour shares is a hook, towards the note it pairs with."""
    if len(notes) == 1:
        return [()]
    counts = [0, *(flags for _, _, flags in notes), 0]
    found = []
    for index, (at, length, flags) in enumerate(notes):
        before, after = counts[index], counts[index + 2]
        forward = not before or (after and (at - start) % (2 * length) == 0)
        hook = "forward hook" if forward else "backward hook"
        kinds = {(True, True): "continue", (True, False): "end", (False, True): "begin"}
        found.append(tuple(kinds.get((before > n, after > n), hook) for n in range(flags)))
    return found
