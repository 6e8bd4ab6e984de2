"""Write a MIDI file again in another tuning, or with its cents carried another way."""

from typing import TYPE_CHECKING

from ..events import MidiData
from ..file import serialise
from ..reading.midi_notes import read_notes
from .rebuild import replay, replay_parts

if TYPE_CHECKING:
    from ...notation.intonation import Intonation


def retuned(
    recording: MidiData, mode: str, split: bool, intonation: "Intonation | None"
) -> list[tuple[str, bytes]]:
    """Return one file named "", or with ``split`` a file for each part, under its name."""
    notes = read_notes(recording, glides=True)
    if intonation is None:
        heights = {note: note.height for note in notes}
    else:
        from .retune import tuned_heights

        heights = tuned_heights(recording, notes, intonation.tuning, intonation.a4)
    if split:
        parts = replay_parts(recording, notes, heights, mode)
        return [(name, serialise(part)) for name, part in parts]
    return [("", serialise(replay(recording, notes, heights, mode)))]
