"""Turning stems after a transposition, where a staff has only one voice."""

from collections.abc import Iterable, Sequence
from typing import TypeVar

from .apply import WrittenNote

_Note = TypeVar("_Note", bound=WrittenNote)


def stem_after(stem: str, old: Sequence[int], new: Sequence[int]) -> str:
    """Return the stem direction of a note, chord or beamed group after a move.

    ``old`` and ``new`` are its notes' steps above the middle line. A stem that clearly broke
    the convention was turned on purpose, to mark a player or a hand, and stays.

    >>> stem_after("up", [-2], [1]), stem_after("up", [3], [5])
    ('down', 'up')
    """
    side = 1 if stem == "down" else -1
    was, now = max(old) + min(old), max(new) + min(new)
    if was == now or (was * side < 0 and sum(old) * side < 0):
        return stem
    # The note farthest from the middle line decides, then the majority. A tie goes down.
    return "down" if (now or sum(new)) >= 0 else "up"


def stems_to_turn(notes: Sequence[_Note], voices: Iterable[tuple[int, int]] = ()) -> list[_Note]:
    """Return the notes of a measure, given voice by voice, whose stems must be turned.

    ``voices`` gives the staff and voice of each visible note and rest. Where voices share a
    staff, the stems tell them apart and stay.
    """
    for note in notes:  # a shortcut: in most measures, every stem suits its own note
        is_low = note.middles and note.new_tone.diatonic_step + note.ottava < note.middles[1]
        if note.stem != ("up" if is_low else "down"):
            break
    else:
        return []
    first_voice: dict[int, int] = {}
    shared = {staff for staff, voice in voices if first_voice.setdefault(staff, voice) != voice}
    turned: list[_Note] = []
    group: list[_Note] = []  # a note, a chord or a beamed group
    beam_is_open = False
    for note in notes:
        if note.grace:
            continue  # grace notes point up wherever they lie
        if not note.chord:
            if not beam_is_open or note.beam in (None, "begin"):
                if group and not beam_is_open and group[0].staff not in shared and _turns(group):
                    turned += group
                group = []
            beam_is_open = note.beam in ("begin", "continue")
        group.append(note)
    # A beam that is still open crosses the barline, and is not turned.
    if group and not beam_is_open and group[0].staff not in shared and _turns(group):
        turned += group
    return turned


def _turns(group: Sequence[WrittenNote]) -> bool:
    first = group[0]
    if first.stem not in ("up", "down") or first.beam in ("continue", "end"):
        return False
    old, new = [], []
    for note in group:
        if note.middles is None or note.staff != first.staff or note.stem not in (first.stem, None):
            return False  # there is no pitched clef, or the beam crosses staves or is kneed
        old.append(note.tone.diatonic_step + note.ottava - note.middles[0])
        new.append(note.new_tone.diatonic_step + note.ottava - note.middles[1])
    return stem_after(first.stem, old, new) != first.stem
