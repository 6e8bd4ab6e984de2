"""Planning the way from written to concert pitch."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from ..errors import warn
from ..notation.clefs import Clef
from ..notation.keys import Key
from ..notation.part_instruments import identify
from ..notation.staff_settings import (
    PartSettings,
    Plan,
    Position,
    StaffChange,
    StaffSetting,
    concert_keys,
    spelt_by_others,
)
from ..pitch.intervals import UNISON, Interval
from .plan import plan_steps, same_sound, within

if TYPE_CHECKING:
    from ..instruments.instrument import Instrument

_BASS = Clef("F", 4)
_NATURAL_BRASS = ("brass.french-horn", "brass.natural-horn", "brass.trumpet", "brass.cornet")


def plan_concert(
    outlines: list[PartSettings],
    assigned: Mapping[int, "Instrument"],
    marked: bool,
    whole: bool = False,
) -> tuple[list[Plan], bool]:
    """Return the plans, and whether the result may be marked as a concert score.

    ``marked`` says that the music is marked so already. ``whole`` is for a format with one flag
    to a part: a part that has any other transposition gives up its octave ones too, and since
    such a flag is set by default, an instrument from the user outranks it.
    """
    told = [
        _as_told(outline, assigned[index], marked, whole) if index in assigned else outline
        for index, outline in enumerate(outlines)
    ]
    if not whole:  # such a format cannot say that a staff is keyless
        told = [_natural_brass(outline, told) for outline in told]
    plans = [
        _plan(outline, told[index], told, assigned.get(index), whole)
        for index, outline in enumerate(outlines)
    ]
    doubtful = [not marked and _warn_of_name(outline) for outline in told]
    has_parts = any(
        step.new.part_to_sounding for plan in plans for row in plan.steps for step in row
    )
    return plans, has_parts or not any(doubtful)


def _as_told(
    outline: PartSettings, instrument: "Instrument", marked: bool, whole: bool
) -> PartSettings:
    """Return a part's outline with the user's word in place of the file's record."""
    at_concert = any(setting.part_to_sounding is not None for setting in outline.settings()) or (
        marked and all(setting.to_sounding.is_octaves for setting in outline.settings())
    )
    if at_concert and whole:
        at_concert = False
        warn(f"{outline.location}: it is marked as sounding, but was taken as for {instrument.id}.")
    elif at_concert:
        warn(
            f"{outline.location}: it is marked as being at concert pitch already, so its notes "
            f"stay. Its written part will be for {instrument.id}."
        )

    def told(setting: StaffSetting) -> StaffSetting:
        record = instrument.written_interval(setting.clef.sign).inverse()
        if not at_concert:
            return setting._replace(to_sounding=record, part_to_sounding=None, part_clef=None)
        if not record.is_octaves:
            record = within(setting.key, record.inverse(), 6).inverse()
        clef = Clef.named(instrument.written_clefs[0]) if instrument.written_clefs else None
        changes_clef = instrument.written_clefs != instrument.concert_clefs
        return setting._replace(part_to_sounding=record, part_clef=clef if changes_clef else None)

    moments = (m._replace(staves=tuple(map(told, m.staves))) for m in outline.moments)
    return outline._replace(moments=tuple(moments), recorded=True)


def _natural_brass(outline: PartSettings, score: list[PartSettings]) -> PartSettings:
    """Mark as keyless a horn or trumpet that goes without the signature that the others have.

    Its blank signature is a custom and no key, so moving it would give one that nobody else has.
    """
    settings = list(outline.settings())
    if any(s.key.fifths != 0 for s in settings) or all(s.to_sounding.is_octaves for s in settings):
        return outline
    changes = sorted({moment.at for each in score for moment in each.moments})
    others = [(at, concert_keys(score, at, untransposed=True)) for at in changes]
    strays = any(
        any(keys) and all((key - setting.to_sounding.fifths) % 12 for key in keys if key)
        for at, keys in others
        for setting in outline.at(at)
    )
    found = identify(outline) if strays else None
    if found is None or not (found.instrument.sound or "").startswith(_NATURAL_BRASS):
        return outline
    moments = (
        moment._replace(staves=tuple(s._replace(key=Key(0, "none")) for s in moment.staves))
        for moment in outline.moments
    )
    return outline._replace(moments=tuple(moments))


def _plan(
    outline: PartSettings,
    told: PartSettings,
    score: list[PartSettings],
    instrument: "Instrument | None",
    whole: bool,
) -> Plan:
    transposes = not all(setting.to_sounding.is_octaves for setting in told.settings())
    has_part = transposes or any(setting.part_to_sounding for setting in told.settings())

    def rule(old: StaffSetting, staff: int, at: Position) -> StaffChange:
        if old.to_sounding.is_octaves and not (whole and transposes):
            # Stated even so, or an earlier instrument's record would stay in force.
            return StaffChange(
                old, old._replace(part_to_sounding=old.transposition) if has_part else old, UNISON
            )
        move = _in_the_key_of_the_others(old, score, at)
        clef = _concert_clef(old, staff, told, instrument)
        new = same_sound(old, move)._replace(
            clef=clef,
            to_sounding=UNISON,
            part_to_sounding=move,
            part_clef=None if clef == old.clef else old.clef,
        )
        return StaffChange(old, new, move)

    steps = tuple(
        tuple(step._replace(old=old) for step, old in zip(row, moment.staves, strict=True))
        for row, moment in zip(plan_steps(told, rule), outline.moments, strict=True)
    )
    return Plan(outline, steps, reversible=True)


def _in_the_key_of_the_others(
    old: StaffSetting, score: list[PartSettings], at: Position
) -> Interval:
    own = old.concert_fifths
    if own is None or old.to_sounding.is_octaves:
        return old.to_sounding
    wanted = spelt_by_others(own, score, at)
    if wanted is None:  # every part in this key transposes, so they agree on the simplest
        alike = [k for k in concert_keys(score, at, untransposed=False) if (k - own) % 12 == 0]
        wanted = min([*alike, own], key=abs)
    move = old.to_sounding.respelt((own - wanted) // 12)
    return move if abs(wanted) <= 7 or spelt_by_others(own, score, at) else within(old.key, move, 7)


def _concert_clef(
    old: StaffSetting, staff: int, outline: PartSettings, instrument: "Instrument | None"
) -> Clef:
    if abs(old.to_sounding.total_cents) < 1200 or old.to_sounding.is_octaves:
        return old.clef
    if instrument is None and (found := identify(outline, old)):
        instrument = found.instrument
    if instrument is not None:
        pairs = list(zip(instrument.written_clefs, instrument.concert_clefs, strict=False))
        for written, concert in pairs[staff : staff + 1]:
            if Clef.named(written) == old.clef and written != concert:
                return Clef.named(concert)
    return _BASS if old.clef == Clef() and old.to_sounding.total_cents < 0 else old.clef


def usual_part_clef(clef: Clef, part_to_sounding: Interval) -> Clef | None:
    """Return the player's clef for a concert staff, in a format that cannot record it."""
    low = part_to_sounding.total_cents < -1200 and not part_to_sounding.is_octaves
    return Clef() if low and clef.shows_pitch and clef != Clef() else None


def _warn_of_name(outline: PartSettings) -> bool:
    """Warn where a part has no record, yet is named for a transposing instrument."""
    found = None if outline.recorded or not outline.pitched else identify(outline)
    clef = outline.moments[0].staves[0].clef
    if found is None or found.instrument.written_interval(clef.sign).is_octaves:
        return False
    warn(
        f"{outline.location}: the music records no transposition for it, so it was left as it is. "
        f"If it is written for {found.instrument.name}, add "
        f'--instrument "{outline.name or outline.id}={found.instrument.id}".'
    )
    return True
