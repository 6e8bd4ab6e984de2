"""What is in force on each staff of a part from moment to moment, and what it is to become."""

from bisect import bisect_right
from collections.abc import Iterator
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from ..pitch.intervals import UNISON, Interval
from .clefs import Clef
from .keys import Key

if TYPE_CHECKING:
    from ..instruments.instrument import Instrument

Position = tuple[int, int | Fraction]  # the measure's index, and quarter notes into it
START: Position = (0, 0)


class StaffSetting(NamedTuple):
    """All that is in force on one staff."""

    key: Key = Key()
    clef: Clef = Clef()
    to_sounding: Interval = UNISON  # from this page to the sound
    double: int = 0  # 1 or -1 where the octave above or below sounds too
    part_to_sounding: Interval | None = (
        None  # in a concert score: from the player's page to the sound
    )
    part_clef: Clef | None = None  # and the player's clef, where it is another

    @property
    def transposition(self) -> Interval:
        """From the player's page to the sound."""
        return self.to_sounding if self.part_to_sounding is None else self.part_to_sounding

    @property
    def concert_fifths(self) -> int | None:
        """The key that sounds, if the staff has a traditional signature."""
        if self.key.fifths is None or self.key.keyless:
            return None
        return self.key.fifths + self.to_sounding.fifths


class Moment(NamedTuple):
    at: Position
    staves: tuple[StaffSetting, ...]
    states_key: bool = False  # even if it is the same as before


class PartSettings(NamedTuple):
    """A part without its notes. Its first moment is at the start."""

    id: str
    name: str
    location: str  # opens a message
    moments: tuple[Moment, ...]
    recorded: bool = False  # whether the music states this part's transposition
    players: tuple[tuple[str, str | None], ...] = ()  # each instrument's name and sound id
    pitched: bool = True  # False for drums alone, whatever their clef
    drums: bool = False  # whether any of its sounds is unpitched

    def at(self, position: Position) -> tuple[StaffSetting, ...]:
        return self.moments[bisect_right(self.moments, position, key=lambda m: m.at) - 1].staves

    def settings(self) -> Iterator[StaffSetting]:
        return (setting for moment in self.moments for setting in moment.staves)

    def is_percussion(self, staff: int, setting: StaffSetting) -> bool:
        """Tell whether a staff (from 0) holds drums under this setting, and so never moves.

        Pitches under a passing percussion clef, in a part with no drums, are still pitches.
        """
        if not self.pitched:
            return True
        return setting.clef.sign == "percussion" and (
            self.drums or not any(m.staves[staff].clef.shows_pitch for m in self.moments)
        )


class StaffChange(NamedTuple):
    """What becomes of one staff, from one moment to the next."""

    old: StaffSetting
    new: StaffSetting
    move: Interval  # of the notes on the page

    @property
    def sound_change(self) -> int:
        """In cents."""
        return (
            self.move.total_cents
            + self.new.to_sounding.total_cents
            - self.old.to_sounding.total_cents
        )


class Plan(NamedTuple):
    """What becomes of one part: a step for each staff at each moment of its outline."""

    outline: PartSettings
    steps: tuple[tuple[StaffChange, ...], ...]
    instrument: "Instrument | None" = None  # where the part is being written for one
    new_name: str | None = None  # where that is another instrument than it had
    reversible: bool = False  # every note takes its step's interval exactly, however it looks
    respell_chords: bool = True
    reprint: bool = False  # work out the accidentals even where nothing moves

    @property
    def idle(self) -> bool:
        return not (self.new_name or self.reprint) and all(
            step.old == step.new and step.move == UNISON for row in self.steps for step in row
        )


def staying(setting: StaffSetting) -> StaffChange:
    return StaffChange(setting, setting, UNISON)


def percussion_step(setting: StaffSetting, before: StaffChange | None) -> StaffChange:
    """Leave a percussion staff alone, without restating a key that was moved before it."""
    if before is not None and before.old.key == setting.key:
        return StaffChange(setting, setting._replace(key=before.new.key), UNISON)
    return staying(setting)


def concert_keys(outlines: list[PartSettings], at: Position, *, untransposed: bool) -> list[int]:
    """Return the keys that sound at a position, on all staves or on the untransposed ones."""
    return [
        fifths
        for outline in outlines
        for staff, setting in enumerate(outline.at(at))
        if (fifths := setting.concert_fifths) is not None
        and (setting.to_sounding.is_octaves or not untransposed)
        and not outline.is_percussion(staff, setting)
    ]


def spelt_by_others(fifths: int, outlines: list[PartSettings], at: Position) -> int | None:
    """Return a concert key as most of the untransposed staves spell it, if any has it."""
    same = [k for k in concert_keys(outlines, at, untransposed=True) if (k - fifths) % 12 == 0]
    return max(same, key=same.count, default=None)
