"""What an instrument can play."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, NamedTuple

from ..errors import warn
from .measure_warnings import measures_text
from .part_instruments import identify
from .staff_settings import PartSettings, StaffSetting
from .tones import Alter, Tone

if TYPE_CHECKING:
    from ..instruments.instrument import Instrument
    from .note_list import PlacedTone


class Range(NamedTuple):
    """An instrument's lowest and highest note, as one staff writes them."""

    instrument: str
    low: Tone
    high: Tone

    def holds(self, height: Alter) -> bool:
        # A note a few cents off the end of the range is still that note.
        return self.low.cents - 50 < height < self.high.cents + 50


class OutOfRange(NamedTuple):
    """A note that its instrument cannot play. The pitches are as the part writes them."""

    part: str
    measure: str
    pitch: str
    sounding: str
    instrument: str
    lowest: str
    highest: str


def compass(
    outline: PartSettings,
    setting: StaffSetting,
    instrument: "Instrument | None" = None,
    amateur: bool = False,
) -> Range | None:
    """Return the range of the instrument on a staff, or None where it is not known."""
    given = instrument is not None
    if instrument is None and (found := identify(outline, setting)):
        instrument = found.instrument
    if instrument is None:
        return None
    limits = (amateur and instrument.amateur_range) or instrument.professional_range
    if limits is None:
        return None
    low, high = (Tone.named(limit) for limit in limits)
    # Where the record fits no instrument of this name, the player has picked up a relative of it,
    # and relatives share their written range.
    usual = instrument.written_interval((setting.part_clef or setting.clef).sign)
    to_page = setting.to_sounding.inverse()
    if not given and setting.transposition.total_cents not in (0, -usual.total_cents):
        to_page = usual.plus(setting.transposition).plus(to_page)
    return Range(instrument.id, low.moved(to_page), high.moved(to_page))


def notes_out_of_range(
    notes: "Iterable[PlacedTone]", given: "Mapping[int, Instrument]", amateur: bool, location: str
) -> list[OutOfRange]:
    """Return the notes outside their instrument's range, and warn of parts with no known range.

    ``given`` has the instruments that the user named, by the ``id()`` of the part's settings.
    """
    ranges: dict[tuple[int, int, StaffSetting], Range | None] = {}
    unknown: dict[str, None] = {}
    found = []
    for note in notes:
        part, staff, setting = note.outline, note.staff_index, note.setting
        if (id(part), staff, setting) not in ranges:
            limits = None
            if not part.is_percussion(staff, setting):
                limits = compass(part, setting, given.get(id(part)), amateur)
                if limits is None:
                    unknown[f'"{part.name or part.id}"'] = None
            ranges[id(part), staff, setting] = limits
        limits = ranges[id(part), staff, setting]
        if limits is not None and not limits.holds(note.tone.cents):
            name, measure, _, pitch, sounding = note.listed()
            low, high = limits.low.name, limits.high.name
            found.append(OutOfRange(name, measure, pitch, sounding, limits.instrument, low, high))
    if unknown:
        warn(
            f"{location}: no range is known for {', '.join(unknown)}, so it was not checked. "
            "Add --instrument PART=ID."
        )
    return found


def warn_of_range(place: str, strays: list[tuple[str, list[str]]]) -> None:
    """Warn in one line, given each part's name and the measure of each of its stray notes."""
    found = [(name, measures) for name, measures in strays if measures]
    if found:
        count = sum(len(measures) for _, measures in found)
        parts = (f'"{name}" ({measures_text(list(dict.fromkeys(at)), 3)})' for name, at in found)
        warn(
            f"{place}: {count} note{' is' if count == 1 else 's are'} now out of range, in "
            f"{', '.join(parts)}. The check command lists them."
        )
