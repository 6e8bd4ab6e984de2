"""Which hand plays a note, and which clef a staff takes in each measure."""

from collections.abc import Sequence

from ..instruments.instrument import Instrument
from ..notation.clefs import Clef
from .voices import UnquantisedNote, attacks

# General MIDI programs, from 0.
KEYBOARDS = frozenset((*range(9), *range(16, 22), 23, 46))
_CLEFS = {
    **dict.fromkeys(range(24, 32), ("treble-8vb",)),  # guitars
    **dict.fromkeys((*range(32, 40), 43), ("bass-8vb", "bass")),  # basses
    **dict.fromkeys((42, 57, 70), ("bass", "tenor", "treble")),  # cello, trombone, bassoon
    **dict.fromkeys((9, 72), ("treble-8va",)),  # glockenspiel, piccolo
    40: ("treble",),
    41: ("alto", "treble"),
}
_MIDDLE_C, _REACH = 60, 14
_CHANGE = 12  # what a change of clef costs, in ledger lines


def needs_two_staves(
    notes: Sequence[UnquantisedNote], instrument: Instrument | None, program: int
) -> bool:
    """Tell whether a part plays in both registers at once."""
    if instrument is not None and len(instrument.concert_clefs) == 1 and program not in KEYBOARDS:
        return False
    spread, low, high = 0, -1.0, -1.0
    top, bottom = (62, 57) if program in KEYBOARDS else (71, 48)
    groups = attacks(notes)
    for group in groups:
        low = max([low, *(note.end for note in group if note.key < bottom)])
        high = max([high, *(note.end for note in group if note.key > top)])
        spread += min(low, high) > group[-1].start + 0.05
    return program not in range(24, 40) and spread > len(groups) / 10


def hands(notes: Sequence[UnquantisedNote]) -> list[list[UnquantisedNote]]:
    """Share notes between the upper and the lower staff, keeping each hand near where it was."""
    staves: list[list[UnquantisedNote]] = [[], []]
    centres = [_MIDDLE_C + 9.0, _MIDDLE_C - 11.0]
    held: list[list[UnquantisedNote]] = [[], []]

    def cost(shares: tuple[list[UnquantisedNote], list[UnquantisedNote]]) -> float:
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


def clef_choices(instrument: Instrument | None, program: int, staff: int | None) -> list[Clef]:
    """Return the clefs that a player would accept, the usual one first.

    ``staff`` is 0 or 1 in a part that has two. The part's name outranks its program.
    """
    if staff is not None:
        return [Clef.named(name) for name in ("treble", "bass")[:: -1 if staff else 1]]
    if instrument is not None and len(instrument.concert_clefs) == 1:
        clef, written = Clef.named(instrument.concert_clefs[0]), instrument.written_interval()
        if written.is_octaves and not clef.octave:  # MIDI's pitches are sounding ones
            clef = clef._replace(octave=-written.steps // 7)
        for names in _CLEFS.get(program, ()), _CLEFS.get((instrument.program or 0) - 1, ()):
            if names and Clef.named(names[0]) == clef:
                return [Clef.named(name) for name in names]
        if clef.shows_pitch:
            return [clef]
    return [Clef.named(name) for name in _CLEFS.get(program, ("treble", "bass"))]


def clefs_for(measures: Sequence[Sequence[int]], choices: Sequence[Clef]) -> list[Clef]:
    """Return a clef for each measure, given its notes' places, that saves ledger lines.

    A part that lies far outside its instrument's clefs gets an ordinary one.
    """
    usual = len(choices)
    others = (Clef.named(name) for name in ("treble", "bass", "bass-8vb"))
    choices = [*choices, *(clef for clef in others if clef not in choices)]
    handicaps = [0.01 * at if at < usual else 1.5 + abs(c.octave) for at, c in enumerate(choices)]
    if usual > 2 or choices[0].sign == "C":
        handicaps[1:usual] = [0.6] * (usual - 1)
    costs, trail = list(handicaps), []
    for places in measures:
        best = min(range(len(choices)), key=costs.__getitem__)
        switched = costs[best] + _CHANGE + (not places)  # a clef comes with the notes it is for
        trail.append([at if cost <= switched else best for at, cost in enumerate(costs)])
        costs = [
            min(cost, switched) + _strain(places, clef, handicap)
            for cost, clef, handicap in zip(costs, choices, handicaps, strict=True)
        ]
    at, path = min(range(len(choices)), key=costs.__getitem__), []
    for came_from in reversed(trail):
        path.append(choices[at])
        at = came_from[at]
    return path[::-1]


def _strain(places: Sequence[int], clef: Clef, handicap: float) -> float:
    """Count ledger lines, each worse than the last, as if no measure had over six notes."""
    lines = [max(abs(place - clef.middle) - 4, 0) / 2 for place in places]
    total = sum(0.3 * count**2 + handicap for count in lines)
    return total * min(6 / len(places), 1) if places else 0
