"""Add clef changes to a plan, where its notes would need too many ledger lines."""

from bisect import bisect_right
from collections.abc import Callable, Mapping, Sequence

from ..notation.clef_choice import clefs_for, notes_too_far
from ..notation.clefs import TREBLE, Clef
from ..notation.staff_settings import PartSettings, Plan, Position, StaffChange

StepReader = Callable[[PartSettings], Sequence[Mapping[int, Sequence[int]]]]
"""Lists the diatonic steps of a part's notes in each measure, by their staff from 1."""


def with_fitting_clefs(
    plan: Plan, steps_of: StepReader, choices: Callable[[list[Clef]], Sequence[Clef]]
) -> Plan:
    """Choose a staff's clefs afresh, if others would save a note from a fourth ledger line.

    ``choices`` gives the clefs to pick from, the usual one first, from those that are planned.
    """
    positions, measures, chosen = [moment.at for moment in plan.part.moments], None, {}

    def index_at(at: Position) -> int:
        return bisect_right(positions, at) - 1

    for staff, changes in enumerate(zip(*plan.changes, strict=True)):
        planned = [each.new.clef for each in changes if each.new.clef.shows_pitch]
        if not planned or len(offered := choices(planned)) < 2:
            continue
        measures, moved, helps = measures or steps_of(plan.part), [], False
        for bar, staves in enumerate(measures):
            in_bar = changes[index_at((bar, 0)) : index_at((bar + 1, -1)) + 1]
            shift, clefs = in_bar[0].move.steps, [each.new.clef for each in in_bar]
            steps = staves.get(staff + 1, ()) if clefs[0].shows_pitch else ()
            moved.append([step + shift for step in steps])
            if not helps and (now := min(notes_too_far(moved[-1], clef) for clef in clefs)):
                helps = any(notes_too_far(moved[-1], clef) < now for clef in offered)
        if helps:
            chosen[staff] = clefs_for(moved, offered, strict=True)
    if not chosen:
        return plan
    added = {(b, 0) for own in chosen.values() for b in range(1, len(own)) if own[b] != own[b - 1]}
    moments, rows = plan.part.moments_with(added), []
    for at, *_ in moments:
        row = list(plan.changes[index_at(at)])
        for staff, clefs in chosen.items():
            row[staff] = _in_clef(row[staff], clefs[at[0]])
        rows.append(tuple(row))
    return plan._replace(part=plan.part._replace(moments=moments), changes=tuple(rows))


def _in_clef(change: StaffChange, clef: Clef) -> StaffChange:
    """Return a change with another new clef. A concert staff still records the player's."""
    new = change.new
    if not new.clef.shows_pitch:
        return change
    is_plain = new.part_to_sounding is None or new.player_clef == clef == TREBLE
    part_clef = None if is_plain else new.player_clef
    return change._replace(new=new._replace(clef=clef, part_clef=part_clef))
