"""Turn drum strokes into two voices on one staff: the hands and the feet."""

from collections import defaultdict
from collections.abc import Sequence

from .bars import Bar
from .quantise import Beat, Grid
from .voices import Chord, UnquantisedNote, attacks

_FEET = (35, 36, 44)  # the bass drums and the hi-hat pedal


def drum_voices(
    notes: Sequence[UnquantisedNote], bars: Sequence[Bar], beats: Sequence[Beat]
) -> tuple[Grid, list[list[Chord]]]:
    """Return the grid and the voices. A stroke lasts until the next one or the end of its beat."""
    groups = attacks(notes)
    grid = Grid(bars, beats, [group[0].start for group in groups])
    limbs: list[dict[int, list[UnquantisedNote]]] = [defaultdict(list), defaultdict(list)]
    for group in groups:
        start = grid.onset(group[0].start)
        for note in group:
            limbs[note.key in _FEET][start].append(note)
    voices = []
    for strokes in filter(None, limbs):
        starts = sorted(strokes)
        voices.append(
            [
                _stroke(start, min(end, grid.beat_at(start).end), strokes[start])
                for start, end in zip(starts, [*starts[1:], bars[-1].end], strict=True)
            ]
        )
    return grid, voices


def _stroke(start: int, end: int, notes: Sequence[UnquantisedNote]) -> Chord:
    tones = tuple(sorted({note.tone for note in notes}))
    return Chord(start, end, tones, max(note.velocity for note in notes))
