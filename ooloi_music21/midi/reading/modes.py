"""Tell a MIDI file's mode from its notes. Sequencers call every signature major."""

from collections.abc import Collection, Iterable

from ...notation import modes
from ...notation.modes import FoundKey, Sounding
from ..events import MidiData, TrackChannel
from .midi_notes import read_notes
from .tempo_map import tempo_maps
from .track_keys import keys_by_track, opening_key


def opening_mode(midi: MidiData, selected: Collection[TrackChannel]) -> FoundKey:
    """Return the key in which the selected parts start."""
    key, every = opening_key(midi, selected), read_notes(midi)
    notes = [note for note in every if not note.drum]
    if not notes or not (keys := keys_by_track(midi, every)[notes[0].track]).own:
        return FoundKey(key)  # it was estimated from the notes already
    times, sounding = tempo_maps(midi)[notes[0].track], []
    for note in keys.notes:
        bar, beat = times.position(note.start)
        length = times.quarters(note.end) - times.quarters(note.start)
        sounding.append(Sounding(bar, float(beat - 1), float(length), note.tuned_key))
    bars = range(min(sounding).bar, max(sounding).bar + 1)
    changes = [(times.position(tick)[0], each) for tick, each in keys.changes(notes[0].track)]
    later = [(bar, each) for bar, each in changes if bar in bars[1:]]

    def notes_in(wanted: Iterable[int]) -> list[Sounding]:
        chosen = set(wanted)
        return [note for note in sounding if note.bar in chosen]

    return modes.opening_key([(bars.start, key), *later], bars, notes_in)
