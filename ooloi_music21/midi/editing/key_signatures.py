"""How far a part moves, and what that does to its key signatures."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ...errors import warn
from ...notation.keys import move_key, respelling
from ...pitch.intervals import Interval, usual_interval
from ..events import META, Event, MidiData
from ..reading.midi_notes import MidiNote, by_sequence
from ..reading.track_keys import MOST_ACCIDENTALS, Signatures, key_name, signature_of, with_fifths
from ..reading.tracks import Lane


class Shift(NamedTuple):
    """A move. Without ``steps`` it is chromatic, and each key takes its simplest spelling."""

    steps: int | None = 0
    semitones: int = 0
    cents: int = 0

    @property
    def keys(self) -> int:
        """The MIDI keys that it moves by. Whole hundreds of cents need no bend."""
        return self.semitones + int(self.cents / 100)

    @property
    def bend(self) -> int:
        return self.cents - 100 * int(self.cents / 100)

    @property
    def interval(self) -> Interval:
        if self.steps is None:
            return usual_interval(self.semitones)
        return Interval(self.steps, self.semitones)


STILL = Shift()


def moved_signatures(
    recording: MidiData, notes: Sequence[MidiNote], shifts: Mapping[Lane, Shift], policy: str
) -> MidiData:
    """Move each key signature whose notes all move alike.

    Besides the user's policies there are "written", which allows six accidentals, and "concert",
    which takes the spelling of the parts that stay.
    """
    if policy == "keep":
        return recording
    edited = list(recording.tracks)
    for tracks, played in by_sequence(recording, notes):
        keys = Signatures(recording, tracks, played)
        governed: dict[int | None, dict[int, Shift]] = defaultdict(dict)
        for lane in {(note.track, note.channel) for note in keys.notes}:
            shift = shifts.get(lane, STILL)
            governed[keys.source(lane[0])][shift.interval.fifths] = shift
        if not governed:  # with no notes to judge by, what was asked of the tracks counts
            asked = (shifts.get((track, 0), STILL) for track in tracks)
            governed[None] = {shift.interval.fifths: shift for shift in asked}
        whole = {fifths: s for by_fifths in governed.values() for fifths, s in by_fifths.items()}
        moves = {track: governed.get(track, whole) for track in keys.own}
        staying = next((track for track, move in moves.items() if 0 in move), None)
        for track, move in moves.items():
            if len(move) == 1 and (shift := next(iter(move.values()))) is not STILL:
                edited[track] = [
                    _moved(event, shift, policy, recording.name, keys, staying)
                    if event.status == META
                    else event
                    for event in edited[track]
                ]
    return recording._replace(tracks=edited)


def _moved(
    event: Event, shift: Shift, policy: str, name: str, keys: Signatures, staying: int | None
) -> Event:
    key = signature_of(event)
    if key is None or key.fifths is None or not (shift.interval.fifths or policy == "simplest"):
        return event
    if abs(key.fifths) > MOST_ACCIDENTALS:
        kind = "sharps" if key.fifths > 0 else "flats"
        warn(f"{name}: a key signature of {abs(key.fifths)} {kind} is not MIDI, so it stays.")
        return event
    moved = move_key(key, shift.interval)
    fifths = moved.fifths or 0
    if policy == "concert" and staying is not None:
        others = keys.at(staying, event.tick).fifths or 0
        if (others - fifths) % 12 == 0:
            fifths = others
    simplest = policy in ("simplest", "written") or shift.steps is None
    letters = respelling(fifths, MOST_ACCIDENTALS - simplest)
    if letters and policy == "exact" and not simplest:
        respelt = key_name(moved._replace(fifths=fifths - 12 * letters))
        warn(f"{name}: MIDI has no signature for {key_name(moved)}, so it is written as {respelt}.")
    return with_fifths(event, fifths - 12 * letters)
