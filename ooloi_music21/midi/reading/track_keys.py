"""Find each track's key: from its own signatures, from another track's, or from the notes."""

from bisect import bisect_right
from collections.abc import Collection, Sequence
from functools import cached_property
from operator import itemgetter

from ...errors import warn
from ...notation.keys import Key, key_name
from ...notation.spelling import chromatic_share, estimate_key, spell_key
from ...pitch.strings import spell
from ..events import KEY_SIGNATURE, MidiData, TrackChannel
from .midi_notes import MidiNote, by_sequence, read_notes

MOST_ACCIDENTALS = 7


def read_signature(data: bytes) -> Key | None:
    """Read a key signature's data, even with more accidentals than MIDI allows."""
    if len(data) < 2:
        return None
    return Key(int.from_bytes(data[:1], signed=True), "minor" if data[1] == 1 else "major")


def note_weights(notes: Sequence[MidiNote]) -> list[float]:
    """Return how much each note tells of the key: its length, up to a limit."""
    lengths = [note.end - note.start for note in notes]
    longest = (4 * sorted(lengths)[len(lengths) // 2] if lengths else 0) or 1
    return [min(length, longest) + longest / 8 for length in lengths]


def _pitch_class_weights(notes: Sequence[MidiNote]) -> list[float]:
    weights = [0.0] * 12
    for note, weight in zip(notes, note_weights(notes), strict=True):
        weights[note.tuned_key % 12] += weight
    return weights


def last_bass(notes: Sequence[MidiNote]) -> int | None:
    """Return the lowest key of the last chord. In a very short piece it says little, so None."""
    if len(notes) < 7:
        return None
    last = max(note.start for note in notes)
    return min(note.tuned_key for note in notes if note.end > last or note.start == last)


def guess_key(notes: Sequence[MidiNote]) -> Key:
    """Estimate the key from the notes, or return C major if there are none."""
    return estimate_key(_pitch_class_weights(notes), last_bass(notes))


class TrackKeys:
    """The key signatures of tracks that play together."""

    def __init__(self, midi: MidiData, tracks: list[int], notes: Sequence[MidiNote]) -> None:
        self.own: dict[int, list[tuple[int, Key]]] = {}  # each track's signatures, with their ticks
        for track in tracks:
            stated = {
                tick: key
                for tick, data in midi.metas(KEY_SIGNATURE, [track])
                if (key := read_signature(data)) and abs(key.fifths or 0) < 15  # or it is corrupt
            }
            if stated:
                self.own[track] = sorted(stated.items())
        self.notes = [note for note in notes if not note.drum]
        playing = {note.track for note in notes}
        # Tracks without signatures follow the leader: the conductor, or else the first with any.
        self.leader = min(self.own, key=lambda track: (track in playing, track), default=None)

    @cached_property
    def guess(self) -> Key:
        return guess_key(self.notes)

    @cached_property
    def _weights(self) -> list[float]:
        return _pitch_class_weights(self.notes)

    @property
    def misfit(self) -> float:
        """The share of the music that needs an accidental in the estimated key."""
        return chromatic_share(self._weights, self.guess)

    @property
    def only_signature(self) -> Key | None:
        stated = {key for changes in self.own.values() for _, key in changes}
        return stated.pop() if len(stated) == 1 else None

    def contradict(self, key: Key, misfit: float) -> bool:
        """Tell whether the notes plainly contradict a signature, given an estimate's ``misfit``.

        Sequencers write C major by default, so that one is contradicted on less evidence.
        """
        if len(self.notes) < 32 or misfit >= 0.2:
            return False
        margin = min(0.02 + 2 * misfit, 0.05) if key == Key(0, "major") else 0.25
        return chromatic_share(self._weights, key) - misfit > margin

    def source(self, track: int) -> int | None:
        """Return the track whose signatures this one follows, if any has them."""
        return track if track in self.own else self.leader

    def changes(self, track: int) -> list[tuple[int, Key]]:
        """Return the keys that a track follows, with their ticks."""
        source = self.source(track)
        return [(0, self.guess)] if source is None else self.own[source]

    def at(self, track: int, tick: int) -> Key:
        """Return a track's key at a tick. Before its own first signature it follows the leader."""
        changes = self.changes(track)
        if tick < changes[0][0] and self.leader is not None:
            changes = min(changes, self.own[self.leader], key=lambda changes: changes[0][0])
        return changes[max(bisect_right(changes, tick, key=itemgetter(0)) - 1, 0)][1]


def spelt_pitch(note: MidiNote, keys: TrackKeys) -> str:
    """Return a note's pitch string, spelt for its key."""
    tone = spell_key(note.tuned_key, keys.at(note.track, note.start))
    return spell(tone.diatonic_step, tone.alter // 100, round(note.cents - tone.cents))


def keys_by_track(midi: MidiData, notes: Sequence[MidiNote]) -> list[TrackKeys]:
    """Return each track's keys. A file's only signature is replaced if the notes contradict it."""
    found: list[TrackKeys] = []
    for tracks, own in by_sequence(midi, notes):
        keys = TrackKeys(midi, tracks, own)
        if (key := keys.only_signature) and keys.contradict(key, keys.misfit):
            warn(
                f"{midi.name}: its key signature says {key_name(key)}, but from its notes it is "
                f"taken as {key_name(keys.guess)}."
            )
            keys.own = {track: [(0, keys.guess)] for track in keys.own}
        found += [keys] * len(tracks)
    return found


def opening_key(midi: MidiData, selected: Collection[TrackChannel]) -> Key:
    """Return the key in which the selected parts start, with a warning if it is an estimate."""
    if not midi.tracks:
        return guess_key([])
    all_notes = read_notes(midi)
    notes = [note for note in all_notes if not note.drum and (note.track, note.channel) in selected]
    track = notes[0].track if notes else min(selected)[0]
    keys = keys_by_track(midi, all_notes)[track]
    if keys.source(track) is not None:
        return keys.at(track, min((note.start for note in notes), default=0))
    key = guess_key(notes)
    warn(f"{midi.name}: it has no key signature. From its notes it is taken as {key_name(key)}.")
    return key
