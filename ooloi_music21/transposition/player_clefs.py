"""The players' clefs, where a concert score gives only its own.

MusicXML says that a part keeps the score's clef unless ``<part-clef>`` gives another. But MuseScore
never writes that, and music21 has no place for it.
"""

from typing import TYPE_CHECKING

from ..notation.clef_choice import clefs_read_by, notes_too_far
from ..notation.clefs import BASS, TREBLE, Clef
from ..notation.part_instruments import identify
from ..notation.staff_settings import Plan, StaffChange
from .clef_changes import with_fitting_clefs

if TYPE_CHECKING:
    from ..instruments.instrument import Instrument
    from .score_adapter import ScoreAdapter

_BASS_CLEF_TRADITIONS = ("brass.", "wind.reed.clarinet")  # some transposed parts are printed so
_EASY = 9  # steps from the middle line: just beyond the second ledger line


def with_player_clefs(plan: Plan, score: "ScoreAdapter") -> Plan:
    """Give a plan for written pitch the clefs that its player reads, if the score names none."""
    part = plan.part
    changes = {each.old: each for row in plan.changes for each in row if _keeps_clef(each)}
    if not changes or plan.new_name or any(each.part_clef for each in part.settings()):
        return plan
    if plan.instrument and plan.instrument.bass_clef_sounding_to_written:
        return plan  # in old notation, the clef has decided the octave
    strict = part.omits_part_clefs and not any(
        each.part_clef for other in score.parts for each in other.settings()
    )
    kept, usual, player = {}, {}, plan.instrument
    for old, change in changes.items():
        player = plan.instrument or ((found := identify(part, old)) and found.instrument) or None
        kept[old], usual[old] = _choices(change, player, strict)
    if kept != usual:  # the notes decide
        worse = sum(
            notes_too_far([note.tone.moved(changes[old].move).diatonic_step], clef, _EASY) * sign
            for note in score.tones(part)
            if (old := note.setting) in changes
            for clef, sign in ((kept[old], 1), (usual[old], -1))
        )
        opening = kept.get(plan.changes[0][0].old)  # unlike a passage's, it needs a reason
        if worse > 0 or (worse == 0 and strict and opening and not opening.octave):
            kept = usual
    plan = plan.with_changes(
        lambda c: c._replace(new=c.new._replace(clef=kept.get(c.old, c.new.clef)))
    )
    is_as_printed = all(kept[old] == old.clef and c.move.fifths for old, c in changes.items())
    if player is None or is_as_printed or len(plan.changes[0]) > 1:
        return plan
    return with_fitting_clefs(plan, score.steps, lambda was: clefs_read_by(player, was[0]))


def _keeps_clef(change: StaffChange) -> bool:
    """Tell whether notes leave concert pitch under a clef that may not be their player's."""
    old, new, move, _ = change
    return old.to_sounding.is_octaves and any(move) and new.clef.shows_pitch and new.clef != TREBLE


def _choices(change: StaffChange, player: "Instrument | None", strict: bool) -> tuple[Clef, Clef]:
    """Return the clef nearest the score's that the player can read, and the player's usual one."""
    clef, move = change.new.clef, change.move
    if abs(move.steps) >= 7 and change.old.part_to_sounding is not None:
        clef = clef._replace(octave=0)  # the transposition now gives the octave
    if player is None:
        is_low = strict and move.fifths and move.steps > 7
        return TREBLE if is_low else clef, TREBLE if move.fifths else clef
    if player.written_clefs != ("treble",):
        return clef, clef
    by_tradition = clef == BASS and (player.sound or "").startswith(_BASS_CLEF_TRADITIONS)
    is_read = clef.octave or clef in clefs_read_by(player, TREBLE) or (by_tradition and not strict)
    return clef if is_read else TREBLE, TREBLE
