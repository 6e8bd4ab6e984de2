"""Add cents to notes by editing the pitch bends of their channels."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from math import ceil
from typing import NamedTuple

from ...errors import warn
from .. import events
from ..events import BEND, CONTROL, NOTE_ON, SYSEX, Event, EventId, MidiData, PortChannel, read_bend
from ..reading.midi_notes import MidiNote
from ..reading.synth_state import DATA_CONTROLS, RESET_CONTROLLERS, SynthState
from ..reading.sysex import SysexJoiner, is_reset

_COARSE_RANGE = 4096  # In a wider range, one unit of bend is over half a cent.


class _BendRange(NamedTuple):
    """The bend range that a channel will have."""

    cents: int
    widened: bool
    whole_cents: bool  # Its bends stand for whole cents, and rounding twice could lose one.

    def add(self, bend: int, old_range: int, cents: int) -> int:
        """Return the bend in this range that is ``cents`` above a bend in the old range."""
        if self.widened:
            return round((bend * old_range + 8192 * cents) / self.cents)
        if self.whole_cents:
            return round((round(bend * self.cents / 8192) + cents) * 8192 / self.cents)
        return bend + round(8192 * cents / self.cents)


def _choose_range(ranges: set[int], bends: set[int], added: set[int]) -> _BendRange:
    """Keep a channel's range if it has only one and every new bend fits it, or else widen it."""
    widest = max(ranges)
    if len(ranges) == 1 and widest:
        whole_cents = widest > _COARSE_RANGE and all(
            round(round(bend * widest / 8192) * 8192 / widest) == bend for bend in bends
        )
        kept, extremes = _BendRange(widest, False, whole_cents), (min(bends), max(bends))
        if all(-8192 <= kept.add(bend, widest, c) <= 8191 for bend in extremes for c in added):
            return kept
    reach = max(map(abs, bends)) * widest / 8192 + max(map(abs, added)) + 1
    return _BendRange(100 * min(ceil(max(reach, widest, 200) / 100), 127), True, False)


class CentAdder:
    """Raises each note of a sequence by the cents that are given for its note-on.

    Every bend moves by the same amount, so a glide keeps its shape. A channel has only one bend,
    so notes that sound together on it cannot take different amounts.
    """

    def __init__(
        self,
        midi: MidiData,
        tracks: list[int],
        notes: Sequence[MidiNote],
        cents: Mapping[EventId, int],
    ) -> None:
        self._midi, self._cents, self._merged = midi, cents, midi.merged(tracks)
        self._notes = {note.on: note for note in notes}
        self._adding: dict[PortChannel, int] = {}  # the cents for each channel's latest note
        self._ranges = self._choose_ranges(notes)
        # The state of each port in the original file, and in the edited one.
        self._old: dict[int, SynthState] = defaultdict(SynthState)
        self._new: dict[int, SynthState] = defaultdict(SynthState)
        self._bent: set[PortChannel] = set()  # channels with a bend since the last reset
        self._busy_until: dict[PortChannel, int] = defaultdict(int)
        self._edited: dict[int, list[Event]] = {track: [] for track in tracks}

    def _choose_ranges(self, notes: Sequence[MidiNote]) -> dict[PortChannel, _BendRange]:
        """Choose a range for each channel that gets cents."""
        by_channel: dict[PortChannel, list[MidiNote]] = defaultdict(list)
        for note in sorted(notes, key=lambda note: note.start):
            by_channel[note.address].append(note)
        bends: dict[PortChannel, set[int]] = defaultdict(lambda: {0})
        for _, _, _, port, (_, status, data) in self._merged:
            if status & 0xF0 == BEND:
                bends[port, status & 15].add(read_bend(data))
        ranges = {}
        for address, own in by_channel.items():
            if any(added := [self._cents.get(note.on, 0) for note in own]):
                self._adding[address] = added[0]
                ranges[address] = _choose_range({n.range for n in own}, bends[address], set(added))
        if widened := sorted({channel + 1 for (_, channel), new in ranges.items() if new.widened}):
            warn(
                f"{self._midi.name}: the bend range of channel {', '.join(map(str, widened))} was "
                "widened to hold the cents. A player that ignores RPN 0 will bend too little."
            )
        return ranges

    def edit(self) -> dict[int, list[Event]]:
        """Return the edited tracks by their indexes."""
        sysexes, dropped = SysexJoiner(), None
        for _, track, index, port, event in self._merged:
            address = (port, event.status & 15)
            if event.status >= SYSEX:
                self._edited[track].append(event)
                if body := sysexes.feed(track, index, event):
                    self._old[port].sysex(body)
                    self._new[port].sysex(body)
                    if is_reset(body):
                        self._bent -= {(port, channel) for channel in range(16)}
                continue
            self._old[port].channel_event(event.status, event.data)
            if address not in self._ranges:
                self._write(track, port, event)
            elif (track, index) == dropped:
                self._bent.discard(address)
            elif (earlier := self._bend_added_earlier(track, index, address)) is None:
                self._edit_event(track, index, address, event)
            elif earlier + round(8192 * self._adding[address] / self._ranges[address].cents):
                self._write(track, port, event)
            else:  # The new cents cancel the earlier ones, so drop this bend and the next.
                dropped = (track, index + 1)
        return self._edited

    def _bend_added_earlier(self, track: int, index: int, address: PortChannel) -> int | None:
        """Recognise a zero bend, another bend and a note-on, and return the second bend.

        This class writes that pattern when it gives cents to an unbent channel. Taking the cents
        away again can then drop both bends, which restores the file.
        """
        if address in self._bent or self._ranges[address].widened:
            return None
        three = self._midi.tracks[track][index : index + 3]
        pattern = [(three[0].tick, kind | address[1]) for kind in (BEND, BEND, NOTE_ON)]
        if [event[:2] for event in three] != pattern or read_bend(three[0].data):
            return None
        return read_bend(three[1].data) or None

    def _edit_event(self, track: int, index: int, address: PortChannel, event: Event) -> None:
        """Write an event of a channel that gets cents, with any bend that it needs."""
        (port, channel), new_range, kind = address, self._ranges[address], event.status & 0xF0
        if kind == BEND:
            self._bent.add(address)
            self._update_bend(track, address, event.tick, always=True)
            return
        if note := self._notes.get((track, index)):
            self._adding[address] = self._cents.get((track, index), 0)
            self._busy_until[address] = max(self._busy_until[address], note.end)
            self._update_bend(track, address, event.tick)
        control, old = event.data[0] if kind == CONTROL else None, self._old[port].channels[channel]
        is_range_data = control in DATA_CONTROLS and old.parameter == events.BEND_RANGE
        if sets_range := is_range_data and new_range.widened:
            entry = (38, 0) if control == 38 else (6, new_range.cents // 100)
            event = event._replace(data=bytes(entry))
        self._write(track, port, event)
        if control == RESET_CONTROLLERS:
            self._bent.discard(address)
        if (sets_range or control == RESET_CONTROLLERS) and event.tick < self._busy_until[address]:
            self._update_bend(track, address, event.tick)

    def _update_bend(
        self, track: int, address: PortChannel, tick: int, always: bool = False
    ) -> None:
        """Set the channel's range and bend, if they are not yet what they should be."""
        (port, channel), new_range = address, self._ranges[address]
        old, new = self._old[port].channels[channel], self._new[port].channels[channel]
        messages = []
        if new_range.widened and new.range != new_range.cents:
            # After setting the range, select again whichever parameter the file had selected.
            pairs = [(101, 0), (100, 0), (6, new_range.cents // 100), (38, 0)]
            pairs += zip((101, 100, 99, 98), new.rpn + (new.nrpn or ()), strict=False)
            messages += [events.control_change(channel, *pair) for pair in pairs]
        bend = max(-8192, min(new_range.add(old.bend, old.range, self._adding[address]), 8191))
        if always or bend != new.bend:
            if address not in self._bent and not new_range.widened:
                messages.append(events.pitch_bend(channel, 0))
            self._bent.add(address)
            messages.append(events.pitch_bend(channel, bend))
        for message in messages:
            self._write(track, port, Event.from_message(tick, message))

    def _write(self, track: int, port: int, event: Event) -> None:
        self._edited[track].append(event)
        self._new[port].channel_event(event.status, event.data)
