"""Planning ``written``: from concert pitch, or another instrument's, to what a player reads."""

from collections.abc import Callable, Container, Mapping
from functools import partial
from typing import TYPE_CHECKING

from ..errors import OoloiError, warn
from ..notation.clef_choice import written_clef
from ..notation.clefs import Clef
from ..notation.keyless import with_keyless_brass
from ..notation.part_instruments import identify, name_for
from ..notation.part_selection import is_made_up
from ..notation.staff_settings import PartSettings, Plan, Position, StaffChange, StaffSetting
from ..pitch.intervals import Interval
from .plan import MOST_ACCIDENTALS, limit_accidentals, plan_changes, same_sound

if TYPE_CHECKING:
    from ..instruments.instrument import Instrument
    from ..instruments.recognition import Recognition

_TUNE_NAMES = ("lead", "lead sheet", "melody", "tune")  # they do not say who plays


def plan_written(
    parts: list[PartSettings],
    assigned: Mapping[int, "Instrument"],
    location: str,
    keys: str | None,
    wanted: Container[int] | None = None,
    is_sung: Callable[[PartSettings], bool] = lambda _: False,
) -> list[Plan]:
    """Plan each part for the user's instrument, or else its stated transposition, or its name."""
    # A file that states one real transposition would have stated the others too.
    use_names = all(s.transposition.is_octaves for part in parts for s in part.settings())
    if assigned:
        parts = with_keyless_brass(parts, {at: each.sound or "" for at, each in assigned.items()})
    plans, unknown, as_stated = [], [], partial(_as_stated, keys)
    for index, part in enumerate(parts):
        if wanted is not None and index not in wanted:
            continue
        by_name = use_names and part.pitched and not part.states_transposition
        if index in assigned:
            plans.append(_for_instrument(part, assigned[index], keys))
        elif by_name and (found := identify(part)):
            plans.append(_by_name(part, found, keys))
        else:
            plans.append(Plan(part, plan_changes(part, as_stated), reversible=True))
            if by_name and not (is_made_up(part.name) or is_sung(part)):
                unknown.append(f'"{part.label}"')
    if unknown:
        warn(
            f"{location}: no instrument is known by the name {', '.join(dict.fromkeys(unknown))}, "
            "so it was left as it is. If it transposes, add --instrument PART=ID."
        )
    return [plan._replace(respell_chords=keys != "exact") for plan in plans]


def _written(
    old: StaffSetting, interval: Interval, clef: Clef, keys: str | None, most: int
) -> StaffChange:
    """Write a staff an interval above its sound. ``most`` limits its key, unless ``keys`` does."""
    move = old.to_sounding.plus(interval)
    if keys not in ("exact", "keep") and (move.fifths or keys or most < 7):
        move = limit_accidentals(old.key, move, MOST_ACCIDENTALS.get(keys or "", most))
    new = same_sound(old, move)._replace(clef=clef, part_to_sounding=None, part_clef=None)
    if interval.is_octaves:
        new = new._replace(to_sounding=interval.inverse())
    return StaffChange(old, new._replace(key=old.key) if keys == "keep" else new, move)


def _as_stated(keys: str | None, old: StaffSetting, _staff: int, _at: Position) -> StaffChange:
    return _written(old, old.transposition.inverse(), old.player_clef, keys, 7)


def _by_name(part: PartSettings, found: "Recognition", keys: str | None) -> Plan:
    plan = _for_instrument(part, found.instrument, keys, by_name=True)
    if not plan.changes_nothing or (found.assumed and found.instrument.written_interval().fifths):
        how = "the usual instrument of that name" if found.assumed else "from its name"
        warn(
            f"{part.location}: assumed to be at concert pitch and for {found.instrument.name} "
            f"({found.instrument.id}), {how}. If that is wrong, use --instrument."
        )
    return plan._replace(instrument=None) if plan.changes_nothing else plan


def _for_instrument(
    part: PartSettings, instrument: "Instrument", keys: str | None, by_name: bool = False
) -> Plan:
    found = None if by_name else identify(part)
    previous = found.instrument if found and found.instrument.id != instrument.id else instrument
    is_new = previous is not instrument
    is_same = by_name or (found is not None and not is_new)  # neither, if the part's is unknown
    unpitched = instrument.written_clefs[:1] == ("percussion",)
    if not by_name and unpitched == part.pitched:
        raise OoloiError(
            f"{part.location}: {instrument.id} is {'un' * unpitched}pitched and this part is not, "
            "so one cannot be written for the other. Choose another instrument."
        )

    def rule(old: StaffSetting, staff: int, at: Position) -> StaffChange:
        if is_same and old.part_to_sounding is None and _octave_is_shown(old, instrument):
            return _as_stated(keys, old, staff, at)
        opening = part.moments[0].staves[staff].player_clef
        clef = written_clef(old.player_clef, opening, staff, instrument, previous)
        interval = instrument.written_interval(clef.sign)
        return _written(old, interval, clef, keys, 7 if interval.is_octaves else 6)

    is_tune = instrument.sound is not None and part.name.casefold() in _TUNE_NAMES
    is_named = is_new or (not by_name and (is_tune or is_made_up(part.name)))
    name = name_for(part.name, instrument) if is_named else None
    return Plan(part, plan_changes(part, rule), instrument, name, reversible=True)


def _octave_is_shown(old: StaffSetting, instrument: "Instrument") -> bool:
    """Tell whether an instrument transposes only by octaves, and the staff already shows that.

    It may do so by its transposition, by an octave clef, or by frets.
    """
    interval = instrument.written_interval(old.clef.sign)
    left = old.to_sounding.plus(interval)
    shown = left.is_octaves and left.steps in (0, -7 * old.clef.octave)
    return interval.is_octaves and (shown or old.clef.sign == "TAB")
