"""A MidiFile played again in another tuning, or with its cents carried another way."""

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING

from mido import MidiFile

from ...playback.hearing.events import Recording
from ...playback.hearing.notes import Heard, hear
from ...playback.hearing.replaying import Heights, replay, replay_parts
from ...playback.modes import require_mode
from .chunks import serialise
from .messages import recording_of

if TYPE_CHECKING:
    from ...exact import Tuning
    from ...exact.hertz import Quantity


def retuned(
    midi: MidiFile,
    *,
    mode: str = "bend",
    split: bool = False,
    tuning: "str | os.PathLike[str] | Tuning | None" = None,
    a4: "Quantity | None" = None,
    kbm: str | os.PathLike[str] | None = None,
) -> list[tuple[str, bytes]]:
    """Return one file named "", or with ``split`` a file for each part, under its name."""
    mode, recording = require_mode(mode), recording_of(midi)
    notes = hear(recording, glides=True)
    heights = _heights(recording, notes, tuning, a4, kbm)
    if split:
        parts = replay_parts(recording, notes, heights, mode)
        return [(name, serialise(part)) for name, part in parts]
    return [("", serialise(replay(recording, notes, heights, mode)))]


def _heights(
    recording: Recording,
    notes: Sequence[Heard],
    tuning: "str | os.PathLike[str] | Tuning | None",
    a4: "Quantity | None",
    kbm: str | os.PathLike[str] | None,
) -> Heights:
    if tuning is None and a4 is None and kbm is None:
        return {note: note.height for note in notes}
    from ...instruments.tunings import get_tuning
    from ...playback.hearing.tempering import tuned_heights

    return tuned_heights(
        recording, notes, get_tuning("12-edo" if tuning is None else tuning, kbm), a4
    )
