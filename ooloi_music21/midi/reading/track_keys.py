"""Which key each track is in: by its own signatures, by the file's, or by its notes."""

from bisect import bisect_right
from collections.abc import Sequence

from ...errors import warn
from ...notation.keys import Key
from ...notation.spelling import estimate_key, outside, spell_key, tone_at, tonic_of
from ...pitch.strings import spell
from ..events import KEY_SIGNATURE, META, Event, MidiData
from .midi_notes import MidiNote, by_sequence, read_notes
from .tracks import Lane

MOST_ACCIDENTALS = 7

Changes = list[tuple[int, Key]]  # by tick


def signature_of(event: Event) -> Key | None:
    """Read a key signature event, also one with more accidentals than MIDI allows."""
    if not event.is_meta(KEY_SIGNATURE) or len(event.data) < 3:
        return None
    fifths = int.from_bytes(event.data[1:2], "big", signed=True)
    return Key(fifths, "minor" if event.data[2] == 1 else "major")


def with_fifths(event: Event, fifths: int) -> Event:
    return Event(event.tick, META, bytes((KEY_SIGNATURE, fifths % 256)) + event.data[2:])


def key_name(key: Key) -> str:
    tonic = tonic_of(key)
    return f"{tone_at(tonic, 60 + 7 * tonic % 12).name[:-1]} {key.mode}"


def weights_of(notes: Sequence[MidiNote]) -> list[float]:
    """Return the time spent on each pitch class, with no note counting for too much."""
    lengths = sorted(note.end - note.start for note in notes)
    longest = 4 * lengths[len(lengths) // 2] or 1
    weights = [0.0] * 12
    for note in notes:
        weights[note.meant_key % 12] += min(note.end - note.start, longest) + longest / 8
    return weights


def guess_key(notes: Sequence[MidiNote]) -> Key:
    if not notes:
        return Key(0, "major")
    last = max(note.start for note in notes)
    bass = min(note.meant_key for note in notes if note.end > last or note.start == last)
    # A few notes suit many keys, and where they stop says little.
    return estimate_key(weights_of(notes), bass if len(notes) >= 7 else None)


def warn_of_guess(name: str, key: Key) -> None:
    warn(f"{name}: it has no key signature. From its notes it is taken as {key_name(key)}.")


class Signatures:
    """The key signatures of tracks that play together."""

    def __init__(self, recording: MidiData, tracks: list[int], notes: Sequence[MidiNote]) -> None:
        self.own: dict[int, Changes] = {}
        for track in tracks:
            stated = {
                event.tick: key
                for event in recording.tracks[track]
                # Far beyond seven it is no key at all, but a damaged byte.
                if event.status == META and (key := signature_of(event)) and abs(key[0] or 0) < 15
            }
            if stated:
                self.own[track] = sorted(stated.items())
        self.notes = [note for note in notes if not note.drum]
        playing = {note.track for note in notes}
        # A track without signatures follows the conductor's, or else the first that has any.
        self.leader = min(self.own, key=lambda track: (track in playing, track), default=None)
        self._guess: Key | None = None
        self._name = recording.name

    @property
    def guess(self) -> Key:
        if self._guess is None:
            self._guess = guess_key(self.notes)
        return self._guess

    def drop_if_unfit(self) -> None:
        """Set aside a lone signature that the notes plainly contradict, and say so.

        Sequencers write C major unasked, so it takes less to doubt that one.
        """
        stated = {key for changes in self.own.values() for _, key in changes}
        if len(stated) != 1 or len(self.notes) < 32:
            return
        (key,), weights = stated, weights_of(self.notes)
        misfit = outside(weights, self.guess)
        margin = min(0.02 + 2 * misfit, 0.05) if key == Key(0, "major") else 0.25
        if misfit < 0.2 and outside(weights, key) - misfit > margin:
            warn(
                f"{self._name}: its key signature says {key_name(key)}, but from its notes it is "
                f"taken as {key_name(self.guess)}."
            )
            self.own = {track: [(0, self.guess)] for track in self.own}

    def source(self, track: int) -> int | None:
        """Return the track whose signatures this one follows, if any has them."""
        return track if track in self.own else self.leader

    def changes(self, track: int) -> Changes:
        source = self.source(track)
        return [(0, self.guess)] if source is None else self.own[source]

    def at(self, track: int, tick: int) -> Key:
        changes = self.changes(track)
        if tick < changes[0][0] and self.leader is not None:
            earlier = self.own[self.leader]
            changes = earlier if earlier[0][0] < changes[0][0] else changes
        return changes[max(bisect_right(changes, tick, key=lambda change: change[0]) - 1, 0)][1]


def signatures(recording: MidiData, notes: Sequence[MidiNote]) -> list[Signatures]:
    """Return the signatures by which each track is read."""
    found: list[Signatures] = []
    for tracks, played in by_sequence(recording, notes):
        keys = Signatures(recording, tracks, played)
        keys.drop_if_unfit()
        found += [keys] * len(tracks)
    return found


def opening(recording: MidiData, lanes: set[Lane]) -> Key:
    """Return the key in which these lanes start, and say so if it is an estimate."""
    heard = read_notes(recording)
    notes = [note for note in heard if not note.drum and (note.track, note.channel) in lanes]
    if not recording.tracks:
        return guess_key([])
    track = notes[0].track if notes else min(lanes)[0]
    keys = signatures(recording, heard)[track]
    if keys.source(track) is not None:
        return keys.at(track, min((note.start for note in notes), default=0))
    key = guess_key(notes)
    warn_of_guess(recording.name, key)
    return key


def spelt_pitch(note: MidiNote, keys: Signatures) -> str:
    """Return a note's pitch string, spelt for the key in force, with all else as cents."""
    tone = spell_key(note.meant_key, keys.at(note.track, note.start))
    return spell(tone.diatonic_step, tone.alter // 100, round(note.height - tone.cents))
