"""Planning ``transpose``: choosing the interval, and each staff's new key and transposition."""

from functools import partial

from ..errors import tell
from ..notation.concert_key import opening_key_staff, staves_showing_key
from ..notation.keys import Key, move_key, respelling, tonic_name
from ..notation.staff_settings import PartSettings, Plan, Position, StaffChange, StaffSetting
from ..pitch.intervals import Interval, usual_interval
from ..pitch.transposer import Transposer
from .plan import MOST_ACCIDENTALS, limit_accidentals, plan_changes, score_spelling


def plan_transposition(parts: list[PartSettings], interval: Interval, keys: str) -> list[Plan]:
    """Plan to move the parts by an interval. ``keys`` is playable, simplest, exact or keep."""
    most = MOST_ACCIDENTALS.get(keys)

    def rule(old: StaffSetting, _: int, at: Position) -> StaffChange:
        if keys == "keep":
            return StaffChange(old, old if old.key.keyless else old.as_stated(), interval)
        if most is None or not old.key.traditional:
            return StaffChange(old, old._replace(key=move_key(old.key, interval)), interval)
        move, to_sounding = limit_accidentals(old.key, interval, most), old.to_sounding
        if not to_sounding.is_octaves:
            others = score_spelling(old.concert_fifths or 0, parts, at)
            move, to_sounding = _match_concert_key(old, interval, move, most, others)
        new = old._replace(key=move_key(old.key, move), to_sounding=to_sounding)
        return StaffChange(old, _with_playable_part(new) if move.fifths else new, move)

    exact = keys == "exact"
    chords = interval
    if most and (staff := opening_key_staff(parts)):
        chords = limit_accidentals(Key(staff.concert_fifths), interval, most)
    planned = partial(Plan, reversible=exact, respell_chords=not exact, over_drums=chords)
    return [planned(part, plan_changes(part, rule)) for part in parts]


def suggest_simplest(plans: list[Plan], location: str) -> None:
    """Say so where a move has led to seven sharps or flats, since five would do."""
    changes = (change for plan in plans for row in plan.changes for change in row)
    found = {change.new.key.fifths for change in changes if change.move.fifths}
    for fifths, easier, old, new in ((7, -5, "sharps", "flats"), (-7, 5, "flats", "sharps")):
        if fifths in found:
            tell(
                f"{location}: it now has a key of seven {old}. --keys simplest gives five {new}: "
                f"{tonic_name(easier)} major or {tonic_name(easier + 3)} minor."
            )


def _match_concert_key(
    old: StaffSetting, interval: Interval, move: Interval, most: int, others: int | None
) -> tuple[Interval, Interval]:
    """Return the move and transposition that keep a transposing part in the score's concert key.

    ``move`` is ``interval`` as respelt for this staff alone. ``others`` is the old concert key as
    the untransposed staves spell it.
    """
    written, own = old.key.fifths or 0, old.concert_fifths or 0
    concert = (own if others is None else others) + interval.fifths
    letters = respelling(concert, most)
    if move.steps - interval.steps == letters or (move == interval and others is None):
        return move, old.to_sounding
    others_move = interval.respelt(letters)
    if move == interval and abs(written + others_move.fifths) <= abs(written + move.fifths):
        return others_move, old.to_sounding
    wanted = concert - 12 * letters
    return move, old.to_sounding.respelt((own + move.fifths - wanted) // 12)


def _with_playable_part(new: StaffSetting) -> StaffSetting:
    """In a concert score, respell the transposition so that the player's key stays playable."""
    if new.part_to_sounding is None or new.part_to_sounding.is_octaves:
        return new
    plain = new.part_to_sounding.respelt(respelling(new.part_to_sounding.fifths, 6))
    return new._replace(part_to_sounding=limit_accidentals(new.key, plain.inverse(), 6).inverse())


def interval_for(transposer: Transposer, parts: list[PartSettings]) -> Interval:
    """Return a transposer's interval; for semitones, the one that gives the simplest keys."""
    if transposer.steps is not None:
        return Interval(transposer.steps, transposer.semitones, transposer.cents)
    usual = usual_interval(transposer.semitones, transposer.cents)
    if transposer.semitones % 12 == 0:
        return usual
    staff = opening_key_staff(parts)
    opening = (staff.key.fifths or 0) if staff else 0
    pitched = (setting for part in parts for setting in part.settings() if part.is_pitched(setting))
    keys = {opening, *(setting.key.fifths or 0 for setting in staves_showing_key(pitched))}

    def cost(interval: Interval) -> tuple[int, int]:
        return abs(opening + interval.fifths), sum(abs(key + interval.fifths) for key in keys)

    return min((usual.respelt(letters) for letters in (0, 1, -1)), key=cost)
