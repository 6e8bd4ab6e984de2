"""Tablature: where on the neck a moved note lies. Strings count from 1, the highest."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

HIGHEST_FRET = 24
GUITAR = {1: 64, 2: 59, 3: 55, 4: 50, 5: 45, 6: 40}
_BASS = {1: 43, 2: 38, 3: 33, 4: 28}
_CHANGE_OF_STRING = 5  # as bad as a stretch of this many frets


class Stop(NamedTuple):
    string: int
    fret: int


def infer_tuning(opens: Mapping[int, int]) -> dict[int, int]:
    """Complete a tuning from the open strings that a part's notes imply, as MIDI keys."""
    for standard in (_BASS, GUITAR):
        offsets = {key - standard.get(string, 999) for string, key in opens.items()}
        if len(offsets) == 1 and (offset := offsets.pop()) in (0, 12):
            return {string: key + offset for string, key in standard.items()}
    offsets = {key - GUITAR.get(string, 999) for string, key in opens.items()}
    if len(offsets) == 1 and 0 < (capo := offsets.pop()) < 24:
        return {string: key + capo for string, key in GUITAR.items()}
    return dict(opens)


def refret(
    stops: Sequence[Stop], semitones: int, tuning: Mapping[int, int], busy: Collection[int] = ()
) -> list[Stop | None]:
    """Move notes that are struck together, each to a string of its own; None where there is none.

    Notes keep their strings where they can. ``busy`` strings are still sounding.

    >>> refret([Stop(4, 0)], -3, GUITAR)
    [Stop(string=5, fret=2)]
    """
    highest = max(HIGHEST_FRET, *(stop.fret for stop in stops))
    shifted = [Stop(stop.string, stop.fret + semitones) for stop in stops]
    if all(0 <= stop.fret <= highest and stop.string not in busy for stop in shifted):
        return list(shifted)

    # Cheapest first: notes left without a string, then changes of string and the hand's stretch.
    ways: list[tuple[tuple[int, int], list[Stop | None]]] = [((0, 0), [])]
    for stop in shifted:
        key = tuning.get(stop.string)
        places = (
            [stop] if key is None else [Stop(s, key + stop.fret - k) for s, k in tuning.items()]
        )
        options = [place for place in places if 0 <= place.fret <= highest]
        grown = [
            [*chosen, option]
            for _, chosen in ways
            for option in (*options, None)
            if option is None or all(c is None or c.string != option.string for c in chosen)
        ]
        ways = sorted(((_cost(way, stops, busy), way) for way in grown), key=lambda w: w[0])[:200]
    return ways[0][1]


def _cost(way: list[Stop | None], old: Sequence[Stop], busy: Collection[int]) -> tuple[int, int]:
    placed = [(new, was) for new, was in zip(way, old, strict=False) if new is not None]
    fretted = [new.fret for new, _ in placed if new.fret] or [0]
    changes = sum(abs(new.string - was.string) + 9 * (new.string in busy) for new, was in placed)
    stretch = max(fretted) - min(fretted)
    return len(way) - len(placed), _CHANGE_OF_STRING * changes + stretch**2
