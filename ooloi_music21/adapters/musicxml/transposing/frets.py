"""Strings and frets."""

from collections.abc import Iterator

from ....notation.tones import Tone
from ....transposition.apply import NoteMover
from ....transposition.fretted.fret_choice import Stop
from ....transposition.fretted.tablature import Neck, note_techniques
from ..document import Element
from ..editing import remove
from ..elements import integer, number_of, read_pitch, tone_of
from .notes import XmlNote

# These tell a player how to get one particular pitch.
_TECHNIQUES = frozenset(("fingering", "open-string", "hole", "thumb-position", "harmonic", "tap"))


class Tablature:
    def __init__(self, page: NoteMover, part: Element) -> None:
        self._page = page
        self._part = part
        self.neck = Neck(page, self._played)

    def read_tuning(self, details: Element) -> None:
        lines = {
            integer(tuning.get("line"), "staff-tuning line"): tone_of(
                tuning.findtext("tuning-step"),
                tuning.findtext("tuning-alter"),
                tuning.findtext("tuning-octave"),
            )
            for tuning in details.iterchildren("staff-tuning")
        }
        if lines:  # lines count from the bottom, strings from the top
            self.neck.tunings[number_of(details) or 1] = {
                max(lines) + 1 - line: round(tone.cents / 100) for line, tone in lines.items()
            }

    def refret(self, heads: list[XmlNote]) -> None:
        """Refret one bar. Call it before the pitches are written, while they match the frets."""
        stops = {}
        for index, head in enumerate(heads):
            marks = {str(element.tag): element.text for element in head.technical}
            if "fret" in marks:
                # A fret without a string can only slide, as if along a string of its own.
                string = integer(marks["string"], "string") if "string" in marks else -1 - index
                stops[head] = Stop(string, integer(marks["fret"], "fret"))
            if not _TECHNIQUES.isdisjoint(marks) or ("string" in marks and "fret" not in marks):
                note_techniques(head, self._page)
        for head, stop in self.neck.refret(stops).items():
            for element in head.technical:
                if element.tag in ("string", "fret") and stop is None:
                    remove(element)
                elif element.tag in ("string", "fret"):
                    element.text = str(getattr(stop, str(element.tag)))

    def _played(self) -> Iterator[tuple[Tone, Stop]]:
        for note in self._part.xpath("measure/note[pitch][.//technical[string][fret]]"):
            string, fret = (integer(note.findtext(f".//{t}"), t) for t in ("string", "fret"))
            yield read_pitch(note.find("pitch")), Stop(string, fret)
