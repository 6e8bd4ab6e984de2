"""The marks that are attached to one note of a chord but apply to the chord as a whole."""

from ..notation.ornaments import ornamented_note
from .model import Note

_ORNAMENT = ("ornament", "trill_starts", "trill_stops")


def share_marks(chord: list[Note]) -> list[Note]:
    """Give every note the chord's articulations and tremolo, and the top note its ornament."""
    shared = {
        name: value
        for note in reversed(chord)
        for name, value in vars(note.marks).items()
        if value and name in ("articulations", "tremolo")
    }
    # An arpeggio on several notes may leave the others out on purpose. On one, it means them all.
    if len(rolled := [note.marks.arpeggio for note in chord if note.marks.arpeggio]) == 1:
        shared["arpeggio"] = rolled[0]
    marked = [index for index, note in enumerate(chord) if note.marks.ornament]
    if not (shared or marked):
        return chord
    marks = [note.marks.replace(**shared | vars(note.marks)) for note in chord]
    if marked and (top := ornamented_note([note.tone for note in chord], marked)) is not None:
        source = vars(marks[marked[0]])
        vars(marks[top]).update({name: source.pop(name) for name in _ORNAMENT if name in source})
    return [Note(*note[:5], own) for note, own in zip(chord, marks, strict=True)]
