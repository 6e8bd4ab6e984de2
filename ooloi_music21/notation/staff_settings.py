"""The key, clef and transposition of each staff through a part, and plans to change them."""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from ..pitch.intervals import UNISON, Interval
from .clefs import Clef
from .keys import Key

if TYPE_CHECKING:
    from ..instruments.instrument import Instrument
    from .scales import ScaleMove
    from .tones import Tone

Position = tuple[int, int | Fraction]  # the measure's index, and quarter notes into it
START: Position = (0, 0)


class StaffSetting(NamedTuple):
    """The key, clef and transposition in force on one staff."""

    key: Key = Key()
    clef: Clef = Clef()
    to_sounding: Interval = UNISON  # from this staff's notes to their sound
    double: int = 0  # 1 or -1 where the octave above or below sounds too
    # A concert score also says how the player's own part is written:
    part_to_sounding: Interval | None = None
    part_clef: Clef | None = None  # None where the score does not say
    key_hidden: bool = False  # the signature is not printed
    stated_key: Key | None = None  # what the file says, where ``key`` is read as something else

    def read_as(self, key: Key) -> "StaffSetting":
        """Return this setting with the key that is meant, remembering the one that is stated."""
        return self if key == self.key else self._replace(key=key, stated_key=self.as_stated().key)

    def as_stated(self) -> "StaffSetting":
        return self._replace(key=self.stated_key, stated_key=None) if self.stated_key else self

    @property
    def transposition(self) -> Interval:
        """The interval from the player's written part to its sound."""
        return self.to_sounding if self.part_to_sounding is None else self.part_to_sounding

    @property
    def player_clef(self) -> Clef:
        return self.part_clef or self.clef

    @property
    def concert_fifths(self) -> int | None:
        """The key that sounds, if the staff has a traditional signature."""
        return (self.key.fifths or 0) + self.to_sounding.fifths if self.key.traditional else None


class Moment(NamedTuple):
    """A position where a key, clef or transposition is given, and each staff's setting after it."""

    at: Position
    staves: tuple[StaffSetting, ...]
    states_key: bool = False  # a key signature stands here, even if it is the same as before


class PartSettings(NamedTuple):
    """What transposing needs to know about a part, apart from its notes."""

    id: str
    name: str
    location: str  # the file and the part, for messages
    moments: tuple[Moment, ...]  # in order; the first is at START, or where a passage starts
    states_transposition: bool = False
    instruments: tuple[tuple[str, str | None], ...] = ()  # each one's name and sound id
    pitched: bool = True  # False for a part with only drums, whatever its clef
    number: int = 1  # its place in the score
    octave_ignored: bool = False  # the score states a transposition that its clef already shows
    has_unstated_change: bool = False  # the score leaves out a new instrument's transposition
    omits_part_clefs: bool = False  # its program never states a concert score's part clefs
    lower_staff: bool = False  # of the part above, in a format that makes each staff a part

    @property
    def label(self) -> str:
        return self.name or self.id

    def at(self, position: Position) -> tuple[StaffSetting, ...]:
        """Return each staff's setting at a position."""
        return self.moments[bisect_right(self.moments, position, 1, key=lambda m: m.at) - 1].staves

    def on_staff(self, staff: int, position: Position) -> StaffSetting:
        """Return the setting of a staff, numbered from 1, or of the last if there are too few."""
        staves = self.at(position)
        return staves[staff - 1 if 0 < staff <= len(staves) else -1]

    def moments_with(self, positions: Iterable[Position]) -> tuple[Moment, ...]:
        """Return the moments, with one that changes nothing at each position that has none."""
        added = set(positions) - {moment.at for moment in self.moments}
        return tuple(sorted([*self.moments, *(Moment(at, self.at(at)) for at in added)]))

    def pitched_at(self, position: Position) -> list[StaffSetting]:
        """Return the settings at a position, without those of percussion staves."""
        return [setting for setting in self.at(position) if self.is_pitched(setting)]

    def settings(self) -> Iterator[StaffSetting]:
        """Yield every staff's setting at every moment."""
        return (setting for moment in self.moments for setting in moment.staves)

    def with_settings(self, edit: Callable[[StaffSetting], StaffSetting]) -> "PartSettings":
        """Return this part with every setting edited."""
        moments = (each._replace(staves=tuple(map(edit, each.staves))) for each in self.moments)
        return self._replace(moments=tuple(moments))

    @property
    def has_octave_clef(self) -> bool:
        """Whether any staff has an octave clef or tablature, and also a transposition."""
        return any(
            (setting.clef.octave or setting.clef.sign == "TAB") and setting.to_sounding != UNISON
            for setting in self.settings()
        )

    def is_pitched(self, setting: StaffSetting) -> bool:
        """Tell whether a staff with this setting has pitches. A percussion staff never moves."""
        return self.pitched and setting.clef.sign != "percussion"


def has_pitched_clef(moments: Iterable[Moment]) -> bool:
    """Tell whether a part ever has any clef but the percussion clef."""
    return any(staff.clef.sign != "percussion" for moment in moments for staff in moment.staves)


class StaffChange(NamedTuple):
    """How a plan changes one staff, from one moment until the next. The default changes nothing."""

    old: StaffSetting = StaffSetting()
    new: StaffSetting = StaffSetting()
    move: Interval = UNISON  # how far the written notes move
    scale: "ScaleMove | None" = None  # how far each degree of the key moves besides

    def of(self, tone: "Tone") -> "StaffChange":
        """Return the change as it applies to one note, whose degree may decide how far it moves."""
        return self._replace(move=self.scale.interval(tone).plus(self.move)) if self.scale else self

    @property
    def clef_shift(self) -> int:
        """How many steps higher the new clef reads the same line."""
        return self.new.clef.middle - self.old.clef.middle

    @property
    def sound_change(self) -> int:
        """How far the sound moves, in cents."""
        return self.move.plus(self.new.to_sounding).total_cents - self.old.to_sounding.total_cents


class Plan(NamedTuple):
    """How to rewrite one part. ``changes`` has a row for each moment, and in it each staff."""

    part: PartSettings
    changes: tuple[tuple[StaffChange, ...], ...]
    instrument: "Instrument | None" = None  # the instrument that the part is being written for
    new_name: str | None = None  # set if the part was for another instrument
    reversible: bool = False  # never respell a single note, so that transposing back restores it
    respell_chords: bool = True  # avoid double accidentals in chord symbols
    reprint: bool = False  # work out the accidentals even where nothing moves
    over_drums: Interval = UNISON  # how far chord symbols move on a percussion staff
    measures: frozenset[int] | None = None  # of a passage: the only ones that move

    def with_changes(self, edit: Callable[[StaffChange], StaffChange]) -> "Plan":
        """Return this plan with every staff's change edited."""
        return self._replace(changes=tuple(tuple(map(edit, row)) for row in self.changes))

    def moves(self, measure: int) -> bool:
        return self.measures is None or measure in self.measures

    def for_chords(self, change: StaffChange, measure: int) -> StaffChange:
        """Return a staff's change as its chord symbols follow it, even where its notes stay."""
        follows = self.part.is_pitched(change.old) or not self.moves(measure)
        return change if follows else change._replace(move=self.over_drums)

    @property
    def changes_nothing(self) -> bool:
        return not (self.new_name or self.reprint or self.part.has_unstated_change) and all(
            each.old == each.new and each.move == UNISON and not each.scale
            for row in self.changes
            for each in row
        )
