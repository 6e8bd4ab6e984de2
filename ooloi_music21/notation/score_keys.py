"""The keys of a score's parts as a musician reads them, which may not be as the file states them.

A staff may be keyless. And some programs export a transposing part with the signature of the
concert key in place of its own.
"""

from collections.abc import Callable, Container, Iterable
from typing import TYPE_CHECKING

from ..errors import warn
from .concert_key import concert_key_staff
from .keyless import changing_bars, is_often_keyless, mark_keyless
from .keys import Key, respelling
from .staff_settings import PartSettings, StaffSetting
from .tones import Tone

if TYPE_CHECKING:
    from .note_list import PlacedTone

NoteReader = Callable[[PartSettings], Iterable[tuple[Tone, StaffSetting]]]
"""Yields a part's notes, each with the setting of its staff."""


def note_reader(tones: "Callable[[PartSettings], Iterable[PlacedTone]]") -> NoteReader:
    """Make a ``NoteReader`` from an adapter's list of one part's notes."""
    return lambda part: ((each.tone, each.setting) for each in tones(part) if each.has_pitch)


def read_keys(
    parts: list[PartSettings], notes_of: NoteReader, wanted: Container[int] | None = None
) -> list[PartSettings]:
    """Return all of a score's parts with their keys as they are meant.

    Notes are read only for a part with a doubtful signature, and only if its index is ``wanted``.
    """
    score = mark_keyless(parts)
    for index, part in enumerate(parts):
        if (wanted is None or index in wanted) and _has_concert_signature(part, score):
            score[index] = _corrected(part, notes_of) or score[index]
    return score


def _has_concert_signature(part: PartSettings, score: list[PartSettings]) -> bool:
    """Tell whether a part has the untransposed parts' signature wherever it transposes."""
    if not any(setting.to_sounding.fifths % 12 for setting in part.settings()):
        return False
    found = False
    for bar in changing_bars(score):
        for staff in part.pitched_at((bar, 0)):
            if staff.to_sounding.fifths % 12:
                shown = concert_key_staff(s for each in score for s in each.pitched_at((bar, 0)))
                if not shown or shown.to_sounding.fifths or shown.key.fifths != staff.key.fifths:
                    return False
                found = True
    return found


def _own_key(setting: StaffSetting) -> Key:
    fifths = (setting.key.fifths or 0) - setting.to_sounding.fifths
    return setting.key._replace(fifths=fifths - 12 * respelling(fifths, 7))


def _corrected(part: PartSettings, notes_of: NoteReader) -> PartSettings | None:
    """Return the part with its own signatures if its notes call for them, or else warn."""
    is_blank = not any(setting.key.fifths for setting in part.settings())
    if is_blank and is_often_keyless(part):
        return None
    as_printed = as_own = 0  # the notes that belong to only one of the two keys
    for (step, alter), setting in notes_of(part):
        in_printed, in_own = (k.alters[step % 7] == alter for k in (setting.key, _own_key(setting)))
        as_printed += in_printed and not in_own
        as_own += in_own and not in_printed
    fault = f"{part.location}: it transposes, but has the signature of the concert key."
    if is_blank and as_printed < 8 * (as_own + 1):
        return None  # it is written without a signature, as much modern music is
    if as_own > 2 * as_printed:
        warn(f"{fault} Its notes are in the player's key, so that key was used.")
        return part.with_settings(
            lambda s: s.read_as(_own_key(s)) if s.to_sounding.fifths and s.key.traditional else s
        )
    warn(
        f"{fault} Its notes were taken as written pitch. If they are at concert pitch, export the "
        "score again at written pitch."
    )
    return None
