"""Adding cents to notes by editing their channels' bends in place."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from math import ceil
from typing import NamedTuple

from ...errors import warn
from ..events import (
    BEND,
    CONTROL,
    ESCAPE,
    NOTE_ON,
    SYSEX,
    Address,
    Event,
    MidiData,
    bend_event,
    bend_value,
    control_event,
)
from ..reading.midi_notes import MidiNote, Place, Sysexes
from ..reading.synth_state import (
    DATA_CONTROLS,
    RANGE,
    RESET_CONTROLLERS,
    Channel,
    SynthState,
    is_reset,
)

_LOWEST, _HIGHEST = -8192, 8191
_COARSE_RANGE = 4096  # cents; beyond it, one unit of bend is over half a cent


class _Plan(NamedTuple):
    range: int  # cents
    widened: bool
    whole: bool  # every bend stands for whole cents, and two roundings could lose one

    def value(self, source: Channel, cents: int) -> int:
        if self.widened:
            return round((source.bend * source.range + 8192 * cents) / self.range)
        if self.whole:
            return round((round(source.bend * self.range / 8192) + cents) * 8192 / self.range)
        return source.bend + round(8192 * cents / self.range)


def _plan(notes: list[MidiNote], cents: set[int], bends: set[int], widest: int) -> _Plan:
    """Keep a channel's range if every bend still fits it; otherwise pick one that they do."""
    ranges = {note.range for note in notes}
    if len(ranges) == 1 and (size := min(ranges)):
        whole = size > _COARSE_RANGE and all(
            round(round(bend * size / 8192) * 8192 / size) == bend for bend in bends
        )
        plan, probe, values = _Plan(size, False, whole), Channel(0), []
        for probe.bend in (min(bends), max(bends)):
            values += [plan.value(probe, offset) for offset in cents]
        if min(values) >= _LOWEST and max(values) <= _HIGHEST:
            return plan
    reach = max(map(abs, bends)) * widest / 8192 + max(map(abs, cents)) + 1
    return _Plan(100 * min(max(ceil(reach / 100), ceil(widest / 100), 2), 127), True, False)


def add_cents(
    recording: MidiData, tracks: list[int], notes: Sequence[MidiNote], cents: Mapping[Place, int]
) -> dict[int, list[Event]]:
    """Return tracks that play together, with each note raised by the cents given for its note-on.

    Every bend moves by the same amount, so a glide keeps its shape. A channel has one bend, so
    notes that sound together on it cannot take different amounts.
    """
    return _Bender(recording, tracks, notes, cents).edited


class _Bender:
    def __init__(
        self,
        recording: MidiData,
        tracks: list[int],
        notes: Sequence[MidiNote],
        cents: Mapping[Place, int],
    ) -> None:
        self._recording, self._cents = recording, cents
        self._notes = {(note.track, note.on): note for note in notes}
        self._merged = recording.merged(tracks)
        self._offset: dict[Address, int] = {}
        self._plans = self._planned(notes)
        self._source: dict[int, SynthState] = defaultdict(SynthState)
        self._output: dict[int, SynthState] = defaultdict(SynthState)
        self._bent: set[Address] = set()  # has had a bend since the start, or since a reset
        self._busy_until: dict[Address, int] = defaultdict(int)
        self.edited: dict[int, list[Event]] = {track: [] for track in tracks}
        self._edit()

    def _planned(self, notes: Sequence[MidiNote]) -> dict[Address, _Plan]:
        playing: dict[Address, list[MidiNote]] = defaultdict(list)
        for note in sorted(notes, key=lambda note: note.start):
            playing[note.address].append(note)
        bends: dict[Address, set[int]] = defaultdict(lambda: {0})
        for _, _, _, port, (_, status, data) in self._merged:
            if status & 0xF0 == BEND:
                bends[port, status & 15].add(bend_value(data))
        plans = {}
        for address, played in playing.items():
            offsets = [self._cents.get((note.track, note.on), 0) for note in played]
            if any(offsets):
                self._offset[address] = offsets[0]
                widest = max(note.range for note in played)
                plans[address] = _plan(played, set(offsets), bends[address], widest)
        if widened := sorted({at[1] + 1 for at, plan in plans.items() if plan.widened}):
            warn(
                f"{self._recording.name}: the bend range of channel "
                f"{', '.join(map(str, widened))} was widened to hold the cents. A player that "
                "ignores RPN 0 will bend too little."
            )
        return plans

    def _edit(self) -> None:
        sysexes, skipped = Sysexes(), None
        for _, track, index, port, event in self._merged:
            address = (port, event.status & 15)
            if event.status >= SYSEX:
                self.edited[track].append(event)
                if event.status in (SYSEX, ESCAPE) and (body := sysexes.feed(track, event)):
                    self._source[port].sysex(body)
                    self._output[port].sysex(body)
                    if is_reset(body):
                        self._bent -= {(port, channel) for channel in range(16)}
                continue
            self._source[port].channel_event(event.status, event.data)
            if address not in self._plans:
                self._emit(track, port, event)
            elif (track, index) == skipped:
                self._bent.discard(address)
            elif (added := self._added_bend(track, index, address)) is None:
                self._channel_event(track, index, address, event)
            elif added + round(8192 * self._offset[address] / self._plans[address].range):
                self._emit(track, port, event)
            else:
                skipped = (track, index + 1)

    def _added_bend(self, track: int, index: int, address: Address) -> int | None:
        """Recognise a zero bend, another bend and a note-on, and return the second bend.

        That is how an unbent channel is given cents here. Taking the cents away again drops
        both bends, and so restores the file.
        """
        if address in self._bent or self._plans[address].widened:
            return None
        events = self._recording.tracks[track][index : index + 3]
        tick, channel = events[0].tick, address[1]
        shape = [(tick, BEND | channel), (tick, BEND | channel), (tick, NOTE_ON | channel)]
        if [event[:2] for event in events] != shape or bend_value(events[0].data):
            return None
        return bend_value(events[1].data) or None

    def _channel_event(self, track: int, index: int, address: Address, event: Event) -> None:
        (port, channel), plan = address, self._plans[address]
        kind, source = event.status & 0xF0, self._source[port].channels[channel]
        if kind == BEND:
            self._bent.add(address)
            self._bend(track, address, event.tick, always=True)
            return
        if note := self._notes.get((track, index)):
            self._offset[address] = self._cents.get((track, index), 0)
            self._busy_until[address] = max(self._busy_until[address], note.end)
            self._bend(track, address, event.tick)
        control = event.data[0] if kind == CONTROL else None
        sets_range = plan.widened and control in DATA_CONTROLS and source.parameter == RANGE
        if sets_range:
            data = (38, 0) if control == 38 else (6, plan.range // 100)
            event = control_event(event.tick, channel, *data)
        self._emit(track, port, event)
        if control == RESET_CONTROLLERS:
            self._bent.discard(address)
        if (sets_range or control == RESET_CONTROLLERS) and event.tick < self._busy_until[address]:
            self._bend(track, address, event.tick)

    def _bend(self, track: int, address: Address, tick: int, always: bool = False) -> None:
        """Bring the channel's range and bend to what they should now be."""
        (port, channel), plan = address, self._plans[address]
        source, output = self._source[port].channels[channel], self._output[port].channels[channel]
        if plan.widened and output.range != plan.range:
            selection = [(101, output.registered[0]), (100, output.registered[1])]
            if output.unregistered:
                selection += [(99, output.unregistered[0]), (98, output.unregistered[1])]
            for data in [(101, 0), (100, 0), (6, plan.range // 100), (38, 0), *selection]:
                self._emit(track, port, control_event(tick, channel, *data))
        value = max(_LOWEST, min(plan.value(source, self._offset[address]), _HIGHEST))
        if always or value != output.bend:
            if address not in self._bent and not plan.widened:
                self._emit(track, port, bend_event(tick, channel, 0))
            self._bent.add(address)
            self._emit(track, port, bend_event(tick, channel, value))

    def _emit(self, track: int, port: int, event: Event) -> None:
        self.edited[track].append(event)
        self._output[port].channel_event(event.status, event.data)
