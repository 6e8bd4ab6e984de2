"""Choosing the fretboard diagram for a transposed chord."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from ...notation.measure_warnings import MeasureWarnings
from ...notation.tones import Tone
from ...pitch.intervals import Interval
from .fret_choice import GUITAR, Stop

_UKULELE = {1: 69, 2: 64, 3: 60, 4: 67}
_REACH = 4  # frets under one hand


class Shape(NamedTuple):
    """A chord as the left hand holds it."""

    stops: tuple[Stop, ...]  # from the lowest string
    slid: bool  # the same shape elsewhere on the neck, so its fingering still applies
    barre: tuple[int, int] | None = None  # the strings at the two ends of a new barre


def move_shape(
    stops: Sequence[Stop],
    strings: int,
    root: Tone | None,
    tuning: Mapping[int, int] | None,
    move: Interval,
    warnings: MeasureWarnings,
) -> Shape | None:
    """Return the shape of the moved chord, or None if the diagram stays as it is.

    A diagram does not state its tuning, but sliding a shape works in any. A different shape is
    tried only if the tuning is known, or if the usual tuning gives the chord its ``root``.
    """
    semitones = move.semitones
    if not stops or semitones % 12 == 0:
        return None
    if move.cents:
        warnings.add("frets cannot show cents, so the diagrams show the chords without them.")
    lowest = min(stop.fret for stop in stops)
    slide = (lowest + semitones) % 12 - lowest
    slid = tuple(sorted((Stop(s.string, s.fret + slide) for s in stops), reverse=True))
    if lowest and 0 < lowest + slide <= 9:
        return Shape(slid, slid=True)
    if tuning is None or len(tuning) != strings:
        tuning = {6: GUITAR, 4: _UKULELE}.get(strings, {})
        sounds = {(tuning.get(stop.string, 0) + stop.fret) % 12 for stop in stops}
        if root is None or root.cents // 100 % 12 not in sounds:
            tuning = {}
    if strings <= 7 and all(stop.string in tuning for stop in stops):
        keys = [tuning[stop.string] + stop.fret + semitones for stop in stops]
        open_strings = tuple(sorted(tuning.items(), reverse=True))
        if shape := _easiest(open_strings, frozenset(key % 12 for key in keys), min(keys) % 12):
            return Shape(shape, slid=False, barre=_barre(shape))
    return Shape(slid, slid=bool(lowest and lowest + slide), barre=_barre(slid))


def _barre(stops: Sequence[Stop]) -> tuple[int, int] | None:
    """Return the strings that the first finger must cover, where four fingers are too few."""
    fretted = [stop for stop in stops if stop.fret]
    if len(fretted) <= 4:
        return None
    lowest = min(stop.fret for stop in fretted)
    covered = [stop.string for stop in fretted if stop.fret == lowest]
    under = [stop for stop in stops if stop.string <= max(covered)]
    if len(covered) < 2 or not all(stop.fret for stop in under):
        return None
    return max(covered), min(covered)


@lru_cache(maxsize=512)
def _easiest(
    open_strings: tuple[tuple[int, int], ...], classes: frozenset[int], bass: int
) -> tuple[Stop, ...] | None:
    """Search for the lowest, fullest shape with these pitch classes that four fingers can hold."""
    keys = dict(open_strings)
    reentrant = list(keys.values()) != sorted(keys.values())  # as on a ukulele: any bass will do
    best: tuple[float, tuple[Stop, ...]] | None = None
    for position, muted in product(range(1, 11), range(max(1, len(open_strings) - 3))):
        frets = (0, *range(position, position + _REACH))
        options = [
            [Stop(string, fret) for fret in frets if (key + fret) % 12 in classes]
            for string, key in open_strings[muted:]
        ]
        for shape in product(*options):
            sounds = [keys[stop.string] + stop.fret for stop in shape]
            right_bass = reentrant or min(sounds, default=0) % 12 == bass
            if not right_bass or {key % 12 for key in sounds} != classes:
                continue
            fretted = [stop.fret for stop in shape if stop.fret] or [0]
            fingers = len(fretted)
            if _barre(shape):
                fingers -= fretted.count(min(fretted)) - 1
            stretch = max(fretted) - min(fretted)
            gaps = sum(not stop.fret for stop in shape) * (max(fretted) > 3)
            cost = max(fretted) + stretch + 2 * (stretch > 2) + 0.6 * muted + gaps
            if fingers <= 4 and (best is None or cost < best[0]):
                best = cost, shape
    return best[1] if best else None
