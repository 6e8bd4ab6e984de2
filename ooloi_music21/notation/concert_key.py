"""Choosing a score's concert key from the signatures of its staves, which may differ."""

from collections import Counter
from collections.abc import Iterable

from .staff_settings import PartSettings, StaffSetting


def staves_showing_key(staves: Iterable[StaffSetting]) -> list[StaffSetting]:
    """Return the staves with a traditional signature: the untransposed ones, if there are any."""
    keyed = [staff for staff in staves if staff.key.traditional]
    return [staff for staff in keyed if staff.to_sounding.is_octaves] or keyed


def concert_key_staff(staves: Iterable[StaffSetting]) -> StaffSetting | None:
    """Return the staff that shows the concert key, out of the pitched staves at one moment.

    Brass and timpani often have no sharps or flats whatever the key. So the key that most staves
    show wins; in a tie, a signature with sharps or flats, and then the top staff.
    """
    keyed = staves_showing_key(staves)
    votes = Counter(staff.concert_fifths for staff in keyed)
    return max(keyed, key=lambda s: (votes[s.concert_fifths], s.key.fifths != 0), default=None)


def opening_key_staff(parts: list[PartSettings]) -> StaffSetting | None:
    """Return the staff that shows a score's first concert key, or None if no staff has a key."""
    for position in sorted({moment.at for part in parts for moment in part.moments}):
        found = concert_key_staff(staff for part in parts for staff in part.pitched_at(position))
        if found:
            return found
    return None
