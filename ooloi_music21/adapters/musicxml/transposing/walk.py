"""The one walk over a part that moves its notes."""

from collections.abc import Callable
from functools import lru_cache

from ....notation.accidentals import FAMILIES, Family
from ....notation.staff_settings import Plan
from ....notation.tones import Alter, Tone
from ....transposition.apply import NoteMover
from ..document import Element
from ..elements import MOST_STAVES, BadValue, integer, read_divisions, tone_of
from ..part_settings import XmlPartSettings
from ..timing import Divisions, supplied_alters, timeline
from .notes import XmlNote, write_notes
from .stems import read_ottava, trim_beams, turn_stems
from .symbols import SymbolMover

# A filtered iteration makes Python objects for these alone, at a fraction of the cost of find().
_TAGS = (
    *("measure", "note", "step", "alter", "octave", "stem", "beam", "notations", "tie", "chord"),
    *("accidental", "dot", "grace", "staff", "notehead-text", "divisions", "backup"),
    *("harmony", "figured-bass", "words", "harp-pedals", "scordatura", "octave-shift"),
    "staff-details",
)


@lru_cache(maxsize=64)
def _staff_number(text: str | None) -> int:
    return integer(text or "1", "staff", MOST_STAVES)


class PartWalk:
    """Gathers each measure's notes and marks, has the page place them, and writes them back."""

    def __init__(self, source: XmlPartSettings, plan: Plan, family: Callable[[], Family]) -> None:
        self.page = NoteMover(plan, family)
        self._part = source.part
        self._marks = SymbolMover(self.page, source.part.element)
        self._ottavas: dict[int, int] = {}
        self._supplied: dict[Element, Alter] | None = None
        self._rest_beams: dict[Element, tuple[int, str | None]] = {}
        self._divisions: Divisions = 1
        self._moments: dict[int, list[tuple[Divisions, int]]] = {}
        for number, moment in enumerate(plan.outline.moments):
            self._moments.setdefault(moment.at[0], []).append((moment.at[1], number))

    def run(self) -> None:
        index, measure, note = -1, self._part.element, self._part.element
        heads: list[XmlNote] = []
        marks: list[Element] = []
        rest_beams = self._rest_beams
        head = spare = XmlNote()  # the spare takes what belongs to rests and unpitched notes
        chord = grace = layered = False
        divisions = self._divisions
        try:
            for element in self._part.element.iter(*_TAGS):
                tag = element.tag
                if tag == "note":
                    note, head = element, spare
                    chord = grace = False
                elif tag == "step":
                    head = XmlNote()
                    head.note, head.step_element = note, element
                    if chord:
                        head.chord = True
                    if grace:
                        head.grace = True
                    heads.append(head)
                elif tag == "octave":
                    if head is spare:
                        raise BadValue("a <pitch> has no <step>. Export the score again.")
                    head.octave_element = element
                elif tag == "stem":
                    head.stem_element, head.stem = element, element.text
                elif tag == "measure":
                    if heads or marks or index in self._moments:
                        self._finish(measure, index, heads, marks, layered)
                        heads, marks = [], []
                    rest_beams.clear()
                    index, measure, layered = index + 1, element, False
                    self._divisions = divisions
                elif tag == "beam":
                    if head is spare:
                        rest_beams.setdefault(note, (len(heads), element.text))
                    elif head.beam is None:
                        head.beam = element.text
                elif tag == "alter":
                    head.alter_element = element
                elif tag == "notations":
                    if head is not spare:
                        head.notations += (element,)
                elif tag == "tie":
                    if element.get("type") == "stop":
                        head.tied = True
                elif tag == "dot":
                    if head is not spare:
                        head.dots += (element,)
                elif tag == "accidental":
                    head.accidental = element
                elif tag == "chord":
                    chord = True
                elif tag == "staff":
                    if element.getparent() is note:
                        head.staff = _staff_number(element.text)
                elif tag == "grace":
                    grace = True
                elif tag == "backup":
                    layered = True
                elif tag == "divisions":
                    divisions = read_divisions(element.text)
                elif tag == "notehead-text":
                    head.text = element
                else:
                    marks.append(element)
            self._finish(measure, index, heads, marks, layered)
        except BadValue as error:
            raise error.located(self._part.at(measure)) from None
        self._marks.finish()
        self.page.remarks.report()

    def _finish(
        self,
        measure: Element,
        index: int,
        heads: list[XmlNote],
        marks: list[Element],
        layered: bool,
    ) -> None:
        page = self.page
        page.bar(measure.get("number", "?"))
        for head in heads:
            alter, octave = head.alter_element, head.octave_element
            head.tone = tone_of(
                head.step_element.text,
                None if alter is None else alter.text,
                None if octave is None else octave.text,
            )
            if head.note.get("print-object") == "no":
                head.hidden = True
            if head.accidental is not None:
                head.read_sign(head.accidental)
                if alter is None and head.sign in FAMILIES and self._supplied is None:
                    self._supplied = supplied_alters(self._part)
            if head.notations:
                self._marks.read_notations(head)
        if self._supplied:
            for head in heads:
                head.tone = Tone(
                    head.tone.diatonic_step, self._supplied.get(head.note, head.tone.alter)
                )
        if marks or self._marks.waiting:
            marks = self._marks.read(marks, heads)

        changes = self._moments.get(index, [])
        while changes and changes[0][0] == 0:
            page.enter(changes.pop(0)[1])
        ottava = self._ottavas or (marks and any(mark.tag == "octave-shift" for mark in marks))
        if layered or changes or ottava or self._marks.fretted:
            self._place_in_time(measure, heads, marks, changes)
        else:
            lead = None
            for head in heads:
                if head.chord and lead is not None:
                    head.onset = lead.onset = id(lead)
                else:
                    lead = head
            page.place(heads)
            for mark in marks:
                self._marks.move(mark)
        if heads:
            self._marks.write(heads)
            write_notes(heads)
            if self._rest_beams:
                trim_beams(heads, self._rest_beams.values())
            turn_stems(heads, measure if layered else None)

    def _place_in_time(
        self,
        measure: Element,
        heads: list[XmlNote],
        marks: list[Element],
        changes: list[tuple[Divisions, int]],
    ) -> None:
        """Place a measure with several voices, or with a change partway through it."""
        onsets = timeline(measure, self._divisions).onsets
        events: list[tuple[Divisions, int, int, XmlNote | Element | int]]
        events = [(offset, 0, order, moment) for order, (offset, moment) in enumerate(changes)]
        for order, mark in enumerate(marks):
            holder = next((e for e in (mark, *mark.iterancestors()) if e in onsets), None)
            events.append((0 if holder is None else onsets[holder], 1, order, mark))
        for order, head in enumerate(heads):
            onset = onsets.get(head.note, 0)
            head.time = onset
            head.onset = None if head.grace else onset
            events.append((onset, 2 if head.grace else 3, order, head))
        events.sort(key=lambda event: event[:3])
        run: list[XmlNote] = []
        for *_, event in events:
            if isinstance(event, XmlNote):
                event.ottava = self._ottavas.get(event.staff, 0)
                run.append(event)
                continue
            self.page.place(run)
            run = []
            if isinstance(event, int):
                self.page.enter(event)
            elif event.tag == "octave-shift":
                read_ottava(event, self._ottavas)
            else:
                self._marks.move(event)
        self.page.place(run)
