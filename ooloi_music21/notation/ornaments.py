"""Which neighbours an ornament plays, and which of them its accidentals belong to."""

from collections.abc import Sequence

UPPER, LOWER = 1, -1

NEIGHBOURS: dict[str, tuple[int, ...]] = {
    "trill-mark": (UPPER,),
    "wavy-line": (UPPER,),
    "shake": (UPPER,),
    "inverted-mordent": (UPPER,),
    "mordent": (LOWER,),
    "schleifer": (LOWER,),
    **dict.fromkeys(
        (
            "turn",
            "delayed-turn",
            "inverted-turn",
            "delayed-inverted-turn",
            "vertical-turn",
            "inverted-vertical-turn",
            "haydn",
        ),
        (UPPER, LOWER),
    ),
}
"""The letter steps from the main note that each ornament visits, by its MusicXML name."""


def marked_neighbours(ornament: str, placements: Sequence[str | None]) -> list[int]:
    """Return the neighbour that each of an ornament's accidentals alters.

    A lone sign on a trill or mordent alters its only neighbour, wherever it is drawn. Otherwise
    a sign above alters the upper note and one below the lower; unplaced, the upper comes first.

    >>> marked_neighbours("turn", [None, None]), marked_neighbours("mordent", ["above"])
    ([1, -1], [-1])
    """
    visited = NEIGHBOURS.get(ornament, (UPPER,))
    if len(visited) == len(placements) == 1:
        return [visited[0]]
    placed = [{"above": UPPER, "below": LOWER}.get(placement or "") for placement in placements]
    free = [way for way in (*visited, -visited[0]) if way not in placed]
    return [way or (free.pop(0) if free else visited[0]) for way in placed]
