"""Transposing a MIDI file by editing as few of its events as will do."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from ...errors import OoloiError, gather_warnings, warn
from ..events import (
    CONTROL,
    ESCAPE,
    KEY_PRESSURE,
    NOTE_OFF,
    NOTE_ON,
    SYSEX,
    Address,
    Event,
    MidiData,
)
from ..reading.midi_notes import MidiNote, Sysexes, by_sequence, read_notes
from ..reading.tempo_map import clocks
from ..reading.tracks import Lane, track_place
from ..reading.tuning_sysex import moved_retuning, read_retuning
from ..writing.cent_modes import DRUM_CHANNEL
from .add_cents import add_cents
from .key_signatures import STILL, Shift, moved_signatures
from .split_channels import separate

_PORTAMENTO = 84  # its value is the key that the next note slides from

Shifts = Mapping[Lane, Shift]


def shift_of(note: MidiNote, shifts: Shifts) -> Shift:
    return STILL if note.drum else shifts.get((note.track, note.channel), STILL)


def move(recording: MidiData, shifts: Shifts, policy: str) -> MidiData:
    """Move the notes of each lane by its shift, with their tunings and key signatures."""
    notes = read_notes(recording)
    _check_range(recording, notes, shifts)
    if notes and not any((note.track, note.channel) in shifts for note in notes if not note.drum):
        warn(f"{recording.name}: what was to be moved has no pitched notes, and drums never move.")
    recording = moved_signatures(recording, notes, shifts, policy)
    sizes = {shift_of(note, shifts)[1:] for note in notes if not note.drum}
    if len(sizes) <= 1 and not any(shift_of(note, shifts).bend or note.tuning for note in notes):
        return _edited(recording, notes, shifts)
    notes = read_notes(recording, glides=True)
    # Each way is heard before it is trusted, since channels and tunings can be shared in many ways.
    best: tuple[MidiData, list[str]] | None = None
    for attempt, lanes in _attempts(recording, notes, shifts):
        with gather_warnings() as warnings:
            result = _edited(attempt, notes if attempt is recording else read_notes(attempt), lanes)
            moved = read_notes(result, glides=True)
        if not _sounds_moved(notes, moved, shifts):
            continue
        clash = None if recording.format == 2 else _clash(notes, moved)
        if clash is None:
            best = result, warnings
            break
        measure, _ = clocks(recording)[clash.track].position(clash.start)
        warnings.append(
            f"{track_place(recording, clash.track)}, measure {measure}: {clash.pitch} is now held "
            "by two parts on one channel, with no channel free, so some players will cut one short."
        )
        best = best or (result, warnings)
    if best is not None:
        for message in best[1]:
            warn(message)
        return best[0]
    from .rebuild import replay_moved

    return replay_moved(recording, notes, [shift_of(note, shifts) for note in notes])


def _attempts(
    recording: MidiData, notes: Sequence[MidiNote], shifts: Shifts
) -> Iterator[tuple[MidiData, Shifts]]:
    """Yield the file as it is and with parts on channels of their own, the better first."""
    bends: dict[Address, set[int]] = defaultdict(set)
    for note in notes:
        bends[note.address].add(shift_of(note, shifts).bend)
    # Even parts that take turns on a channel would bend each other's ringing notes.
    apart_first = any(len(amounts) > 1 for amounts in bends.values())
    if not apart_first:
        yield recording, shifts

    def fate(note: MidiNote) -> tuple[int, int] | None:
        shift = shift_of(note, shifts)
        return (shift.keys, shift.bend) if shift.keys or shift.bend else None

    if (found := separate(recording, notes, fate)) and found[1]:
        yield found[0], {**shifts, **{new: shifts[old] for new, old in found[1].items()}}
    if apart_first:
        yield recording, shifts


def _check_range(recording: MidiData, notes: Sequence[MidiNote], shifts: Shifts) -> None:
    for note in notes:
        key = note.key + shift_of(note, shifts).keys
        if not 0 <= key <= 127:
            measure, _ = clocks(recording)[note.track].position(note.start)
            raise OoloiError(
                f"{track_place(recording, note.track)}, measure {measure}: {note.pitch} (key "
                f"{note.key}) would become key {key}, outside MIDI's 0..127. Use a smaller "
                "interval, or go the other way."
            )


def _edited(recording: MidiData, notes: Sequence[MidiNote], shifts: Shifts) -> MidiData:
    result = recording._replace(tracks=[list(events) for events in recording.tracks])
    for tracks, played in by_sequence(recording, notes):
        _move_keys(result, tracks, played, shifts)
        _move_tunings(result, tracks, played, shifts)
        cents = {(n.track, n.on): bend for n in played if (bend := shift_of(n, shifts).bend)}
        if cents:
            for track, events in add_cents(result, tracks, played, cents).items():
                result.tracks[track] = events
    return result


def _move_keys(result: MidiData, tracks: list[int], notes: list[MidiNote], shifts: Shifts) -> None:
    owners = {place: n for n in notes for place in ((n.track, n.on), n.off) if place}
    drums: dict[Address, bool] = {}
    for _, track, index, port, (tick, status, data) in result.merged(tracks):
        kind, channel = status & 0xF0, status & 15
        if kind in (NOTE_ON, NOTE_OFF, KEY_PRESSURE):
            at = 0
        elif kind == CONTROL and data[0] == _PORTAMENTO:
            at = 1
        else:
            continue
        if note := owners.get((track, index)):
            drums[port, channel] = note.drum
            keys = shift_of(note, shifts).keys
        elif drums.get((port, channel), channel == DRUM_CHANNEL):
            continue
        else:
            keys = shifts.get((track, channel), STILL).keys
        # Only a stray event can pass the end of the keyboard; wrapping it keeps it stray.
        moved = data[:at] + bytes(((data[at] + keys) % 128,)) + data[at + 1 :]
        result.tracks[track][index] = Event(tick, status, moved)


def _move_tunings(
    result: MidiData, tracks: list[int], notes: list[MidiNote], shifts: Shifts
) -> None:
    """Move each tuning message whose notes all move alike."""
    users: dict[object, set[int]] = defaultdict(set)
    for note in notes:
        if not note.drum:
            for user in (None, note.address, (note.port, note.tuning_program)):
                users[user].add(shift_of(note, shifts).keys)
    sysexes, packets = Sysexes(), defaultdict[int, list[int]](list)
    for _, track, index, port, event in result.merged(tracks):
        if event.status not in (SYSEX, ESCAPE):
            continue
        packets[track].append(index)
        if (body := sysexes.feed(track, event)) is None:
            continue
        indexes = packets.pop(track)
        if retuning := read_retuning(body):
            tuned = [retuning.program] if retuning.program else retuning.channels
            amounts = {keys for user in tuned for keys in users[port, user]} or users[None]
            if len(amounts) == 1:
                _repack(result.tracks[track], indexes, moved_retuning(body, min(amounts)))


def _repack(events: list[Event], indexes: list[int], body: bytes) -> None:
    """Put a sysex back into the packets that it came in."""
    rest = body + b"\xf7"
    for index in reversed(indexes):
        data = events[index].data
        size = min(len(data), len(rest))
        events[index] = events[index]._replace(
            data=data[: len(data) - size] + rest[len(rest) - size :]
        )
        rest = rest[: len(rest) - size]


def _sounds_moved(before: Sequence[MidiNote], after: Sequence[MidiNote], shifts: Shifts) -> bool:
    """Tell whether every note is where it should be, for all its length."""
    for old, new in zip(before, after, strict=True):
        if old.drum != new.drum:
            return False
        if old.drum:
            continue
        shift = shift_of(old, shifts)
        wanted = 100 * (old.key + shift.semitones - new.key) + shift.cents
        olds, news, was, now = dict(old.glide), dict(new.glide), old.cents, new.cents
        for tick in (old.start, *sorted(olds.keys() | news.keys())):
            was, now = olds.get(tick, was), news.get(tick, now)
            if abs(now - was - wanted) > max(0.5, new.range / 8192):
                return False
    return True


def _clash(before: Sequence[MidiNote], after: Sequence[MidiNote]) -> MidiNote | None:
    """Return the first note that the move has put on a key which its channel is holding."""
    ringing: dict[tuple[Address, int], MidiNote] = {}
    for old, new in sorted(zip(before, after, strict=True), key=lambda pair: pair[0].start):
        other = ringing.setdefault((new.address, new.key), old)
        if old.start < other.end and other.key != old.key and old.track != other.track:
            return new
        if old.end > other.end:
            ringing[new.address, new.key] = old
    return None
