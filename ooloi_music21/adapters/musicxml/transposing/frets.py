"""Reading and writing the strings and frets in ``<technical>``."""

from collections.abc import Mapping

from ....transposition.apply import NoteMover
from ....transposition.fretted.fret_choice import Stop
from ....transposition.fretted.tablature import Fretboard, Fretting
from ..document import Element
from ..editing import remove
from ..elements import integer, number_of, skipping_bad_values, tone_of
from .notes import XmlNote

# These tell a player how to produce one particular pitch.
_FINGERINGS = frozenset(("fingering", "open-string", "hole", "thumb-position", "harmonic", "tap"))


class Tablature(Fretboard[XmlNote]):
    """The fretboard of one ``<part>``."""

    def __init__(self, mover: NoteMover) -> None:
        super().__init__(mover)
        self._technical: dict[XmlNote, list[Element]] = {}

    def read_tuning(self, details: Element) -> None:
        """Read a ``<staff-details>`` that has a tuning."""
        keys = {}
        for tuning in details.iterchildren("staff-tuning"):
            tone = tone_of(*(tuning.findtext(f"tuning-{t}") for t in ("step", "alter", "octave")))
            keys[integer(tuning.get("line"), "staff-tuning line")] = round(tone.cents / 100)
        # Lines count from the bottom, and strings from the top.
        self.tunings[number_of(details) or 1] = {max(keys) + 1 - n: key for n, key in keys.items()}

    def read_frets(self, technical: Mapping[XmlNote, list[Element]]) -> None:
        """Read the ``<technical>`` marks of one measure's notes."""
        fretted = {}
        for index, (note, elements) in enumerate(technical.items()):
            marks = {str(element.tag): element.text for element in elements}
            if "fret" in marks:
                with skipping_bad_values(self._mover.warnings, "the note's string and fret"):
                    # A fret without a string can only slide, so it gets an imaginary string.
                    string = integer(marks["string"], "string") if "string" in marks else -1 - index
                    fretted[note] = _fretting(note, Stop(string, integer(marks["fret"], "fret")))
                    self._technical[note] = elements
            if not _FINGERINGS.isdisjoint(marks) or ("string" in marks and "fret" not in marks):
                self.warn_of_fingering(note)
        self.add(fretted)

    def write(self) -> None:
        """Write the whole part's new strings and frets."""
        for note, stop in self.refret():
            for element in self._technical[note]:
                if element.tag in Stop._fields and stop is None:
                    remove(element)
                elif element.tag in Stop._fields:
                    element.text = str(getattr(stop, str(element.tag)))


def _fretting(note: XmlNote, stop: Stop) -> Fretting:
    marks = list(note.element.iter("hammer-on", "pull-off", "slide", "glissando", "bend"))
    ends = [mark.get("type") for mark in marks]
    pressed = stop.fret > 0 and any(mark.tag not in ("hammer-on", "pull-off") for mark in marks)
    return Fretting(stop, "start" in ends, "stop" in ends, pressed)
