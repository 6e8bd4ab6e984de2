"""The events of one newly allocated channel: its notes, and the controls that they came with."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Mapping
from math import ceil, inf

from ...errors import OoloiError
from .. import events as messages
from ..events import KEY_PRESSURE, NOTE_OFF, NOTE_ON
from ..reading.midi_notes import MidiNote
from ..writing.cent_modes import BEND_RANGES, zones
from ..writing.channels import Channel, ChannelSetting
from .assign_channels import Cast, bend_cents
from .controller_history import PEDALS, Controller, catching_up, turn_messages
from .source import Source

# The order of one tick's events.
OPENING, ENDS, KEPT, SETTINGS, STARTS, LAST = range(6)

Timed = tuple[int, int, bytes]  # a tick, a place in that order, and a message


class Writer:
    """Gathers the messages of each track and port."""

    def __init__(
        self,
        source: Source,
        cast: Cast,
        heights: Mapping[MidiNote, float],
        mode: str,
        start: int,
    ) -> None:
        self.written: dict[tuple[int, int], list[Timed]] = defaultdict(list)
        self._source, self._cast, self._mode = source, cast, mode
        self._start = start  # nothing is set before the file's own reset
        self._origins: dict[tuple[int, int], dict[int, list[MidiNote]]] = defaultdict(dict)
        for note, height in heights.items():
            by_key = self._origins[note.track, note.start]
            by_key.setdefault(round(height / 100), []).append(note)

    def write(self, drums: bool) -> None:
        channels = self._cast.channels
        ranges = [self._range(channel) for channel in channels]
        if self._mode == "mpe":
            ranges = [max(ranges) for _ in ranges]
            self._zones(drums)
        for channel, semitones in zip(channels, ranges, strict=True):
            self._settings(channel, semitones)
            self._notes(channel)

    def _cents(self, setting: ChannelSetting) -> float:
        return bend_cents(setting.bend, self._mode)

    def _range(self, channel: Channel) -> int:
        """Return the mode's bend range, or a wider one where a glide needs it."""
        reach = [
            abs(self._cents(setting) + cents) * (1 + (cents > 0) / 8192)
            for setting in {id(setting): setting for _, _, setting in channel.settings}.values()
            for _, cents in self._cast.roles[setting.voice.bank].glide
        ]
        semitones = max(BEND_RANGES[self._mode], ceil(round(max(reach, default=0), 3) / 100))
        if semitones > 127:
            raise OoloiError(
                f"{self._source.place}: a note glides by {semitones} semitones, past MIDI's "
                "limit of 127. Check the file's bend ranges."
            )
        return semitones

    def _zones(self, drums: bool) -> None:
        """Open each port with its zones. A synthesiser heeds pedals only on their managers."""
        pedals = {role.history.pedals for role in self._cast.roles}
        for port in range(self._cast.ports):
            used = (channel for channel in self._cast.channels if channel.port == port)
            track = min((note.track for channel in used for note in channel.notes), default=None)
            for manager, members in zones(drums).items() if track is not None else ():
                sent = messages.parameter(manager, messages.MPE_ZONE, members)
                sent += messages.parameter(manager, messages.BEND_RANGE, 2, 0)
                events = self.written[track or 0, port]
                events += [(self._start, SETTINGS, message) for message in sent]
                for tick, *pedal in next(iter(pedals)) if len(pedals) == 1 else ():
                    events.append((tick, SETTINGS, messages.control(manager, *pedal)))

    def _settings(self, channel: Channel, semitones: int) -> None:
        number = channel.number
        has: dict[Controller, int] = {}
        bend = None
        ends = [tick for tick, _, _ in channel.settings[1:]]
        for (tick, track, setting), end in zip(channel.settings, [*ends, inf], strict=True):
            role, tick = self._cast.roles[setting.voice.bank], max(tick, self._start)
            sent: list[tuple[int, bytes]] = []
            if bend is None:
                opening = messages.parameter(number, messages.BEND_RANGE, semitones, 0)
                if self._mode == "mts":
                    opening += messages.parameter(number, messages.TUNING_PROGRAM, number)
                sent += [(tick, message) for message in opening]
            # The last role's pedal must let go before its notes could be bent.
            turns = [(tick, pedal, 0) for pedal in PEDALS if has.pop(pedal, 0)]
            turns += [(tick, *turn) for turn in catching_up(has, role.history.before(tick))]
            for at, knob, value in (*turns, *role.history.between(tick, end)):
                has[knob] = value
                sent += [(at, message) for message in turn_messages(number, knob, value)]
            for at, cents in ((tick, 0), *role.glide):
                units = round((self._cents(setting) + cents) * 81.92 / semitones)
                if units != bend and tick <= at < end:
                    sent.append((at, messages.bend(number, bend := max(-8192, min(units, 8191)))))
            self.written[track, channel.port] += [(at, SETTINGS, message) for at, message in sent]
        for tick, track, key, tuning in channel.tunings:
            message = messages.note_tuning(number, key, tuning)
            self.written[track, channel.port].append((tick, SETTINGS, message))

    def _origin(self, track: int, start: int, key: int, velocity: int) -> MidiNote | None:
        """Return the note that was placed here, for its pressure and its release velocity."""
        by_key = self._origins[track, start]
        for near in (key, key + 1, key - 1):
            for note in by_key.get(near, ())[:16]:
                if note.velocity == velocity:
                    by_key[near].remove(note)
                    return note
        return None

    def _notes(self, channel: Channel) -> None:
        number = channel.number
        for note in channel.notes:
            events = self.written[note.track, channel.port]
            events.append((note.start, STARTS, bytes((NOTE_ON | number, note.key, note.velocity))))
            kind, velocity = NOTE_OFF, 64
            if origin := self._origin(note.track, note.start, note.key, note.velocity):
                touches = self._source.touches.get((origin.address, origin.key), [])
                first, last = (bisect_left(touches, (tick,)) for tick in (note.start, note.end))
                events += [
                    (tick, STARTS, bytes((KEY_PRESSURE | number, note.key, value)))
                    for tick, value in touches[first:last]
                ]
                if origin.off:
                    off = self._source.recording.tracks[origin.off[0]][origin.off[1]]
                    kind, velocity = off.status & 0xF0, off.data[1]
            order = ENDS if note.end > note.start else STARTS
            events.append(
                (max(note.end, note.start), order, bytes((kind | number, note.key, velocity)))
            )
