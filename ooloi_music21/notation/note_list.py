"""Notes as a listing shows them, whatever format they came from."""

from fractions import Fraction
from typing import NamedTuple

from .staff_settings import PartSettings, Position, StaffSetting
from .tones import Tone


class ListedNote(NamedTuple):
    part: str
    measure: str
    beat: Fraction  # in quarter notes; the first of the measure is 1
    pitch: str  # as notated
    sounding: str


class PlacedTone(NamedTuple):
    """A note of a score, as an adapter finds it."""

    outline: PartSettings
    measure: str
    at: Position
    staff: int  # from 1
    tone: Tone
    notated: str | None = None  # where the format holds the accidental and the cents apart

    @property
    def pitch(self) -> str:
        return self.notated or self.tone.name

    @property
    def staff_index(self) -> int:
        """The staff from 0; the last, where the part declares too few."""
        count = len(self.outline.moments[0].staves)
        return self.staff - 1 if 0 < self.staff <= count else count - 1

    @property
    def setting(self) -> StaffSetting:
        return self.outline.at(self.at)[self.staff_index]

    def listed(self) -> ListedNote:
        return ListedNote(
            self.outline.name or self.outline.id,
            self.measure,
            Fraction(self.at[1] + 1),
            self.pitch,
            self.tone.moved(self.setting.to_sounding).name,
        )
