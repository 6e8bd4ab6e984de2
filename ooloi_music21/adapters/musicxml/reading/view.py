"""The one view through which a job reads a score. Nothing is read until it is asked for.

A job makes a view and passes it on. What concerns a whole part or score is remembered. A measure's
notes and voices are read each time, so they follow edits, and a long score needs no more memory.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ....notation.staff_settings import PartSettings
from ....notation.tones import Alter, Tone
from ..document import Document, Element, Part, parts_of
from ..elements import is_hidden, read_pitch, read_sign
from .in_force import INSTRUMENTS, LASTING, latest
from .part_settings import XmlPartSettings, read_settings
from .timing import Measures, Timeline, supplied_alters

if TYPE_CHECKING:
    from ....notation.bar_lengths import ScoreBars
    from ....notation.movements import Movement
    from ....notation.note_list import PlacedTone
    from ....notation.note_roles import NoteReading
    from .notes import NoteView
    from .shorthands import Shorthand
    from .voices import Event


class PartView(Measures):
    """One part, whose measures are asked for by index. ``number`` is its place in the score."""

    def __init__(self, part: Part, number: int = 1) -> None:
        super().__init__(part)
        self._number = number

    @cached_property
    def attributes(self) -> XmlPartSettings:
        """The settings, with the elements that state them."""
        return read_settings(self.part, self._number)

    @property
    def settings(self) -> PartSettings:
        return self.attributes.settings

    @cached_property
    def roles(self) -> "dict[Element, NoteReading]":
        """The reading of each note that is not a plain pitch or drum."""
        from .roles import read_roles

        return read_roles(self.part)

    @cached_property
    def supplied(self) -> dict[Element, Alter]:
        """The alteration of each note that has it only from a microtonal sign."""
        return supplied_alters(self.part)

    def notes(self, index: int, timed: Timeline | None = None) -> "list[NoteView]":
        """Return a measure's notes and rests, in the order of the file."""
        from .notes import read_notes

        timed = timed or self.timeline(index)
        with self.reading(index):
            return list(read_notes(index, timed, self.settings, self.roles, self.supplied))

    def written_tones(self) -> dict[Element, Tone]:
        """Return the pitch of each ``<note>`` that has one. This is far quicker than ``notes``."""
        tones: dict[Any, Tone] = {}
        for index in range(len(self.all)):
            with self.reading(index) as measure:
                tones |= {pitch.getparent(): read_pitch(pitch) for pitch in measure.iter("pitch")}
        return tones | {note: tones[note]._replace(alter=e) for note, e in self.supplied.items()}

    def tones(self, movements: Sequence[int] = ()) -> "Iterator[PlacedTone]":
        """Yield every note that is written as a pitch. ``movements`` has that of each measure."""
        from ....notation.note_list import PlacedTone

        signs = {sign.getparent(): read_sign(sign) for sign in self.part.element.iter("accidental")}
        stops = (tie for tie in self.part.element.iter("tie", "tied") if tie.get("type") == "stop")
        tied = {note for tie in stops for note in tie.iterancestors("note")}
        for index, measure in enumerate(self.all):
            number, movement = measure.get("number", "?"), movements[index] if movements else None
            for note, at, length, staff, tone, reading, part in self.notes(index):
                if tone:
                    how = note, signs.get(note), note in tied, not length, is_hidden(note), length
                    yield PlacedTone(part, number, at, staff, tone, None, reading, movement, *how)

    def voices(self, index: int) -> "list[list[Event]]":
        """Return a measure's voices in the order of the file, each in time order."""
        from .voices import read_voices

        return read_voices(self.timeline(index))

    @cached_property
    def shorthands(self) -> "list[Shorthand]":
        """Each measure and staff that shows a repeat sign or slashes in place of its notes."""
        from .shorthands import read_shorthands

        return list(read_shorthands(self))

    @cached_property
    def _lasting(self) -> list[tuple[int, Element]]:
        return [
            (self.index_of(each) or 0, setting)
            for each in self.part.element.xpath("*/attributes | */sound | */direction/sound")
            for setting in each.iterchildren(*LASTING, *INSTRUMENTS)
        ]

    def in_force(self, index: int) -> list[Element]:
        """Return the key, time, clefs, instruments and so on that hold before a measure."""
        return latest(setting for at, setting in self._lasting if at < index)

    def time_in(self, index: int) -> Element | None:
        """Return the time signature that holds in a measure."""
        return next((each for each in self.in_force(index + 1) if each.tag == "time"), None)

    @cached_property
    def doubling(self) -> dict[int, tuple[str, str] | None]:
        """For each measure, the name and abbreviation of an instrument other than the part's."""
        from .heading import read_doubling

        return read_doubling(self, self.settings)


class ScoreView:
    """A document's parts, and the bars and movements that they share."""

    def __init__(self, document: Document) -> None:
        self.root = document.root
        self.parts = [PartView(part, n) for n, part in enumerate(parts_of(document), 1)]

    @cached_property
    def bars(self) -> "ScoreBars":
        from .bars import score_bars

        return score_bars([each.part for each in self.parts])[0]

    @cached_property
    def movements(self) -> "list[Movement]":
        from ..movements import movements_of

        return movements_of(self.root)
