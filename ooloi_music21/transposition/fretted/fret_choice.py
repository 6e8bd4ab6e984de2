"""Choosing a string and fret for a transposed note. Strings count from 1, the highest."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

HIGHEST_FRET = 24
GUITAR = {1: 64, 2: 59, 3: 55, 4: 50, 5: 45, 6: 40}
_BASS = {1: 43, 2: 38, 3: 33, 4: 28}
_STRING_CHANGE_COST = 5  # for comparison, a stretch costs the square of its frets


class Stop(NamedTuple):
    """Where a note is played: a string, and a fret or 0 for the open string."""

    string: int
    fret: int


def infer_tuning(open_strings: Mapping[int, int]) -> dict[int, int]:
    """Complete a tuning from the open strings that a part's notes imply, as MIDI keys."""
    for standard in (_BASS, GUITAR):
        offsets = {key - standard.get(string, 999) for string, key in open_strings.items()}
        if len(offsets) == 1 and (offset := offsets.pop()) in (0, 12):
            return {string: key + offset for string, key in standard.items()}
    offsets = {key - GUITAR.get(string, 999) for string, key in open_strings.items()}
    if len(offsets) == 1 and 0 < (capo := offsets.pop()) < 24:
        return {string: key + capo for string, key in GUITAR.items()}
    return dict(open_strings)


def refret(
    stops: Sequence[Stop], semitones: int, tuning: Mapping[int, int], busy: Collection[int] = ()
) -> list[Stop | None]:
    """Move a chord, giving each note its own string, or None if no free string reaches it.

    Notes keep their strings where they can. ``busy`` strings are still sounding.

    >>> refret([Stop(4, 0)], -3, GUITAR)
    [Stop(string=5, fret=2)]
    """
    highest = max(HIGHEST_FRET, *(stop.fret for stop in stops))
    shifted = [Stop(stop.string, stop.fret + semitones) for stop in stops]
    if all(0 <= stop.fret <= highest and stop.string not in busy for stop in shifted):
        return list(shifted)

    fingerings: list[list[Stop | None]] = [[]]  # the best 200 for the notes so far
    for stop in shifted:
        key = tuning.get(stop.string)
        same = [stop] if key is None else [Stop(s, key + stop.fret - k) for s, k in tuning.items()]
        options = [option for option in same if 0 <= option.fret <= highest]
        grown = [
            [*chosen, option]
            for chosen in fingerings
            for option in (*options, None)
            if option is None or all(c is None or c.string != option.string for c in chosen)
        ]
        fingerings = sorted(grown, key=lambda chosen: _cost(chosen, stops, busy))[:200]
    return fingerings[0]


def _cost(chosen: list[Stop | None], old: Sequence[Stop], busy: Collection[int]) -> tuple[int, int]:
    """Count the notes without a string first, then the changes of string and the stretch."""
    placed = [(new, was) for new, was in zip(chosen, old, strict=False) if new is not None]
    fretted = [new.fret for new, _ in placed if new.fret] or [0]
    changes = sum(abs(new.string - was.string) + 9 * (new.string in busy) for new, was in placed)
    stretch = max(fretted) - min(fretted)
    return len(chosen) - len(placed), _STRING_CHANGE_COST * changes + stretch**2
