"""Choosing a score's concert key from the signatures of its staves, which may differ."""

from collections import Counter
from collections.abc import Iterable

from .keys import MODES, Key
from .staff_settings import PartSettings, StaffSetting


def staves_showing_key(staves: Iterable[StaffSetting]) -> list[StaffSetting]:
    """Return the staves with a traditional signature: the untransposed ones, if there are any.

    Where no staff has one, a hidden signature tells the key, or else the crook of the brass.
    """
    staves = list(staves)
    stated = [staff.as_stated() for staff in staves if staff.as_stated().key.traditional]
    keyed = [s for s in staves if s.key.traditional] or [s for s in stated if s.key_hidden]
    untransposed = [staff for staff in keyed if staff.to_sounding.is_octaves]
    return untransposed or keyed or [s for s in stated if not s.to_sounding.is_octaves] or stated


def concert_key_staff(staves: Iterable[StaffSetting]) -> StaffSetting | None:
    """Return the staff that shows the concert key, out of the pitched staves at one moment.

    The key that most staves show wins; in a tie, a signature with sharps or flats, then one that
    states its mode, and then the top staff. Call ``mark_keyless`` first.
    """
    keyed = staves_showing_key(staves)
    votes = Counter(staff.concert_fifths for staff in keyed)

    def rank(staff: StaffSetting) -> tuple[int, bool, bool]:
        return votes[staff.concert_fifths], staff.key.fifths != 0, staff.key.mode in MODES

    return max(keyed, key=rank, default=None)


def opening_key_staff(parts: list[PartSettings]) -> StaffSetting | None:
    """Return the staff that shows a score's first concert key, or None if no staff has a key."""
    for position in sorted({moment.at for part in parts for moment in part.moments}):
        found = concert_key_staff(staff for part in parts for staff in part.pitched_at(position))
        if found:
            return found
    return None


def concert_signatures(parts: list[PartSettings], bars: range) -> list[tuple[int, Key]]:
    """Return the concert key at the start of some bars, and each change in them, with its bar."""
    changes = {each.at for part in parts for each in part.moments if each.at[0] in bars}
    found: list[tuple[int, Key]] = []
    for at in sorted({(bars.start, 0), *changes}):
        staff = concert_key_staff(each for part in parts for each in part.pitched_at(at))
        if staff and not (found and found[-1][1].fifths == staff.concert_fifths):
            found.append((at[0], Key(staff.concert_fifths, staff.key.mode)))
    return found
