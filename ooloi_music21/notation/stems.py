"""Which way stems point, where one voice has the staff to itself."""

from collections.abc import Sequence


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
