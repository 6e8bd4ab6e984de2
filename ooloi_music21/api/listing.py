"""Listing notes, and checking them against their instruments' ranges."""

from typing import Any

from ..notation.listing import ListedNote
from ..notation.outline import Outline, Setting
from ..notation.players import Assignments, assign, read_assignments
from ..notation.ranges import Compass, OutOfRange, compass
from ..pitch.errors import OoloiError, gather_warnings, warn
from .kinds import Music, kind_of
from .scores import open_score


def pitches(music: Music) -> list[str]:
    """Return the pitch strings as notated: part by part, a chord's in its own order."""
    if kind_of(music) == "midi":
        return [note.pitch for note in listed_notes(music)]
    with gather_warnings():  # what was assumed about the sound does not touch the page
        score = open_score(music)
    return [placed.pitch for placed in score.tones()]


def listed_notes(music: Any, spelt: bool = False) -> list[ListedNote]:
    """With ``spelt``, a MIDI file's notes are spelt for its key, as a tuning needs them."""
    if kind_of(music) == "midi":
        from ..adapters.midi import notes

        return notes.listed_notes(music, spelt=spelt)
    return [placed.listed() for placed in open_score(music).tones()]


def check(
    music: Music, *, amateur: bool = False, instrument: Assignments | None = None
) -> list[OutOfRange]:
    """Return the notes that lie outside their instrument's professional or amateur range.

    ``instrument`` names the instrument to check a part's sound against, as in ``to_written``.
    """
    assigned = read_assignments(instrument)
    if kind_of(music) == "midi":
        raise OoloiError(
            f"{getattr(music, 'filename', None) or 'The MIDI file'}: ranges are checked on a "
            "score. Turn it into one with notate first."
        )
    score = open_score(music)
    given = assign(assigned, score.outlines, score.name)
    players = {id(score.outlines[index]): player for index, player in given.items()}
    known: dict[tuple[int, int, Setting], Compass | None] = {}
    unknown: dict[str, None] = {}

    def compass_of(outline: Outline, staff: int, setting: Setting) -> Compass | None:
        if outline.is_percussion(staff, setting):
            return None
        found = compass(outline, setting, players.get(id(outline)), amateur)
        if found is None:
            unknown[f'"{outline.name or outline.id}"'] = None
        return found

    strays = []
    for placed in score.tones():
        spot = (id(placed.outline), placed.staff_index, placed.setting)
        if spot not in known:
            known[spot] = compass_of(placed.outline, *spot[1:])
        limits = known[spot]
        if limits is not None and not limits.holds(placed.tone.height):
            part, measure, _, pitch, sounding = placed.listed()
            low, high = limits.low.name, limits.high.name
            strays.append(OutOfRange(part, measure, pitch, sounding, limits.instrument, low, high))
    if unknown:
        warn(
            f"{score.name}: no range is known for {', '.join(unknown)}, so it was not checked. "
            "Add --instrument PART=ID."
        )
    return strays
