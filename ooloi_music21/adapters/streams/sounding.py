"""Reading a few bars of a stream's part at sounding pitch, to tell their key."""

from collections.abc import Iterable, Iterator

from music21 import harmony

from ...notation.modes import Sounding, chord_notes
from ...notation.staff_settings import PartSettings
from .measures import Bar, notes_in
from .read_roles import is_slash


def sounding_in(part: list[Bar], settings: PartSettings, bars: Iterable[int]) -> Iterator[Sounding]:
    """Yield the notes and chord symbols of some bars, without drums and slashes."""
    for bar in (each for each in bars if each < len(part)):
        for item in part[bar].items:
            element, setting = item.element, settings.on_staff(1, (bar, item.offset))
            # A part without measures is one long bar here, and is read as if in 4/4.
            later, onset = divmod(item.offset, 4) if len(part) == 1 else (0, item.offset)
            at, shift = (bar + int(later), float(onset)), setting.to_sounding.semitones
            if isinstance(element, harmony.ChordSymbol) and element.pitches:
                yield from chord_notes(*at, element.root().midi + shift, element.chordKind or "")
            elif notes_in(element) and settings.is_pitched(setting) and not is_slash(element):
                for each in notes_in(element):
                    yield Sounding(*at, float(element.quarterLength), round(each.pitch.ps) + shift)
