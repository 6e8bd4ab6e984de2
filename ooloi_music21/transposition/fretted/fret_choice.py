"""Choosing a string and fret for a transposed note. Strings count from 1, the highest."""

from collections.abc import Collection, Mapping, Sequence
from itertools import zip_longest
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
    # Either may be written an octave up, and a guitar may have a capo.
    for standard, shifts in ((_BASS, (0, 12)), (GUITAR, range(24))):
        offsets = {key - standard.get(string, 999) for string, key in open_strings.items()}
        if len(offsets) == 1 and (offset := offsets.pop()) in shifts:
            return {string: key + offset for string, key in standard.items()}
    return dict(open_strings)


def on_string(stop: Stop, string: int, tuning: Mapping[int, int]) -> Stop | None:
    """Return the same pitch on another string, whatever its fret, if both strings are known."""
    if string == stop.string:
        return stop
    if string not in tuning or stop.string not in tuning:
        return None
    return Stop(string, stop.fret + tuning[stop.string] - tuning[string])


def refret(
    stops: Sequence[Stop],
    semitones: int,
    tuning: Mapping[int, int],
    busy: Collection[int] = (),
    strings: Sequence[Collection[int] | None] = (),
) -> list[Stop | None]:
    """Move a chord, giving each note its own string, or None if no free string reaches it.

    Notes keep their strings where they can. ``busy`` strings are still sounding. ``strings``
    has, for each note, the only strings that it may take, or None.

    >>> refret([Stop(4, 0)], -3, GUITAR)
    [Stop(string=5, fret=2)]
    """
    highest = max(HIGHEST_FRET, *(stop.fret for stop in stops))
    shifted = [Stop(stop.string, stop.fret + semitones) for stop in stops]
    limits = list(zip_longest(shifted, strings))
    if all(
        0 <= stop.fret <= highest
        and stop.string not in busy
        and stop.string in (only or [stop.string])
        for stop, only in limits
    ):
        return list(shifted)

    fingerings: list[list[Stop | None]] = [[]]  # the best 200 for the notes so far
    for stop, only in limits:
        allowed = sorted(only or {*tuning, stop.string}, reverse=True)
        same = (on_string(stop, string, tuning) for string in allowed)
        options = [option for option in same if option and 0 <= option.fret <= highest]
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
