"""Turn drum strokes into two voices on one staff: the hands and the feet."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction

from ..notation.tones import Tone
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
    limbs: list[dict[Fraction, set[Tone]]] = [defaultdict(set), defaultdict(set)]
    for group in groups:
        for note in group:
            limbs[note.key in _FEET][grid.onset(group[0].start)].add(note.tone)
    voices = []
    for strokes in filter(None, limbs):
        starts = sorted(strokes)
        voices.append(
            [
                Chord(start, min(end, grid.beat_at(start).end), tuple(sorted(strokes[start])))
                for start, end in zip(starts, [*starts[1:], bars[-1].end], strict=True)
            ]
        )
    return grid, voices
