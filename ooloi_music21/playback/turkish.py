"""Reading a score as Turkish music, where the printed signs give the commas."""

from collections.abc import Iterator, Sequence

from ..notation.commas import CommaKey, CommaReader, as_commas
from ..notation.tones import Alter, Tone
from .model import Kind, Note, Part, Score
from .sounding_pitch import PartState


def in_commas(score: Score) -> Score:
    """Return the score with every alteration as the whole commas that its sign stands for."""
    return score._replace(parts=[_in_commas(part) for part in score.parts])


def _in_commas(part: Part) -> Part:
    keys = [c._replace(value=CommaKey(*c.value)) if c.kind is Kind.KEY else c for c in part.changes]
    part = part._replace(changes=keys)
    state, reader = PartState(part), CommaReader()
    bars = [list(notes) for notes in part.bars]
    for bar, notes in enumerate(bars):
        for index, alter in _alters(notes, bar, state, reader):
            note = notes[index]
            if (ornament := note.marks.ornament) and ornament.accidentals:
                signs = tuple((as_commas(size), side) for size, side in ornament.accidentals)
                marks = note.marks.replace(ornament=ornament._replace(accidentals=signs))
                note = note._replace(marks=marks)
            notes[index] = note._replace(tone=Tone(note.tone.diatonic_step, alter))
    return part._replace(bars=bars)


def _alters(
    notes: Sequence[Note], bar: int, state: PartState, reader: CommaReader
) -> Iterator[tuple[int, Alter]]:
    """Yield the index and alteration of a bar's notes."""
    reader.start_bar()
    for index, note in sorted(enumerate(notes), key=lambda pair: pair[1].onset):
        marks, key = note.marks, state.key_at(bar, note.onset, note.staff)[0]
        if not (marks.timbre and marks.timbre.unpitched):
            yield index, reader.read(note.staff, note.tone, marks.sign, marks.tie_stops, key)
