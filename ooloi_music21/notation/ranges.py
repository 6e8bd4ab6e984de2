"""What an instrument can play."""

from typing import TYPE_CHECKING, NamedTuple

from ..pitch.errors import warn
from .outline import Outline, Setting
from .players import identify
from .remarks import measures_text
from .tones import Alter, Tone

if TYPE_CHECKING:
    from ..instruments.instrument import Instrument


class Compass(NamedTuple):
    """An instrument's lowest and highest note, as one staff writes them."""

    instrument: str
    low: Tone
    high: Tone

    def holds(self, height: Alter) -> bool:
        # A note a few cents off the end of the range is still that note.
        return self.low.height - 50 < height < self.high.height + 50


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
    outline: Outline,
    setting: Setting,
    instrument: "Instrument | None" = None,
    amateur: bool = False,
) -> Compass | None:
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
    to_page = setting.shift.inverse()
    if not given and setting.record.height not in (0, -usual.height):
        to_page = usual.plus(setting.record).plus(to_page)
    return Compass(instrument.id, low.moved(to_page), high.moved(to_page))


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
