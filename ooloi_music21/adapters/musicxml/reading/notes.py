"""What a ``<note>`` is: its time, its pitch as written and as heard, and its role."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import NamedTuple

from ....notation.note_roles import PLAIN_NOTE, NoteReading, Role
from ....notation.staff_settings import PartSettings, StaffSetting
from ....notation.tones import Alter, Tone
from ..document import Element
from ..elements import read_pitch, staff_of
from .timing import Timeline


class NoteView(NamedTuple):
    """A note or rest, with its element. Times are in quarter notes."""

    element: Element
    at: tuple[int, Fraction]  # the measure's index, and the time from its barline
    length: Fraction  # 0 for a grace note
    staff: int  # from 1
    written: Tone | None  # with any alteration that only a sign gives; None without a <pitch>
    reading: NoteReading
    part: PartSettings

    @property
    def setting(self) -> StaffSetting:
        return self.part.on_staff(self.staff, self.at)

    @property
    def sounding(self) -> Tone | None:
        """The concert pitch, even of a cue. None for a rest, a drum or a slash."""
        if self.written is None or self.reading.role is Role.SLASH:
            return None
        if not self.part.is_pitched(setting := self.setting):
            return None
        return self.reading.heard(self.written).moved(setting.to_sounding)


def read_notes(
    index: int,
    timed: Timeline,
    part: PartSettings,
    roles: Mapping[Element, NoteReading],
    supplied: Mapping[Element, Alter],
) -> Iterator[NoteView]:
    for note, length in timed.lengths.items():
        pitch = next(note.iterchildren("pitch"), None)
        tone = None if pitch is None else read_pitch(pitch)
        if tone and note in supplied:
            tone = tone._replace(alter=supplied[note])
        at, reading = (index, timed.onsets[note]), roles.get(note, PLAIN_NOTE)
        yield tuple.__new__(NoteView, (note, at, length, staff_of(note), tone, reading, part))
