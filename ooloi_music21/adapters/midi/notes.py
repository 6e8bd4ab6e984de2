"""Listing the notes and tracks of a MIDI file."""

from collections.abc import Iterable

from mido import MidiFile

from ...notation.listing import ListedNote
from ...playback.hearing.keys import signatures, spelt_pitch
from ...playback.hearing.notes import hear
from ...playback.hearing.parts import named_tracks, select_lanes
from ...playback.hearing.time import clocks
from .messages import recording_of


def track_names(midi: MidiFile) -> list[tuple[str, str]]:
    """Return each track's id, which is its number from 1, and its name."""
    return named_tracks(recording_of(midi))


def listed_notes(
    midi: MidiFile, part: str | Iterable[str] | None = None, *, spelt: bool = False
) -> list[ListedNote]:
    """List the pitched notes, track by track and then by time, to the cent.

    Pitches are normalised with sharps. With ``spelt`` they are spelt for the key signature, or
    for the likeliest key where there is none, as a tuning needs them.
    """
    recording = recording_of(midi)
    lanes, heard = select_lanes(recording, part), hear(recording)
    names, times = named_tracks(recording), clocks(recording)
    keys = signatures(recording, heard) if spelt else []
    listed = []
    for note in heard:
        if note.drum or (note.track, note.channel) not in lanes:
            continue
        pitch = spelt_pitch(note, keys[note.track]) if spelt else note.pitch
        (id_, name), (measure, beat) = names[note.track], times[note.track].place(note.start)
        listed.append(ListedNote(name or id_, str(measure), beat, pitch, pitch))
    return listed
