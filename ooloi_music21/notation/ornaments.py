"""Ornaments: the note that carries one, the neighbours it plays, and the accidentals it owns."""

from collections.abc import Sequence
from typing import TypeVar

from .tones import Tone

_Mark = TypeVar("_Mark")

UPPER, LOWER = 1, -1
_TURNS = (
    *("turn", "delayed-turn", "inverted-turn", "delayed-inverted-turn"),
    *("vertical-turn", "inverted-vertical-turn", "haydn"),
)
NEIGHBOURS: dict[str, tuple[int, ...]] = {
    **dict.fromkeys(("trill-mark", "wavy-line", "shake", "inverted-mordent"), (UPPER,)),
    **dict.fromkeys(("mordent", "schleifer"), (LOWER,)),
    **dict.fromkeys(_TURNS, (UPPER, LOWER)),
}
"""The neighbours that each ornament plays, in steps from its note, by its MusicXML name."""


def ornamented_note(chord: Sequence[Tone], marked: Sequence[int] = ()) -> int | None:
    """Return the index of the chord's note that plays its ornament: the top note.

    ``marked`` has the indexes of the notes that an ornament is attached to. Programs attach a
    chord's ornament to any one of its notes. If several have one, each note plays its own, and
    the result is None.

    >>> chord = [Tone.named("A4"), Tone.named("E5")]
    >>> ornamented_note(chord, [0]), ornamented_note(chord, [0, 1])
    (1, None)
    """
    return None if len(marked) > 1 else max(range(len(chord)), key=lambda i: chord[i].cents)


def group_accidentals(
    marks: Sequence[tuple[str, _Mark]], beside: Sequence[_Mark] = ()
) -> tuple[list[tuple[_Mark, list[_Mark]]], list[_Mark]]:
    """Return a note's ornaments, each with its accidentals, and the accidentals left over.

    ``marks`` has the ornaments and their accidentals in order, each after its MusicXML name. An
    accidental belongs to the ornament before it. Some programs write it ``beside`` the ornaments
    instead; it then goes to the last ornament, if that has none. Any left over are an editor's
    accidentals for the note itself. A wavy line only extends a trill, unless it is alone.

    >>> group_accidentals([("wavy-line", "~"), ("trill-mark", "tr")], beside=["#"])
    ([('tr', ['#'])], [])
    """
    ornaments: list[tuple[_Mark, list[_Mark]]] = []
    loose = list(beside)
    only_lines = all(name == "wavy-line" or name not in NEIGHBOURS for name, _ in marks)
    for name, mark in marks:
        if name == "accidental-mark":
            (ornaments[-1][1] if ornaments else loose).append(mark)
        elif name in NEIGHBOURS and (name != "wavy-line" or (only_lines and not ornaments)):
            ornaments.append((mark, []))
    if ornaments and not ornaments[-1][1]:
        return [*ornaments[:-1], (ornaments[-1][0], loose)], []
    return ornaments, loose


def marked_neighbours(ornament: str, placements: Sequence[str | None]) -> list[int]:
    """Return the neighbour that each of an ornament's accidentals alters.

    A single accidental on a trill or mordent alters its only neighbour, wherever it is drawn.
    Otherwise one above alters the upper note and one below the lower. Without a placement, the
    upper comes first.

    >>> marked_neighbours("turn", [None, None]), marked_neighbours("mordent", ["above"])
    ([1, -1], [-1])
    """
    played = NEIGHBOURS.get(ornament, (UPPER,))
    if len(played) == len(placements) == 1:
        return [played[0]]
    placed = [{"above": UPPER, "below": LOWER}.get(placement or "") for placement in placements]
    free = [side for side in (*played, -played[0]) if side not in placed]
    return [side or (free.pop(0) if free else played[0]) for side in placed]
