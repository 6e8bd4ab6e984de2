"""A performance as tracks of MIDI events."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from operator import itemgetter

from .. import events as messages
from ..performance import SOSTENUTO, SUSTAIN, Control, Event, Patch, Performance, Track
from .cent_modes import BEND_RANGES, DRUM_CHANNEL, zones
from .channels import Channel, ChannelSetting, allocate

_BANK, _VOLUME, _PAN, _BANK_FINE = 0, 7, 10, 32
_PEDALS = (SUSTAIN, SOSTENUTO)
_AT_REST = {8: 64, 11: 127, **dict.fromkeys(range(70, 80), 64), 91: 40}  # the others rest at 0


class _Events:
    """One track's events, kept by kind in the order in which those of one tick must come."""

    def __init__(self) -> None:
        self.offs: list[Event] = []
        self.settings: list[Event] = []
        self.ons: list[Event] = []

    def after(self, track: Track, port: int | None, first: bool) -> list[Event]:
        head = [(0, messages.text(messages.TITLE, track.name))] if track.name else []
        if port is not None:
            head.append((0, messages.port(port)))
        own = track.events if first else ()
        return sorted([*head, *self.offs, *self.settings, *own, *self.ons], key=itemgetter(0))


def tracks_of(performance: Performance, mode: str) -> list[list[Event]]:
    """Return the conductor's track, then a track for each part on each port that it uses."""
    channels = allocate(performance, mode)
    found: defaultdict[tuple[int, int], _Events] = defaultdict(_Events)  # by track and port
    if mode == "mpe":
        _declare_zones(channels, found)
    for channel in channels:
        _write_settings(channel, mode, found)
        _write_notes(channel, found)
    several = any(channel.port for channel in channels)
    if several:
        _repeat_settings(channels, found)
    if mode == "mpe":
        _mirror_pedals(channels, found)
    ports = defaultdict(list)
    for index, port in sorted(found):
        ports[index].append(port)
    tracks = [_Events().after(performance.conductor, None, True)]
    for index, track in enumerate(performance.tracks):
        for count, port in enumerate(ports[index] or [0]):
            tracks.append(found[index, port].after(track, port if several else None, not count))
    return tracks


def _write_notes(channel: Channel, found: defaultdict[tuple[int, int], _Events]) -> None:
    on, off = 0x90 | channel.number, 0x80 | channel.number
    endings = [bytes((off, key, 64)) for key in range(128)]
    tracks = {track: found[track, channel.port] for track in {n.track for n in channel.notes}}
    for note in channel.notes:
        events = tracks[note.track]
        events.ons.append((note.start, bytes((on, note.key, note.velocity))))
        # A note of no length must not end before it starts.
        (events.offs if note.end > note.start else events.ons).append((note.end, endings[note.key]))


def _write_settings(
    channel: Channel, mode: str, found: defaultdict[tuple[int, int], _Events]
) -> None:
    number = channel.number
    old: ChannelSetting | None = None
    moved: dict[int, int] = {}  # controllers, as the channel has them
    histories: dict[int, dict[int, list[Control]]] = {}
    ends = [tick for tick, _, _ in channel.settings[1:]]
    for (tick, track, new), end in zip(channel.settings, [*ends, None], strict=True):
        controls = new.voice.controls
        if id(controls) not in histories:
            histories[id(controls)] = _by_number(controls)
        wanted = {control: _AT_REST.get(control, 0) for control in moved}
        for control, history in histories[id(controls)].items():
            if before := bisect_left(history, (tick,)):
                wanted[control] = history[before - 1].value
        # The old voice's pedals come up first, so that nothing rings on into the new setting.
        lifted = [control for control in _PEDALS if moved.get(control)]
        moved |= dict.fromkeys(lifted, 0)
        sent = [messages.control(number, control, 0) for control in lifted]
        sent += () if old else _declarations(number, mode)
        sent += _changes(number, old, new)
        for control, value in wanted.items():
            if moved.get(control, _AT_REST.get(control, 0)) != value:
                sent.append(messages.control(number, control, value))
        events = found[track, channel.port].settings
        events += [(tick, message) for message in sent]
        last = None if end is None else bisect_left(controls, end, key=itemgetter(0))
        for at, control, value in controls[bisect_left(controls, tick, key=itemgetter(0)) : last]:
            events.append((at, messages.control(number, control, value)))
            wanted[control] = value
        old, moved = new, wanted
    # Each channel has a tuning program of its own, so one key can differ between channels.
    for tick, track, key, tuning in channel.tunings:
        message = messages.note_tuning(number, key, tuning)
        found[track, channel.port].settings.append((tick, message))


def _by_number(controls: tuple[Control, ...]) -> dict[int, list[Control]]:
    histories = defaultdict(list)
    for control in controls:
        histories[control.number].append(control)
    return histories


def _declarations(number: int, mode: str) -> list[bytes]:
    semitones = 2 if number == DRUM_CHANNEL else BEND_RANGES[mode]
    sent = messages.parameter(number, messages.BEND_RANGE, semitones, 0)
    if mode == "mts" and number != DRUM_CHANNEL:
        sent += messages.parameter(number, messages.TUNING_PROGRAM, number)
    return sent


def _changes(number: int, old: ChannelSetting | None, new: ChannelSetting) -> Iterator[bytes]:
    was, voice = old.voice if old else Patch(-1, 0, -1, -1), new.voice
    if voice.bank != was.bank:
        yield messages.control(number, _BANK, voice.bank >> 7)
        yield messages.control(number, _BANK_FINE, voice.bank & 127)
    if (voice.program, voice.bank) != (was.program, was.bank):
        yield messages.program(number, voice.program)
    if voice.volume != was.volume:
        yield messages.control(number, _VOLUME, voice.volume)
    if voice.pan != was.pan:
        yield messages.control(number, _PAN, voice.pan)
    if number != DRUM_CHANNEL and (old is None or old.bend != new.bend):
        yield messages.bend(number, new.bend)


def _repeat_settings(channels: list[Channel], found: defaultdict[tuple[int, int], _Events]) -> None:
    """Send a channel's setting again where another port's has been sent since.

    It changes nothing on the channel's own port, but where a player merges the ports, each note
    at least starts with its own instrument and bend.
    """
    for number in {channel.number for channel in channels if channel.port}:
        moments: list[tuple[int, int, int, ChannelSetting | None]] = []  # None is a note
        for channel in (channel for channel in channels if channel.number == number):
            moments += [(tick, track, channel.port, new) for tick, track, new in channel.settings]
            moments += [(note.start, note.track, channel.port, None) for note in channel.notes]
        own: dict[int, ChannelSetting] = {}  # by port
        merged: ChannelSetting | None = None  # None where two settings are mingled
        for tick, track, port, new in sorted(moments, key=itemgetter(0, 1, 2)):
            if new is not None:
                merged = new if merged is own.get(port) and merged is not None else None
                own[port] = new
            elif merged is not own[port]:
                sent = _changes(number, merged, own[port])
                found[track, port].settings += [(tick, message) for message in sent]
                merged = own[port]


def _declare_zones(channels: list[Channel], found: defaultdict[tuple[int, int], _Events]) -> None:
    """A zone resets its members' bend ranges, so it opens the first track of its port."""
    drums = any(channel.number == DRUM_CHANNEL for channel in channels)
    for port in sorted({channel.port for channel in channels}):
        track = min(note.track for used in channels if used.port == port for note in used.notes)
        for manager, members in zones(drums).items():
            sent = messages.parameter(manager, messages.MPE_ZONE, members)
            sent += messages.parameter(manager, messages.BEND_RANGE, 2, 0)
            found[track, port].settings += [(0, message) for message in sent]


def _mirror_pedals(channels: list[Channel], found: defaultdict[tuple[int, int], _Events]) -> None:
    """An MPE synthesiser heeds pedals only on the manager, where they reach the whole zone."""
    pitched = [channel for channel in channels if channel.number != DRUM_CHANNEL]
    used = {id(s.voice): s.voice.controls for channel in pitched for _, _, s in channel.settings}
    if len(set(used.values())) == 1:
        for port, track in {channel.port: channel.settings[0][1] for channel in pitched}.items():
            found[track, port].settings += [
                (tick, messages.control(manager, number, value))
                for manager in zones(len(pitched) < len(channels))
                for tick, number, value in next(iter(used.values()))
                if 64 <= number <= 69
            ]
