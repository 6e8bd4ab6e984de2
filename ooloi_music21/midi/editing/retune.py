"""Where a tuning puts the notes of a MIDI file."""

from collections.abc import Sequence

from ...errors import warn
from ...exact import Tuning
from ...exact.hertz import Quantity
from ...notation.intonation import Intonation
from ...notation.keys import Key
from ...notation.spelling import spell_key
from ...notation.tones import Tone
from ..events import MidiData
from ..reading.midi_notes import MidiNote
from ..reading.track_keys import key_name, signatures
from ..reading.tracks import track_place


def tuned_heights(
    recording: MidiData, notes: Sequence[MidiNote], tuning: Tuning, a4: Quantity | None
) -> dict[MidiNote, float]:
    """Tune each key as it is spelt under its signature. A note's own cents add to that."""
    tuner, keys = Intonation(tuning, a4).tuner(), signatures(recording, notes)
    heights = {}
    unmapped: dict[tuple[int, Tone], None] = {}
    for note in notes:
        if not note.drum:
            tone = spell_key(note.meant_key, keys[note.track].at(note.track, note.start))
            if (cents := tuner(tone)) is None:
                unmapped[note.track, tone] = None
            else:
                heights[note] = cents + note.height - 100 * note.meant_key
    for track, tone in unmapped:
        warn(
            f"{track_place(recording, track)}: {tone.name} is left out, as the "
            "keyboard mapping says."
        )
    sharp, flat = (tuner(spell_key(68, Key(fifths))) for fifths in (0, -3))
    if sharp is not None and flat is not None and abs(sharp - flat) > 0.01:
        for unsigned in dict.fromkeys(each for each in keys if each.leader is None and each.notes):
            warn(
                f"{recording.name}: it has no key signature, so for the tuning its notes are "
                f"spelt in {key_name(unsigned.guess)}."
            )
    return heights
