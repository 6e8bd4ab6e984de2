"""The concert key of a score from bar to bar, for MIDI's key signatures."""

from collections import defaultdict

from ..notation.clefs import Clef
from ..notation.concert_key import concert_key_staff
from ..notation.keys import respelling
from ..notation.staff_settings import StaffSetting
from .model import Change, Kind, Part, Score, Ticks


def concert_key_changes(score: Score) -> list[Change]:
    """Return the changes of concert key. The value of each is (sharps, whether it is minor)."""
    staves: list[dict[int, StaffSetting]] = []  # of each part, by number
    moments: dict[tuple[int, Ticks], list[tuple[int, Change]]] = defaultdict(list)
    for index, part in enumerate(filter(_is_pitched, score.parts)):
        changes = part.find(Kind.KEY, Kind.TRANSPOSITION, Kind.CLEF)
        numbers = sorted({1, *(change.staff or 1 for change in changes)})
        staves.append(dict.fromkeys(numbers, StaffSetting()))
        for change in changes:
            moments[change.bar, change.onset].append((index, change))
    found: list[Change] = []
    for (bar, onset), changed in sorted(moments.items()):
        for index, change in changed:
            _apply(change, staves[index])
        kinds = {change.kind for _, change in changed}
        if Kind.KEY in kinds or (found and Kind.TRANSPOSITION in kinds):
            pitched = (s for part in staves for s in part.values() if s.clef.sign != "percussion")
            if (staff := concert_key_staff(pitched)) and staff.concert_fifths is not None:
                fifths = staff.concert_fifths - 12 * respelling(staff.concert_fifths, 7)
                found.append(Change(bar, onset, Kind.KEY, (fifths, staff.key.mode == "minor")))
    return found


def _is_pitched(part: Part) -> bool:
    """Tell whether a part holds anything but unpitched notes."""
    timbres = (note.marks.timbre for notes in part.bars for note in notes)
    return not any(part.bars) or not all(timbre and timbre.unpitched for timbre in timbres)


def _apply(change: Change, staves: dict[int, StaffSetting]) -> None:
    if change.kind is Kind.CLEF:
        number = change.staff or 1
        staves[number] = staves[number]._replace(clef=Clef(change.value))
        return
    for number in [change.staff] if change.staff else staves:
        if change.kind is Kind.KEY:
            staves[number] = staves[number]._replace(key=change.value)
        else:
            staves[number] = staves[number]._replace(to_sounding=change.value[0])
