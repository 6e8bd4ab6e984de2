"""Planning a transposition: the interval, and each staff's keys and records after it."""

import re
from collections import Counter

from ..errors import OoloiError, quote, warn
from ..notation.keys import Key, move_key, respelling
from ..notation.staff_settings import (
    PartSettings,
    Plan,
    Position,
    StaffChange,
    StaffSetting,
    spelt_by_others,
)
from ..pitch.intervals import UNISON, Interval, usual_interval
from ..pitch.transposer import Transposer
from .plan import plan_steps, within

_MOST = {"playable": 7, "simplest": 6}
_KEY_NAME = re.compile(r"([a-g])(?:[ -]?(#|b|sharp|flat))?(?:[ -]?([a-z]+))?")
_FIFTHS = "fcgdaeb"
# How many fifths above the major tonic of the same signature each mode's tonic lies.
_MODES = {
    **{"major": 0, "minor": 3, "lydian": -1, "ionian": 0, "mixolydian": 1},
    **{"dorian": 2, "aeolian": 3, "phrygian": 4, "locrian": 5},
}


def plan_transposition(outlines: list[PartSettings], interval: Interval, keys: str) -> list[Plan]:
    most = _MOST.get(keys)

    def rule(old: StaffSetting, _: int, at: Position) -> StaffChange:
        if keys == "keep":
            return StaffChange(old, old, interval)
        if most is None or not old.key.traditional:
            return StaffChange(old, old._replace(key=move_key(old.key, interval)), interval)
        move, shift = within(old.key, interval, most), old.to_sounding
        if not shift.is_octaves:
            move, shift = _transposing_part(old, interval, move, most, outlines, at)
        new = old._replace(key=move_key(old.key, move), to_sounding=shift)
        return StaffChange(old, _with_playable_part(new) if move.fifths else new, move)

    exact = keys == "exact"
    return [
        Plan(outline, plan_steps(outline, rule), reversible=exact, respell_chords=not exact)
        for outline in outlines
    ]


def _transposing_part(
    old: StaffSetting,
    interval: Interval,
    move: Interval,
    most: int,
    score: list[PartSettings],
    at: Position,
) -> tuple[Interval, Interval]:
    """Return the move and the record that keep a transposing part in the others' concert key."""
    assert old.key.fifths is not None
    implied = old.key.fifths + old.to_sounding.fifths
    others = spelt_by_others(implied, score, at)
    concert = (implied if others is None else others) + interval.fifths
    letters = respelling(concert, most)
    if move.steps - interval.steps == letters or (move == interval and others is None):
        return move, old.to_sounding
    alongside = interval.respelt(letters)
    if move == interval and (
        abs(old.key.fifths + alongside.fifths) <= abs(old.key.fifths + move.fifths)
    ):
        return alongside, old.to_sounding
    wanted = concert - 12 * letters
    return move, old.to_sounding.respelt((implied + move.fifths - wanted) // 12)


def _with_playable_part(new: StaffSetting) -> StaffSetting:
    """In a concert score, keep the key of the part that will be made from a staff playable."""
    if new.part_to_sounding is None or new.part_to_sounding.is_octaves:
        return new
    plain = new.part_to_sounding.respelt(respelling(new.part_to_sounding.fifths, 6))
    return new._replace(part_to_sounding=within(new.key, plain.inverse(), 6).inverse())


def _keyed(outlines: list[PartSettings]) -> list[StaffSetting]:
    """Return the settings with a signature: of the untransposed staves, if there are any."""
    keyed = [
        (moment.at, setting)
        for outline in outlines
        for moment in outline.moments
        for staff, setting in enumerate(moment.staves)
        if setting.key.traditional and not outline.is_percussion(staff, setting)
    ]
    keyed = [pair for pair in keyed if pair[1].to_sounding.is_octaves] or keyed
    # Brass and drums often go without a signature, so what most staves show comes first.
    votes = Counter((at, setting.concert_fifths) for at, setting in keyed)

    def rank(pair: tuple[Position, StaffSetting]) -> tuple[Position, int, bool]:
        at, setting = pair
        return at, -votes[at, setting.concert_fifths], setting.key.fifths == 0

    return [setting for _, setting in sorted(keyed, key=rank)]


def interval_for(transposer: Transposer, outlines: list[PartSettings]) -> Interval:
    """Return a transposer's interval; for semitones, the one that gives the simplest key."""
    if transposer.steps is not None:
        return Interval(transposer.steps, transposer.semitones, transposer.cents)
    usual = usual_interval(transposer.semitones, transposer.cents)
    if transposer.semitones % 12 == 0:
        return usual
    keys = [setting.key.fifths or 0 for setting in _keyed(outlines)] or [0]

    def cost(interval: Interval) -> tuple[int, int]:
        return abs(keys[0] + interval.fifths), sum(abs(key + interval.fifths) for key in {*keys})

    return min((usual.respelt(letters) for letters in (0, 1, -1)), key=cost)


def opening_key(outlines: list[PartSettings], place: str) -> Key:
    """Return the concert key in which a score opens."""
    keyed = _keyed(outlines)
    if not keyed:
        raise OoloiError(
            f"{place}: it has no ordinary key signature, so there is no key to start from. "
            "Give an interval or semitones instead."
        )
    if not keyed[0].to_sounding.is_octaves:
        warn(f"{place}: every part transposes, and the key you gave was taken as the concert key.")
    return Key(keyed[0].concert_fifths, keyed[0].key.mode)


def _tonic_name(fifths: int) -> str:
    accidentals, letter = divmod(fifths + 1, 7)
    return _FIFTHS[letter].upper() + "#" * accidentals + "b" * -accidentals


def read_key_name(name: object) -> tuple[int, str | None]:
    """Read a key such as ``Eb``, ``f#m`` or ``B flat minor``: its tonic in fifths, and its mode."""
    text = name.replace("♭", "b").replace("♯", "#").strip() if isinstance(name, str) else ""
    text = re.sub(r"^(.)-(?=$| |[mM]$)", r"\1b", text)  # music21 writes E flat as E-
    found = _KEY_NAME.fullmatch(re.sub("M$", "maj", text).lower())
    _, sign, mode = found.groups("") if found else ("", "", "")
    mode = {"m": "minor", "min": "minor", "maj": "major"}.get(mode, mode)
    if found is None or (mode and mode not in _MODES):
        raise OoloiError(
            f"{quote(name)} is not a key. Give a letter, any # or b, and if you like the mode, "
            "as in Eb, F#m or 'Bb major'."
        )
    accidentals = {"#": 1, "sharp": 1, "b": -1, "flat": -1, "": 0}[sign]
    return _FIFTHS.index(found[1]) - 1 + 7 * accidentals, mode or None


def interval_to_key(current: Key, name: str, place: str) -> Interval:
    """Return the smaller of the two intervals that take music to the key with this name."""
    tonic, asked = read_key_name(name)
    fifths = current.fifths or 0
    stated = current.mode if current.mode in _MODES else None
    mode = asked or stated or "major"
    here = f"{_tonic_name(fifths + _MODES[mode])} {mode}"
    if asked is None and stated is None:
        warn(
            f"{place}: it does not say whether it is major or minor, so it was taken as {here}. "
            f"If it is minor, ask for {_tonic_name(tonic)}m."
        )
    elif stated and _MODES[stated] != _MODES[mode]:
        warn(
            f"{place}: it is marked {stated}, and transposing cannot change a mode. It was taken "
            f"as {here}, and now has the signature of {_tonic_name(tonic)} {mode}."
        )
    change = tonic - _MODES[mode] - fifths
    if not change:
        return UNISON
    octaves = (7 * change + 5) // 12  # from a fourth down to a tritone up
    return Interval(4 * change - 7 * octaves, 7 * change - 12 * octaves)
