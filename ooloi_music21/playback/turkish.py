"""Reading a score as Turkish music, where the printed signs give the commas."""

from collections.abc import Iterator, Sequence

from ..notation.commas import CommaKey, as_commas, sign_commas
from ..notation.tones import Alter, Tone
from .model import Kind, Note, Part, Score
from .sounding_pitch import PartState


def in_commas(score: Score) -> Score:
    """Return the score with every alteration as the whole commas that its sign stands for."""
    return score._replace(parts=[_in_commas(part) for part in score.parts])


def _in_commas(part: Part) -> Part:
    keys = [c._replace(value=CommaKey(*c.value)) if c.kind is Kind.KEY else c for c in part.changes]
    part = part._replace(changes=keys)
    state, latest = PartState(part), dict[tuple[int, int], Alter]()
    bars = [list(notes) for notes in part.bars]
    for bar, notes in enumerate(bars):
        for index, alter in _alters(notes, bar, state, latest):
            note = notes[index]
            if (ornament := note.marks.ornament) and ornament.accidentals:
                signs = tuple((as_commas(size), side) for size, side in ornament.accidentals)
                marks = note.marks.replace(ornament=ornament._replace(accidentals=signs))
                note = note._replace(marks=marks)
            notes[index] = note._replace(tone=Tone(note.tone.diatonic_step, alter))
    return part._replace(bars=bars)


def _alters(
    notes: Sequence[Note], bar: int, state: PartState, latest: dict[tuple[int, int], Alter]
) -> Iterator[tuple[int, Alter]]:
    """Yield the index and alteration of a bar's notes. ``latest`` carries them through ties."""
    in_bar: dict[tuple[int, int], Alter] = {}
    for index, note in sorted(enumerate(notes), key=lambda pair: pair[1].onset):
        (step, stated), marks, key = (
            note.tone,
            note.marks,
            state.key_at(bar, note.onset, note.staff)[0],
        )
        if marks.timbre and marks.timbre.unpitched:
            continue
        place = note.staff, step
        if (alter := sign_commas(marks.sign)) is not None:
            in_bar[place] = alter
        elif marks.tie_stops and place in latest:
            alter = latest[place]
        else:
            alter = in_bar.get(place, key.alters[step % 7] if key.fifths is None else 0)
            if stated and stated * alter <= 0:  # a file that leaves its accidentals to the reader
                alter = as_commas(stated)
        latest[place] = alter
        yield index, alter
