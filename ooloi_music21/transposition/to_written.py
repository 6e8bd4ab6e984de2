"""Planning the way to written pitch, from concert pitch or from another instrument's."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from ..errors import OoloiError, warn
from ..notation.clef_choice import written_clef
from ..notation.part_instruments import identify, renamed
from ..notation.staff_settings import (
    PartSettings,
    Plan,
    Position,
    StaffChange,
    StaffSetting,
    staying,
)
from .plan import plan_steps, same_sound, within

if TYPE_CHECKING:
    from ..instruments.instrument import Instrument


def plan_written(
    outlines: list[PartSettings], assigned: Mapping[int, "Instrument"], place: str
) -> list[Plan]:
    # One real transposition shows that the writer recorded them, so the others have none.
    by_name = all(s.transposition.is_octaves for outline in outlines for s in outline.settings())
    plans, unknown = [], []
    for index, outline in enumerate(outlines):
        if index in assigned:
            plans.append(_for_instrument(outline, assigned[index]))
        elif outline.recorded or not by_name or not outline.pitched:
            plans.append(Plan(outline, plan_steps(outline, _as_recorded), reversible=True))
        elif plan := _by_name(outline):
            plans.append(plan)
        else:
            unknown.append(f'"{outline.name or outline.id}"')
    if unknown:
        warn(
            f"{place}: no instrument is known by the name {', '.join(dict.fromkeys(unknown))}, so "
            "it was left as it is. If it transposes, add --instrument PART=ID."
        )
    return plans


def _as_recorded(old: StaffSetting, _: int, at: Position) -> StaffChange:
    move = old.to_sounding.plus(old.transposition.inverse())
    if move.fifths:
        move = within(old.key, move, 7)  # no signature holds more
    new = same_sound(old, move)
    clef = old.part_clef or old.clef
    return StaffChange(old, new._replace(clef=clef, part_to_sounding=None, part_clef=None), move)


def _by_name(outline: PartSettings) -> Plan | None:
    found = identify(outline)
    if found is None:
        return None
    plan = _for_instrument(outline, found.instrument, by_name=True)
    if not plan.idle or (found.assumed and found.instrument.written_interval().fifths):
        how = "the usual instrument of that name" if found.assumed else "from its name"
        warn(
            f"{outline.location}: assumed to be at concert pitch and for {found.instrument.name} "
            f"({found.instrument.id}), {how}. Use --instrument to say otherwise."
        )
    return plan


def _for_instrument(outline: PartSettings, instrument: "Instrument", by_name: bool = False) -> Plan:
    found = None if by_name else identify(outline)
    own = found.instrument if found else None
    another = own is not None and own.id != instrument.id
    drum = instrument.written_clefs[:1] == ("percussion",)
    if not by_name and drum == outline.pitched:
        raise OoloiError(
            f"{outline.location}: {instrument.id} is {'un' * drum}pitched and this part is not, so "
            "one cannot be written for the other. Choose another instrument."
        )

    def rule(old: StaffSetting, staff: int, _: Position) -> StaffChange:
        stays = not another and old.part_to_sounding is None and (by_name or own is not None)
        if stays and _shown_already(old, instrument):
            return staying(old)
        opening = outline.moments[0].staves[staff]
        clefs = old.part_clef or old.clef, opening.part_clef or opening.clef
        clef = written_clef(*clefs, staff, instrument, own if another else instrument)
        interval = instrument.written_interval(clef.sign)
        move = old.to_sounding.plus(interval)
        if move.fifths or not interval.is_octaves:
            move = within(old.key, move, 7 if interval.is_octaves else 6)
        new = same_sound(old, move)._replace(clef=clef, part_to_sounding=None, part_clef=None)
        if interval.is_octaves:
            new = new._replace(to_sounding=interval.inverse())
        return StaffChange(old, new, move)

    name = renamed(outline.name, instrument.name) if another else None
    return Plan(outline, plan_steps(outline, rule), instrument, name, reversible=True)


def _shown_already(old: StaffSetting, instrument: "Instrument") -> bool:
    """Tell whether a staff needs nothing: its record, or its octave clef, is the instrument's."""
    interval = instrument.written_interval(old.clef.sign)
    if not interval.is_octaves:
        return False
    if old.clef.sign == "TAB":
        return True  # frets say which octave sounds
    return (
        old.to_sounding.plus(interval).steps in (0, -7 * old.clef.octave)
        and old.to_sounding.is_octaves
    )
