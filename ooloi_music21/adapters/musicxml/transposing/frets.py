"""Reading and writing the strings and frets in ``<technical>``."""

from collections.abc import Iterator, Mapping

from ....notation.tones import Tone
from ....transposition.apply import NoteMover
from ....transposition.fretted.fret_choice import Stop
from ....transposition.fretted.tablature import Fretboard
from ..document import Element
from ..editing import remove
from ..elements import integer, number_of, read_pitch, tone_of
from .notes import XmlNote

# These tell a player how to produce one particular pitch.
_FINGERINGS = frozenset(("fingering", "open-string", "hole", "thumb-position", "harmonic", "tap"))


class Tablature(Fretboard):
    """The fretboard of one ``<part>``."""

    def __init__(self, mover: NoteMover, part: Element) -> None:
        super().__init__(mover, lambda: _fretted_notes(part))

    def read_tuning(self, details: Element) -> None:
        """Read a ``<staff-details>`` that has a tuning."""
        keys = {}
        for tuning in details.iterchildren("staff-tuning"):
            tone = tone_of(*(tuning.findtext(f"tuning-{t}") for t in ("step", "alter", "octave")))
            keys[integer(tuning.get("line"), "staff-tuning line")] = round(tone.cents / 100)
        # Lines count from the bottom, and strings from the top.
        self.tunings[number_of(details) or 1] = {max(keys) + 1 - n: key for n, key in keys.items()}

    def move_frets(self, technical: Mapping[XmlNote, list[Element]]) -> None:
        """Refret one measure. Call it before writing the pitches, while they match the frets."""
        stops = {}
        for index, (note, elements) in enumerate(technical.items()):
            marks = {str(element.tag): element.text for element in elements}
            if "fret" in marks:
                # A fret without a string can only slide, so give it an imaginary string of its own.
                string = integer(marks["string"], "string") if "string" in marks else -1 - index
                stops[note] = Stop(string, integer(marks["fret"], "fret"))
            if not _FINGERINGS.isdisjoint(marks) or ("string" in marks and "fret" not in marks):
                self.warn_of_fingering(note)
        for note, stop in self.refret(stops).items():
            for element in technical[note]:
                if element.tag in Stop._fields and stop is None:
                    remove(element)
                elif element.tag in Stop._fields:
                    element.text = str(getattr(stop, str(element.tag)))


def _fretted_notes(part: Element) -> Iterator[tuple[Tone, Stop]]:
    for note in part.xpath("measure/note[pitch][.//technical[string][fret]]"):
        string, fret = (integer(note.findtext(f".//{tag}"), tag) for tag in Stop._fields)
        yield read_pitch(note.find("pitch")), Stop(string, fret)
