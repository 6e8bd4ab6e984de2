"""Listing the notes and tracks of a MIDI file."""

from collections.abc import Iterable

from ...notation.note_list import ListedNote
from ..events import MidiData
from .midi_notes import read_notes
from .tempo_map import clocks
from .track_keys import signatures, spelt_pitch
from .tracks import named_tracks, select_lanes


def listed_notes(
    recording: MidiData, part: str | Iterable[str] | None = None, *, spelt: bool = False
) -> list[ListedNote]:
    """List the pitched notes, track by track and then by time, to the cent.

    Pitches are normalised with sharps. With ``spelt`` they are spelt for the key signature, or
    for the likeliest key where there is none, as a tuning needs them.
    """
    lanes, heard = select_lanes(recording, part), read_notes(recording)
    names, times = named_tracks(recording), clocks(recording)
    keys = signatures(recording, heard) if spelt else []
    listed = []
    for note in heard:
        if note.drum or (note.track, note.channel) not in lanes:
            continue
        pitch = spelt_pitch(note, keys[note.track]) if spelt else note.pitch
        (id_, name), (measure, beat) = names[note.track], times[note.track].position(note.start)
        listed.append(ListedNote(name or id_, str(measure), beat, pitch, pitch))
    return listed
