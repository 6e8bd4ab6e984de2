"""The notes that a MIDI file plays, each at the pitch that a listener hears."""

from collections import defaultdict, deque
from collections.abc import Iterator, Sequence

from ...errors import OoloiError, warn
from ...pitch.strings import from_key
from ..events import CONTROL, ESCAPE, NOTE_OFF, NOTE_ON, SYSEX, Address, Event, MidiData
from .synth_state import DATA_CONTROLS, RESET_CONTROLLERS, SynthState
from .tuning_sysex import Program

MAX_GLIDE_STEPS = 5_000_000

Place = tuple[int, int]  # a track, and an index in it

_SILENCERS = (120, 123, 124, 125, 126, 127)  # all sound off, all notes off and the mode messages
_RETUNERS = (*DATA_CONTROLS, RESET_CONTROLLERS)


class MidiNote:
    """A note as it sounds. Times are ticks; ``bend`` and ``tuning`` are cents above its key."""

    __slots__ = (
        "bend", "channel", "drum", "end", "glide", "key", "off", "on", "port", "program", "range",
        "start", "track", "tuning", "tuning_program", "velocity", "zone",
    )  # fmt: skip

    def __init__(self, place: Place, port: int, event: Event) -> None:
        self.track, self.on = place
        self.port, self.channel = port, event.status & 15
        self.key, self.velocity = event.data
        self.start = self.end = event.tick
        self.off: Place | None = None  # its own note-off, if it has one
        self.bend = self.tuning = 0.0
        self.glide: tuple[tuple[int, float], ...] | list[tuple[int, float]] = ()  # later cents
        self.range = 200  # of its channel's bend, in cents
        self.program = 0
        self.drum = False
        self.tuning_program: Program | None = None
        self.zone: int | None = None  # the channel of its MPE manager

    @property
    def address(self) -> Address:
        return self.port, self.channel

    @property
    def cents(self) -> float:
        return self.bend + self.tuning

    @property
    def height(self) -> float:
        """Cents above key 0 when it starts."""
        return 100 * self.key + self.cents

    @property
    def pitch(self) -> str:
        return from_key(self.key, round(self.cents))

    @property
    def meant_key(self) -> int:
        """The key that names it: its own, unless a tuning has moved that by whole semitones."""
        return self.key + int(round(self.tuning) / 100)


class Sysexes:
    """Joins the packets into which a file may split a system-exclusive message."""

    def __init__(self) -> None:
        self._open: dict[int, bytearray] = {}

    def feed(self, track: int, event: Event) -> bytes | None:
        """Return the body of the message that this event completes, if any."""
        if event.status == SYSEX:
            self._open[track] = bytearray(event.data)
        elif track in self._open:
            self._open[track] += event.data
        elif event.data[:1] == b"\xf0":
            self._open[track] = bytearray(event.data[1:])
        if self._open.get(track, b"")[-1:] == b"\xf7":
            return bytes(self._open.pop(track)[:-1])
        return None


def read_notes(recording: MidiData, *, glides: bool = False) -> list[MidiNote]:
    """Return every note, drums too, track by track and then by time.

    With ``glides``, each note also lists the changes of pitch while it is held.
    """
    notes: list[MidiNote] = []
    for tracks in recording.sequences():
        listener = _Listener(recording, tracks, glides, None)
        ports = listener.receivers.values()
        if any((0, 0) in r.tunings for r in ports) and not any(r.selects_tuning for r in ports):
            warn(
                f"{recording.name}: no channel selects its MTS tuning with RPN 3. The tuning is "
                "taken to apply, but some players will ignore it."
            )
            listener = _Listener(recording, tracks, glides, (0, 0))
        notes += listener.notes
    notes.sort(key=lambda note: (note.track, note.on))
    return notes


def by_sequence(
    recording: MidiData, notes: Sequence[MidiNote]
) -> list[tuple[list[int], list[MidiNote]]]:
    """Pair each group of tracks that play together with its notes."""
    by_track: list[list[MidiNote]] = [[] for _ in recording.tracks]
    for note in notes:
        by_track[note.track].append(note)
    return [
        (tracks, [note for track in tracks for note in by_track[track]])
        for tracks in recording.sequences()
    ]


class _Listener:
    def __init__(
        self, recording: MidiData, tracks: list[int], glides: bool, tuning: Program | None
    ) -> None:
        self.notes: list[MidiNote] = []
        self.receivers: dict[int, SynthState] = defaultdict(lambda: SynthState(tuning))
        self._name = recording.name
        self._held: dict[Address, dict[int, dict[int, deque[MidiNote]]]] = defaultdict(dict)
        self._fresh: dict[MidiNote, None] = {}  # started at this tick, so a bend may still count
        self._retuned: set[Address] = set()
        self._glides = glides
        self._steps = 0
        self._listen(recording, tracks)

    def _listen(self, recording: MidiData, tracks: list[int]) -> None:
        now, sysexes = 0, Sysexes()
        for tick, track, index, port, event in recording.merged(tracks):
            if tick != now:
                self._settle(now)
                now = tick
            status, data = event.status, event.data
            kind, address = status & 0xF0, (port, status & 15)
            if kind == NOTE_ON and data[1]:
                note = MidiNote((track, index), port, event)
                self.notes.append(note)
                self._fresh[note] = None
                self._held[address].setdefault(note.key, {}).setdefault(track, deque()).append(note)
            elif kind in (NOTE_ON, NOTE_OFF):
                self._release(address, data[0], (track, index), tick)
            elif status < SYSEX:
                self._channel_event(address, event)
            elif status in (SYSEX, ESCAPE) and (body := sysexes.feed(track, event)):
                self.receivers[port].sysex(body)
                self._touch(port, range(16))
        self._settle(now)
        for address in self._held:
            for note in self._sounding(address):
                note.end = now

    def _channel_event(self, address: Address, event: Event) -> None:
        port, channel = address
        control = event.data[0] if event.status & 0xF0 == CONTROL else None
        if control in _SILENCERS:
            # Files often open with one in each track, after another track's first notes.
            spared: dict[int, dict[int, deque[MidiNote]]] = {}
            for note in self._sounding(address):
                note.end = event.tick
                if note in self._fresh:
                    spared.setdefault(note.key, {}).setdefault(note.track, deque()).append(note)
            self._count(sum(len(q) for by_track in spared.values() for q in by_track.values()))
            self._held[address] = spared
        self.receivers[port].channel_event(event.status, event.data)
        if control is None or control in _RETUNERS:
            self._touch(port, range(16) if control or channel in (0, 15) else (channel,))

    def _touch(self, port: int, channels: range | tuple[int]) -> None:
        if self._glides:
            self._retuned.update((port, channel) for channel in channels)

    def _sounding(self, address: Address) -> Iterator[MidiNote]:
        for by_track in self._held.get(address, {}).values():
            for queue in by_track.values():
                yield from queue

    def _release(self, address: Address, key: int, place: Place, tick: int) -> None:
        """End the oldest note on this key, of this track if it has one."""
        by_track = self._held[address].get(key)
        if not by_track:
            return
        track = place[0] if place[0] in by_track else next(iter(by_track))
        note = by_track[track].popleft()
        note.end, note.off = tick, place
        if not by_track[track]:
            del by_track[track]
            if not by_track:
                del self._held[address][key]
        if note in self._fresh:
            del self._fresh[note]
            self._fix(note)

    def _fix(self, note: MidiNote) -> None:
        receiver, channel = self.receivers[note.port], note.channel
        state = receiver.channels[channel]
        note.program, note.zone, note.range = state.program, state.manager, state.range
        note.drum = receiver.is_drums(channel)
        note.bend, note.tuning = receiver.bend(channel), receiver.tuning(channel, note.key)
        note.tuning_program = receiver.tuning_of(channel)

    def _settle(self, tick: int) -> None:
        """Fix the pitches once every event of a tick has been heard."""
        for note in self._fresh:
            self._fix(note)
        self._fresh.clear()
        for port, channel in self._retuned:
            receiver = self.receivers[port]
            for note in self._sounding((port, channel)):
                self._count(1)
                cents = receiver.bend(channel) + receiver.tuning(channel, note.key)
                if cents != (note.glide[-1][1] if note.glide else note.cents):
                    if not isinstance(note.glide, list):
                        note.glide = []
                    note.glide.append((tick, cents))
        self._retuned.clear()

    def _count(self, steps: int) -> None:
        self._steps += steps
        if self._steps > MAX_GLIDE_STEPS:
            raise OoloiError(
                f"{self._name}: this is past the limit of {MAX_GLIDE_STEPS:,} changes to held "
                "notes. Check that its notes end, or thin out its bends."
            )
