"""Decide whether a part needs two staves, and which hand plays each note."""

from collections.abc import Sequence

from ..instruments.instrument import Instrument
from .voices import UnquantisedNote, attacks

# General MIDI programs, from 0: pianos, celesta, organs, accordions and harp.
KEYBOARDS = frozenset((*range(9), *range(16, 22), 23, 46))
_GUITARS_AND_BASSES = range(24, 40)
_MIDDLE_C, _REACH = 60, 14  # a MIDI key, and the semitones that one hand spans


def needs_two_staves(
    notes: Sequence[UnquantisedNote], instrument: Instrument | None, program: int
) -> bool:
    """Tell whether a part plays in both registers at once."""
    if instrument is not None and len(instrument.concert_clefs) == 1 and program not in KEYBOARDS:
        return False
    in_both, low_end, high_end = 0, -1.0, -1.0
    top, bottom = (62, 57) if program in KEYBOARDS else (71, 48)
    groups = attacks(notes)
    for group in groups:
        low_end = max([low_end, *(note.end for note in group if note.key < bottom)])
        high_end = max([high_end, *(note.end for note in group if note.key > top)])
        in_both += min(low_end, high_end) > group[-1].start + 0.05
    return program not in _GUITARS_AND_BASSES and in_both > len(groups) / 10


def split_hands(notes: Sequence[UnquantisedNote]) -> list[list[UnquantisedNote]]:
    """Share notes between the upper and the lower staff, keeping each hand near where it was."""
    staves: list[list[UnquantisedNote]] = [[], []]
    centres = [_MIDDLE_C + 9.0, _MIDDLE_C - 11.0]
    held: list[list[UnquantisedNote]] = [[], []]

    def cost(shares: tuple[list[UnquantisedNote], list[UnquantisedNote]]) -> float:
        """Rate a split by its stretches, mixed lengths, busy hands, leaps and crossings."""
        total = 0.0
        for hand, share in enumerate(shares):
            if share:
                keys = [note.key for note in (*share, *held[hand])]
                total += 4 * max(max(keys) - min(keys) - _REACH, 0)
                total += 3 * any(abs(note.end - share[0].end) > 0.2 for note in share)
                total += 3 * bool(held[hand])
            for note in share:
                crossed = (note.key - _MIDDLE_C + 0.5) * (1 if hand else -1)
                total += 0.4 * abs(note.key - centres[hand]) + 0.6 * max(crossed, 0)
        return total

    for group in attacks(notes):
        held = [[note for note in hand[-10:] if note.end > group[0].start + 0.13] for hand in held]
        ordered = sorted(group, key=lambda note: note.key)
        cuts = range(len(ordered) + 1)
        if len(ordered) > 20:
            cuts = range(low := sum(note.key < _MIDDLE_C for note in ordered), low + 1)
        for hand, share in enumerate(min(((ordered[c:], ordered[:c]) for c in cuts), key=cost)):
            if share:
                staves[hand] += share
                held[hand] += share
                centres[hand] += (sum(note.key for note in share) / len(share) - centres[hand]) / 2
    return staves
