"""Which way stems point, where one voice has the staff to itself."""

from collections.abc import Container, Sequence
from typing import TypeVar

from .apply import WrittenNote

_Head = TypeVar("_Head", bound=WrittenNote)


def restem(stem: str, old: Sequence[int], new: Sequence[int]) -> str:
    """Return the direction of a note, chord or beamed group after a move.

    ``old`` and ``new`` are its notes' steps above the middle line. A stem that clearly defied
    the convention was turned on purpose, to mark a player or a hand, and stays.

    >>> restem("up", [-2], [1]), restem("up", [3], [5])
    ('down', 'up')
    """
    way = 1 if stem == "down" else -1
    was, now = max(old) + min(old), max(new) + min(new)
    if was == now or (was * way < 0 and sum(old) * way < 0):
        return stem
    # The note farthest from the middle decides; then the majority; then down.
    return "down" if (now or sum(new)) >= 0 else "up"


def turned_stems(heads: Sequence[_Head], shared: Container[int]) -> list[_Head]:
    """Return those of a bar's heads, given voice by voice, whose stems now point the other way.

    On the ``shared`` staves, stems tell voices apart and stay.
    """
    turned: list[_Head] = []
    group: list[_Head] = []
    beamed = False
    for head in heads:
        if head.grace:
            continue  # grace notes point up wherever they lie
        if not head.chord:
            if group and (not beamed or head.beam in (None, "begin")):
                if not beamed and _turns(group, shared):
                    turned += group
                group = []
            beamed = head.beam in ("begin", "continue")
        group.append(head)
    # A beam that is still open runs on over the barline, and is left whole.
    return turned + group if group and not beamed and _turns(group, shared) else turned


def _turns(group: Sequence[WrittenNote], shared: Container[int]) -> bool:
    first = group[0]
    stem = first.stem
    if stem not in ("up", "down") or first.beam in ("continue", "end") or first.staff in shared:
        return False
    if len(group) == 1 and first.middles is not None:
        was = first.tone.diatonic_step + first.ottava - first.middles[0]
        now = first.new_tone.diatonic_step + first.ottava - first.middles[1]
        # Most notes stay on their side of the middle line, which needs no more thought.
        return was * now <= 0 and restem(stem, [was], [now]) != stem
    old, new = [], []
    for head in group:
        middles = head.middles
        if middles is None or head.staff != first.staff or head.stem not in (stem, None):
            return False  # no pitched clef, across staves, or kneed
        old.append(head.tone.diatonic_step + head.ottava - middles[0])
        new.append(head.new_tone.diatonic_step + head.ottava - middles[1])
    return restem(stem, old, new) != stem
