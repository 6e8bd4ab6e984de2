"""Playing a MIDI file's performance again with new pitches, on newly chosen channels."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from operator import itemgetter

from ...errors import warn
from ..events import (
    END_OF_TRACK,
    ESCAPE,
    KEY_SIGNATURE,
    MARKER,
    META,
    METRE,
    NOTE_OFF,
    NOTE_ON,
    PORT,
    SYSEX,
    TEMPO,
    TRACK_NAME,
    Event,
    MidiData,
)
from ..performance import unique_names
from ..reading.midi_notes import MidiNote, Sysexes, by_sequence
from ..reading.synth_state import is_master_tuning, is_reset
from ..reading.tracks import players
from ..reading.tuning_sysex import gs_channel, read_retuning, xg_channel
from ..writing.cent_modes import DRUM_CHANNEL
from .assign_channels import cast
from .channel_events import ENDS, KEPT, LAST, OPENING, SETTINGS, STARTS, Writer
from .key_signatures import Shift
from .source import Source

Heights = Mapping[MidiNote, float]  # cents above key 0; a pitched note that has none is left out

_CHANNEL_PREFIX = 0x20
_CONDUCTED = (TEMPO, METRE, MARKER)

_Ordered = tuple[int, int, Event]  # a tick, a place in the order of that tick, and the event


def replay(recording: MidiData, notes: Sequence[MidiNote], heights: Heights, mode: str) -> MidiData:
    """Return the same tracks, ticks, controls and glides, with each note at its new height."""
    tracks: list[list[Event]] = []
    for indexes, played in by_sequence(recording, notes):
        tracks += _replayed(Source(recording, indexes), played, heights, mode)
    return recording._replace(format=2 if recording.format == 2 else 1, tracks=tracks)


def replay_parts(
    recording: MidiData, notes: Sequence[MidiNote], heights: Heights, mode: str
) -> list[tuple[str, MidiData]]:
    """Return each part under a name of its own, with the tempo, metre and markers of the whole."""
    parts, found = players(recording, notes), []
    names = unique_names([part.name for part in parts])
    sources: dict[int, Source] = {}
    for name, part in zip(names, parts, strict=True):
        indexes = next(tracks for tracks in recording.sequences() if part.track in tracks)
        if indexes[0] not in sources:
            sources[indexes[0]] = Source(recording, indexes)
        source = sources[indexes[0]]
        source.place = f'{recording.name}, part "{name}"'
        playing = {other.track for other in parts} - {part.track}
        keyed = any(recording.metas(KEY_SIGNATURE, [part.track]))
        conducted = _CONDUCTED if keyed else (*_CONDUCTED, KEY_SIGNATURE)
        tracks = _replayed(source, part.notes, heights, mode)
        conductor = [
            event
            for index, events in zip(indexes, tracks, strict=False)
            if index != part.track
            for event in events
            if index not in playing or event.status != META or event.data[0] in conducted
            if not event.is_meta(END_OF_TRACK) and (index == 0 or not event.is_meta(TRACK_NAME))
        ]
        own = [tracks[indexes.index(part.track)], *tracks[len(indexes) :]]
        together = [sorted(conductor, key=itemgetter(0))] * bool(conductor) + own
        found.append((name, recording._replace(format=1, tracks=together)))
    return found


def replay_moved(
    recording: MidiData, notes: Sequence[MidiNote], shifts: Sequence[Shift]
) -> MidiData:
    """Transpose notes that cannot move where they are, carrying cents as the file does."""
    mode = "mts" if any(note.tuning_program for note in notes) else "bend"
    mode = "mpe" if any(note.zone is not None for note in notes) else mode
    warn(
        f"{recording.name}: notes that move by different amounts share channels or tunings, so "
        "the channels were dealt out afresh."
    )
    heights = {
        note: note.height + 100 * shift.semitones + shift.cents
        for note, shift in zip(notes, shifts, strict=True)
    }
    return replay(recording, notes, heights, mode)


def _replayed(
    source: Source, notes: Sequence[MidiNote], heights: Heights, mode: str
) -> list[list[Event]]:
    """Return these tracks, and after them one for each further port that a track needs."""
    drums = [note for note in notes if note.drum]
    pitched = {note: heights[note] for note in notes if not note.drum and note in heights}
    found: dict[tuple[int, int], list[_Ordered]] = defaultdict(list)
    first = min((note.start for note in notes), default=0)
    last = max((note.end for note in notes), default=0)
    start = 0
    for track, order, event in _kept(source, first, last):
        found[track, 0].append((event.tick, order, event))
        if order == OPENING:
            start = event.tick
    for track, order, event in _drumming(source, drums, pitched):
        found[track, 0].append((event.tick, order, event))
    chosen = cast(source, pitched, mode, bool(drums))
    writer = Writer(source, chosen, pitched, mode, start)
    writer.write(bool(drums))
    for lane, timed in writer.written.items():
        found[lane] += [(tick, order, _event(tick, message)) for tick, order, message in timed]
    result = []
    for track, port in [(track, 0) for track in source.tracks] + sorted(
        at for at in found if at[1]
    ):
        old, events = source.recording.tracks[track], found[track, port]
        if chosen.ports > 1:
            names = [event for event in old if port and event.is_meta(TRACK_NAME)][:1]
            head = [*names, Event(0, META, bytes((PORT, port)))]
            events[:0] = [(0, OPENING, event._replace(tick=0)) for event in head]
        end = max((item[0] for item in (*events, *old[-1:])), default=0)
        events.append((end, LAST, Event(end, META, bytes((END_OF_TRACK,)))))
        result.append([event for _, _, event in sorted(events, key=itemgetter(0, 1))])
    return result


def _event(tick: int, message: bytes) -> Event:
    """Our own sysexes are short enough to have a length of one byte."""
    return Event(tick, message[0], message[2:] if message[0] == SYSEX else message[1:])


def _kept(source: Source, first: int, last: int) -> Iterator[tuple[int, int, Event]]:
    """Yield the metas and sysexes that are still true once channels and tunings have changed."""
    sysexes, packets = Sysexes(), defaultdict[int, list[Event]](list)
    for tick, track, _, _, event in source.sundries:
        if event.status == META and event.data[0] not in (PORT, _CHANNEL_PREFIX, END_OF_TRACK):
            yield track, KEPT, event
        if event.status not in (SYSEX, ESCAPE):
            continue
        packets[track].append(event)
        if (body := sysexes.feed(track, event)) is None:
            continue
        sent = packets.pop(track)
        if is_reset(body) and tick <= first:  # it must come before every channel's settings
            yield source.tracks[0], OPENING, Event(tick, SYSEX, body + b"\xf7")
        elif read_retuning(body) or is_master_tuning(body):
            continue
        elif {gs_channel(body), xg_channel(body)} != {None} or (is_reset(body) and tick < last):
            warn(
                f"{source.recording.name}: its channels change, so its GS or XG part settings "
                "and any resets in mid-piece are left out."
            )
        else:
            yield from ((track, KEPT, packet) for packet in sent)
    for track, unfinished in packets.items():
        yield from ((track, KEPT, packet) for packet in unfinished)


def _drumming(
    source: Source, drums: Sequence[MidiNote], pitched: Heights
) -> Iterator[tuple[int, int, Event]]:
    """Yield the drums' notes, and the other events of their main channel, on channel 10."""
    addresses = {note.address for note in drums}
    if not addresses:
        return
    if len(addresses) > 1:
        warn(f"{source.recording.name}: its drum channels are joined on channel 10, with one kit.")
    main = min(addresses, key=lambda address: (address[1] != DRUM_CHANNEL, address))
    places = {place for note in drums for place in ((note.track, note.on), note.off)}
    shared = any(note.address == main for note in pitched)
    for _, track, index, port, event in source.merged:
        kind = event.status & 0xF0
        control = NOTE_ON < kind < SYSEX and (port, event.status & 15) == main and not shared
        if control or (track, index) in places:
            yield track, SETTINGS, event._replace(status=kind | DRUM_CHANNEL)
    for note in drums:
        if note.off is None:
            off = Event(note.end, NOTE_OFF | DRUM_CHANNEL, bytes((note.key, 64)))
            yield note.track, ENDS if note.end > note.start else STARTS, off
