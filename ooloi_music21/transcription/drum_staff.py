"""The General MIDI drum kit on a five-line staff."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ..notation.tones import Tone
from .bars import Bar
from .quantise import Cell, Grid, Snap
from .voices import Chord, UnquantisedNote, attacks


class Drum(NamedTuple):
    name: str
    position: str  # as under a treble clef
    head: str = "normal"


# The kit lies as drum-set parts usually have it; the other instruments take free places.
KIT = {
    35: Drum("Acoustic Bass Drum", "E4"),
    36: Drum("Bass Drum", "F4"),
    37: Drum("Side Stick", "C5", "x"),
    38: Drum("Snare Drum", "C5"),
    39: Drum("Hand Clap", "B4", "x"),
    40: Drum("Electric Snare", "C5", "slashed"),
    41: Drum("Low Floor Tom", "G4"),
    42: Drum("Closed Hi-Hat", "G5", "x"),
    43: Drum("High Floor Tom", "A4"),
    44: Drum("Pedal Hi-Hat", "D4", "x"),
    45: Drum("Low Tom", "B4"),
    46: Drum("Open Hi-Hat", "G5", "circle-x"),
    47: Drum("Low-Mid Tom", "D5"),
    48: Drum("High-Mid Tom", "E5"),
    49: Drum("Crash Cymbal", "A5", "x"),
    50: Drum("High Tom", "F5"),
    51: Drum("Ride Cymbal", "F5", "x"),
    52: Drum("Chinese Cymbal", "B5", "circle-x"),
    53: Drum("Ride Bell", "F5", "diamond"),
    54: Drum("Tambourine", "D5", "diamond"),
    55: Drum("Splash Cymbal", "C6", "x"),
    56: Drum("Cowbell", "E5", "triangle"),
    57: Drum("Crash Cymbal 2", "B5", "x"),
    58: Drum("Vibraslap", "G4", "diamond"),
    59: Drum("Ride Cymbal 2", "D5", "x"),
    60: Drum("High Bongo", "E5", "square"),
    61: Drum("Low Bongo", "D5", "square"),
    62: Drum("Muted High Conga", "B4", "cross"),
    63: Drum("Open High Conga", "B4", "square"),
    64: Drum("Low Conga", "A4", "square"),
    65: Drum("High Timbale", "G4", "square"),
    66: Drum("Low Timbale", "F4", "square"),
    67: Drum("High Agogo", "D5", "triangle"),
    68: Drum("Low Agogo", "C5", "triangle"),
    69: Drum("Cabasa", "A4", "x"),
    70: Drum("Maracas", "G4", "x"),
    71: Drum("Short Whistle", "C6", "diamond"),
    72: Drum("Long Whistle", "B5", "diamond"),
    73: Drum("Short Guiro", "A4", "cross"),
    74: Drum("Long Guiro", "A4", "diamond"),
    75: Drum("Claves", "E5", "x"),
    76: Drum("High Wood Block", "B4", "triangle"),
    77: Drum("Low Wood Block", "A4", "triangle"),
    78: Drum("Muted Cuica", "E4", "cross"),
    79: Drum("Open Cuica", "E4", "square"),
    80: Drum("Muted Triangle", "A5", "cross"),
    81: Drum("Open Triangle", "A5", "triangle"),
}
_FEET = (35, 36, 44)


def drum(key: int) -> Drum:
    return KIT.get(key) or Drum(f"Percussion {key}", "B4", "diamond")


def drum_voices(
    notes: Sequence[UnquantisedNote], bars: Sequence[Bar], beats: Sequence[Cell], snap: Snap
) -> tuple[Grid, list[list[Chord]]]:
    """Return the hands, then the feet. A stroke runs to the next, or to the end of its beat."""
    groups = attacks(notes)
    grid = Grid(bars, beats, [group[0].start for group in groups], snap)
    limbs: list[dict[Fraction, set[Tone]]] = [defaultdict(set), defaultdict(set)]
    for group in groups:
        for note in group:
            limbs[note.key in _FEET][grid.onset(group[0].start)].add(note.tone)
    voices = []
    for strokes in filter(None, limbs):
        starts = sorted(strokes)
        voices.append(
            [
                Chord(start, min(end, grid.cell(start).end), tuple(sorted(strokes[start])))
                for start, end in zip(starts, [*starts[1:], bars[-1].end], strict=True)
            ]
        )
    return grid, voices
