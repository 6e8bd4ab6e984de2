"""The walk over a part's moments that every kind of plan shares."""

from collections.abc import Callable

from ..notation.keys import Key, move_key, respelling
from ..notation.staff_settings import (
    PartSettings,
    Position,
    StaffChange,
    StaffSetting,
    percussion_step,
)
from ..pitch.intervals import Interval

Rule = Callable[[StaffSetting, int, Position], StaffChange]


def plan_steps(outline: PartSettings, rule: Rule) -> tuple[tuple[StaffChange, ...], ...]:
    """Apply a rule to each pitched staff (numbered from 0) wherever its setting changes."""
    rows: list[tuple[StaffChange, ...]] = []
    since = [outline.moments[0].at] * len(outline.moments[0].staves)
    for moment in outline.moments:
        row = []
        for staff, setting in enumerate(moment.staves):
            before = rows[-1][staff] if rows else None
            # A clef alone is no occasion to respell, so judge from where the key began.
            if before and (before.old.key, before.old.transposition) != (
                setting.key,
                setting.transposition,
            ):
                since[staff] = moment.at
            if outline.is_percussion(staff, setting):
                row.append(percussion_step(setting, before))
            elif before and before.old == setting:
                row.append(before)
            else:
                row.append(rule(setting, staff, since[staff]))
        rows.append(tuple(row))
    return tuple(rows)


def within(key: Key, move: Interval, most: int) -> Interval:
    """Respell a move where it would take a key past ``most`` accidentals."""
    if key.fifths is None or key.keyless:
        return move
    return move.respelt(respelling(key.fifths + move.fifths, most))


def same_sound(setting: StaffSetting, move: Interval) -> StaffSetting:
    """Return a staff's setting once its notes have moved on the page but not in sound."""
    return setting._replace(
        key=move_key(setting.key, move), to_sounding=setting.to_sounding.plus(move.inverse())
    )
