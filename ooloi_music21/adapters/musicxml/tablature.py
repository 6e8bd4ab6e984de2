"""Strings and frets."""

from itertools import groupby

from ...notation.frets import HIGHEST_FRET, Stop, infer_tuning, refret
from ...notation.page import Page
from ...notation.tones import Tone
from .document import Element
from .editing import remove
from .heads import XmlHead
from .values import integer, number_of, read_pitch, tone_of


class Tablature:
    def __init__(self, page: Page) -> None:
        self.in_use = False
        self.tunings: dict[int, dict[int, int]] = {}  # by staff, then string: MIDI keys
        self._page = page
        self._inferred: dict[int, int] | None = None
        self._latest: dict[tuple[int, Tone], Stop | None] = {}  # for ties, which keep their string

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
            self.tunings[number_of(details) or 1] = {
                max(lines) + 1 - line: round(tone.height / 100) for line, tone in lines.items()
            }

    def refret(self, heads: list[XmlHead]) -> None:
        """Refret one bar's notes, chord by chord."""
        fretted = [head for head in heads if _child(head, "fret") is not None]
        if fretted and self._page.plan.new_name:
            self._page.remarks.add("the tablature is still for the old instrument's strings.")
        fretted = [head for head in fretted if head.step.sound_change]

        def moment(head: XmlHead) -> tuple[object, ...]:
            return head.staff, head.time, not head.grace, heads.index(head) * head.grace

        for _, chord in groupby(sorted(fretted, key=moment), key=moment):
            self._refret_chord(list(chord))

    def _refret_chord(self, heads: list[XmlHead]) -> None:
        change, staff = heads[0].step.sound_change, heads[0].staff
        if change % 100:
            self._page.remarks.add("frets cannot show cents, so they are for the nearest semitone.")
        semitones = round(change / 100)
        held = {h: stop for h in heads if h.tied and (stop := self._latest.get((staff, h.tone)))}
        struck = {head: _stop(head) for head in heads if head not in held}
        tuning: dict[int, int] = {}
        if held or not all(0 <= stop.fret + semitones <= HIGHEST_FRET for stop in struck.values()):
            tuning = self._tuning(staff, list(struck.items()))
        busy = {stop.string for stop in held.values()}
        placed = refret(list(struck.values()), semitones, tuning, busy) if struck else []
        for head, new in (*held.items(), *zip(struck, placed, strict=True)):
            self._latest[staff, head.tone] = new
            for element in head.technical:
                if element.tag in ("string", "fret") and new is None:
                    remove(element)
                elif element.tag in ("string", "fret"):
                    element.text = str(getattr(new, str(element.tag)))
            if new is None:
                self._page.remarks.add("no free string reaches a note, so its fret was taken out.")

    def _tuning(self, staff: int, known: list[tuple[XmlHead, Stop]]) -> dict[int, int]:
        """Return the staff's tuning, or another staff's, or else the one that the notes imply."""
        stated = self.tunings.get(staff) or next(iter(self.tunings.values()), None)
        if stated is not None:
            return stated
        if self._inferred is None:
            self._inferred = infer_tuning(self._open_strings(known))
        return self._inferred

    def _open_strings(self, known: list[tuple[XmlHead, Stop]]) -> dict[int, int]:
        # This bar's pitches have moved already and its frets partly, so it speaks through heads.
        opens = {s.string: round(h.tone.height / 100) - s.fret for h, s in known if s.string > 0}
        measure = known[0][0].note.getparent() if known else None
        for later in () if measure is None else measure.itersiblings("measure"):
            for note in later.xpath("note[pitch][.//technical/string][.//technical/fret]"):
                key = round(read_pitch(note.find("pitch")).height / 100)
                fret = integer(note.findtext(".//technical/fret"), "fret")
                opens.setdefault(
                    integer(note.findtext(".//technical/string"), "string"), key - fret
                )
        return opens


def _child(head: XmlHead, tag: str) -> Element | None:
    return next((element for element in head.technical if element.tag == tag), None)


def _stop(head: XmlHead) -> Stop:
    string, fret = _child(head, "string"), _child(head, "fret")
    assert fret is not None
    # A fret without a string can only slide along a string of its own.
    number = -id(head) if string is None else integer(string.text, "string")
    return Stop(number, integer(fret.text, "fret"))
