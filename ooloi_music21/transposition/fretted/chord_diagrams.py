"""Fretboard diagrams: a shape for the moved chord."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from .fret_choice import GUITAR, Stop

_UKULELE = {1: 69, 2: 64, 3: 60, 4: 67}
_REACH = 4  # frets under one hand


class Shape(NamedTuple):
    stops: tuple[Stop, ...]  # from the lowest string
    slid: bool  # the same grip elsewhere on the neck, so its fingering holds
    barre: tuple[int, int] | None = None  # the strings at the two ends of a new barre


def move_shape(
    stops: Sequence[Stop],
    semitones: int,
    strings: int,
    root: int | None,
    tuning: Mapping[int, int] | None,
) -> Shape:
    """Return a shape whose notes are those of ``stops``, moved. ``root`` is a pitch class.

    A diagram does not state its tuning. Sliding is right in any; another grip is sought only
    where the tuning is known, or the usual one does give the chord its root.
    """
    lowest = min(stop.fret for stop in stops)
    slide = (lowest + semitones) % 12 - lowest
    slid = tuple(sorted((Stop(s.string, s.fret + slide) for s in stops), reverse=True))
    if lowest and 0 < lowest + slide <= 9:
        return Shape(slid, slid=True)
    if tuning is None or len(tuning) != strings:
        tuning = {6: GUITAR, 4: _UKULELE}.get(strings, {})
        if root not in {(tuning.get(stop.string, 0) + stop.fret) % 12 for stop in stops}:
            tuning = {}
    if strings <= 7 and all(stop.string in tuning for stop in stops):
        keys = [tuning[stop.string] + stop.fret + semitones for stop in stops]
        opens = tuple(sorted(tuning.items(), reverse=True))
        if grip := _easiest(opens, frozenset(key % 12 for key in keys), min(keys) % 12):
            return Shape(grip, slid=False, barre=_barre(grip))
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
    opens: tuple[tuple[int, int], ...], classes: frozenset[int], bass: int
) -> tuple[Stop, ...] | None:
    """Search for the lowest, fullest grip with these pitch classes that four fingers can hold."""
    keys = dict(opens)
    reentrant = list(keys.values()) != sorted(keys.values())  # a ukulele has no bass to keep
    best: tuple[float, tuple[Stop, ...]] | None = None
    for position, muted in product(range(1, 11), range(max(1, len(opens) - 3))):
        frets = (0, *range(position, position + _REACH))
        options = [
            [Stop(string, fret) for fret in frets if (key + fret) % 12 in classes]
            for string, key in opens[muted:]
        ]
        for grip in product(*options):
            sounds = [keys[stop.string] + stop.fret for stop in grip]
            if {key % 12 for key in sounds} != classes or not (
                reentrant or min(sounds) % 12 == bass
            ):
                continue
            fretted = [stop.fret for stop in grip if stop.fret] or [0]
            fingers = len(fretted)
            if _barre(grip):
                fingers -= fretted.count(min(fretted)) - 1
            stretch = max(fretted) - min(fretted)
            gaps = sum(not stop.fret for stop in grip) * (max(fretted) > 3)
            cost = max(fretted) + stretch + 2 * (stretch > 2) + 0.6 * muted + gaps
            if fingers <= 4 and (best is None or cost < best[0]):
                best = cost, grip
    return best[1] if best else None
