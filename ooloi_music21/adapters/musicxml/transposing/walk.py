"""The single pass over a part that moves its notes, measure by measure."""

from collections.abc import Iterator
from functools import lru_cache, partial

from ....notation.tones import Alter
from ....transposition.apply import NoteMover
from ....transposition.stems import stems_to_turn
from ....transposition.voices import Span, Voices
from ..document import Element, Part
from ..elements import (
    MOST_STAVES,
    BadValue,
    follow_ottava,
    integer,
    read_divisions,
    read_sign,
    skipping_bad_values,
    staff_of,
    tone_of,
)
from ..reading.timing import Divisions, Timeline, may_give_pitch, supplied_alters, timeline
from .notes import XmlNote, turn_stem, write_notes
from .symbols import SymbolMover

# Iterating over just these tags is several times faster than calling find() on each note.
_TAGS = (
    *("measure", "note", "step", "alter", "octave", "stem", "beam", "notations", "tie", "chord"),
    *("accidental", "dot", "grace", "staff", "notehead-text", "divisions", "backup"),
    *("harmony", "figured-bass", "words", "harp-pedals", "scordatura", "octave-shift"),
    *("staff-details", "notehead", "display-step", "cue"),
)
_EDITORIAL = ("cautionary", "editorial", "parentheses", "bracket")


@lru_cache(maxsize=64)
def _staff_number(text: str | None) -> int:
    return integer(text or "1", "staff", MOST_STAVES)


class PartWalk:
    """Reads each measure's notes and symbols, gives them to the mover, and writes them back."""

    def __init__(self, part: Part, mover: NoteMover) -> None:
        self._part, self._mover = part, mover
        self._symbols = SymbolMover(mover)
        self._ottavas: dict[int, int] = {}  # by staff: how many steps an 8va line shifts the notes
        self._supplied: dict[Element, Alter] | None = None
        if part.in_just_score() or any(
            setting.key.accidentals for setting in mover.plan.part.settings()
        ):
            self._supplied = supplied_alters(part)
        self._cues: set[Element] | None = None  # read when the first is met
        self._rest_beams: dict[Element, tuple[int, str | None]] = {}  # see _move_beams_off_rests
        self._divisions: Divisions = 1  # at the start of the measure
        # The measures with a change of setting, and whether any comes after their start.
        self._changes = {index: offset > 0 for (index, offset), *_ in mover.plan.part.moments}

    def run(self) -> None:
        """Rewrite the whole part."""
        index, measure, parent = -1, self._part.element, self._part.element
        notes: list[XmlNote] = []
        symbols: list[Element] = []
        note = no_pitch = XmlNote(parent, parent)  # takes the children of rests and drum notes
        chord = grace = has_voices = False
        divisions = self._divisions
        try:
            for element in self._part.element.iter(*_TAGS):
                tag = element.tag  # tested below from the most common to the rarest
                if tag == "note":
                    parent, note = element, no_pitch
                    chord = grace = False
                elif tag == "step":
                    if note is no_pitch:
                        note = XmlNote(parent, element)
                        note.chord, note.grace = chord, grace
                        notes.append(note)
                elif tag == "octave":
                    if note is no_pitch:
                        note = _found_early(parent, notes) or no_pitch
                    note.octave_element = element
                elif tag == "stem":
                    note.stem_element, note.stem = element, element.text
                elif tag == "measure":
                    if notes or symbols or index in self._changes:
                        self._rewrite(measure, index, notes, symbols, has_voices)
                        notes, symbols = [], []
                    self._rest_beams.clear()
                    index, measure, has_voices = index + 1, element, False
                    self._divisions = divisions
                elif tag == "beam":
                    if note is no_pitch:
                        self._rest_beams.setdefault(parent, (len(notes), element.text))
                    elif note.beam is None:
                        note.beam = element.text
                elif tag == "notations":
                    if note is not no_pitch:
                        self._symbols.read_notations(note, element)
                elif tag == "alter":
                    if note is no_pitch:
                        note = _found_early(parent, notes) or no_pitch
                    note.alter_element = element
                elif tag == "tie":
                    if note is no_pitch:
                        note = _found_early(parent, notes) or no_pitch
                    if element.get("type") == "stop":
                        note.tied = True
                elif tag == "staff":
                    if element.getparent() is parent:
                        note.staff = _staff_number(element.text)
                elif tag == "accidental" or tag == "dot":
                    if tag == "accidental":
                        if note is no_pitch:
                            note = _found_early(parent, notes) or no_pitch
                        note.accidental, note.sign = element, read_sign(element)
                    if note is not no_pitch and element.keys():
                        note.laid_out += (element,)
                        note.editorial |= any(element.get(name) == "yes" for name in _EDITORIAL)
                elif tag == "chord":
                    chord = note.chord = True
                elif tag == "grace":
                    grace = note.grace = True
                elif tag == "backup":
                    has_voices = True
                elif tag == "divisions":
                    divisions = read_divisions(element.text)
                elif tag == "cue":
                    from ..reading.roles import cue_notes

                    self._cues = cue_notes(self._part) if self._cues is None else self._cues
                elif tag == "notehead":
                    if "slash" in (text := element.text or "") or "diamond" in text:
                        symbols.append(element)
                elif tag != "notehead-text":
                    symbols.append(element)
                elif note is not no_pitch:
                    self._symbols.read_notations(note, element)
            self._rewrite(measure, index, notes, symbols, has_voices)
        except BadValue as error:
            raise error.located(self._part.at(measure)) from None
        self._symbols.finish()

    def _rewrite(
        self,
        measure: Element,
        index: int,
        notes: list[XmlNote],
        symbols: list[Element],
        has_voices: bool,
    ) -> None:
        mover, onset = self._mover, 0
        mover.start_measure(index, measure.get("number", "?"))
        for note in notes:
            alter, octave = note.alter_element, note.octave_element
            note.tone = tone_of(
                note.step_element.text,
                None if alter is None else alter.text,
                None if octave is None else octave.text,
            )
            if (
                note.sign
                and alter is None
                and self._supplied is None
                and may_give_pitch(note.accidental)
            ):
                self._supplied = supplied_alters(self._part)
            if not note.chord:
                onset += 1
            note.onset = onset
            if names := note.element.keys():
                if "default-y" in names:
                    note.laid_out += (note.element,)
                note.hidden = "print-object" in names and note.element.get("print-object") == "no"
        if self._cues:
            for note in notes:
                note.cues = self._cues
        if self._supplied:
            for note in notes:
                note.tone = note.tone._replace(
                    alter=self._supplied.get(note.element, note.tone.alter)
                )
        if symbols or self._symbols.has_work:
            symbols = self._symbols.attach(symbols, notes)
        if index in self._changes:
            mover.advance_to((index, 0))
        ottava = self._ottavas or (symbols and any(s.tag == "octave-shift" for s in symbols))
        voices = None
        if has_voices or ottava or self._changes.get(index):
            timed = timeline(measure, self._divisions)
            self._move_in_time_order(timed, index, notes, symbols)
            voices = Voices(partial(_spans, timed, notes)) if has_voices else None
        else:
            mover.move(notes)
            for symbol in symbols:
                self._symbols.move(symbol)
        if self._symbols.has_work:
            self._symbols.write(voices)
        write_notes(notes, mover.warnings)
        if self._rest_beams:
            self._move_beams_off_rests(notes)
        for note in stems_to_turn(notes, voices):
            turn_stem(note)

    def _move_in_time_order(
        self, timed: Timeline, index: int, notes: list[XmlNote], symbols: list[Element]
    ) -> None:
        """Move a measure with several voices, or with a change partway through it."""
        onsets = timed.onsets
        events: list[tuple[Divisions, XmlNote | Element]] = [
            (next((onsets[e] for e in (symbol, *symbol.iterancestors()) if e in onsets), 0), symbol)
            for symbol in symbols
        ]
        events += [(onsets.get(note.element, 0), note) for note in notes]
        for event in self._mover.in_time_order(index, events):
            if isinstance(event, XmlNote):
                event.ottava = self._ottavas.get(event.staff, 0)
                self._mover.move((event,))
            elif event.tag != "octave-shift":
                self._symbols.move(event)
            else:
                with skipping_bad_values(self._mover.warnings, "an 8va line"):
                    follow_ottava(event, self._ottavas)

    def _move_beams_off_rests(self, notes: list[XmlNote]) -> None:
        """Treat a beam that begins or ends on a rest as doing so on its nearest note."""
        for count, beam in self._rest_beams.values():  # count is the notes before the rest
            if beam == "begin" and count < len(notes):
                notes[count].beam = "begin" if notes[count].beam == "continue" else None
            elif beam == "end" and (last := next((n for n in notes[:count][::-1] if n.beam), None)):
                last.beam = "end" if last.beam in ("continue", "end") else None


def _found_early(element: Element, notes: list[XmlNote]) -> XmlNote | None:
    """Add a pitched note whose children are out of order, before the walk reaches its step."""
    if (pitch := element.find("pitch")) is None:
        return None
    if (step := pitch.find("step")) is None:
        raise BadValue("a <pitch> has no <step>. Export the score again.")
    note = XmlNote(element, step)
    note.chord, note.grace = (element.find(tag) is not None for tag in ("chord", "grace"))
    notes.append(note)
    return note


def _spans(timed: Timeline, notes: list[XmlNote]) -> Iterator[Span]:
    """Yield each printed note and rest of a measure. A ``<backup>`` starts a voice."""
    voice, pitched = 0, {note.element: note for note in notes}
    for child, start in timed.onsets.items():
        if child.tag == "backup":
            voice += 1
        elif child.tag == "note" and child.get("print-object") != "no":
            end = start + timed.lengths[child]
            note = pitched.get(child)
            yield Span(start, end, note.staff if note else staff_of(child), voice, note or child)
