"""The notes of a score as the ``pitches`` and ``check`` commands list them."""

from fractions import Fraction
from typing import NamedTuple

from .staff_settings import PartSettings, Position, StaffSetting
from .tones import Tone


class ListedNote(NamedTuple):
    """One row of a list of notes."""

    part: str
    measure: str
    beat: Fraction  # in quarter notes; the first of the measure is 1
    pitch: str  # as notated
    sounding: str


class PlacedTone(NamedTuple):
    """A pitched note and where it is, as an adapter finds it."""

    part: PartSettings
    measure: str
    at: Position
    staff: int  # from 1
    tone: Tone
    notated: str | None = None  # the pitch string, if the format keeps accidental and cents apart

    @property
    def pitch(self) -> str:
        return self.notated or self.tone.name

    @property
    def setting(self) -> StaffSetting:
        """The setting of the note's staff, or of the last staff if the part declares too few."""
        staves = self.part.at(self.at)
        return staves[self.staff - 1 if 0 < self.staff <= len(staves) else -1]

    def listed(self) -> ListedNote:
        beat, sounding = Fraction(self.at[1] + 1), self.tone.moved(self.setting.to_sounding)
        return ListedNote(self.part.label, self.measure, beat, self.pitch, sounding.name)
