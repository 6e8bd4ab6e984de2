"""Putting sounds on MIDI channels, so that none disturbs another.

Sounds with one setting, a voice and a bend, form a group that needs one channel while it
sounds. Channels that the groups leave spare go to unisons, and in MPE to every note.
"""

from collections.abc import Sequence
from typing import NamedTuple

from ...errors import OoloiError, warn
from ..performance import Patch, Performance, Sound
from .cent_modes import DRUM_CHANNEL, SEMITONE, Keying, keying, pitched_channels
from .channel_budget import Demand, levelled, releases

MAX_PORTS = 128


class ChannelSetting(NamedTuple):
    voice: Patch
    bend: int


class Placed:
    """A note on a channel. A later note on its key may still move its end."""

    __slots__ = ("end", "key", "release", "start", "track", "velocity")

    def __init__(
        self, start: int, end: int, release: int, track: int, key: int, velocity: int
    ) -> None:
        self.start = start
        self.end = end
        self.release = release
        self.track = track
        self.key = key
        self.velocity = velocity


class Channel:
    """A channel, and all that happens on it, in time order."""

    def __init__(self, port: int, number: int) -> None:
        self.port = port
        self.number = number
        self.notes: list[Placed] = []
        self.settings: list[tuple[int, int, ChannelSetting]] = []  # tick, track
        self.tunings: list[tuple[int, int, int, int]] = []  # tick, track, key, tuning
        self.setting: ChannelSetting | None = None
        self.lane: _Lane | None = None
        self.until = 0  # when its last sound stops
        self.latest: dict[int, Placed] = {}  # by key
        self.tuned: dict[int, int] = {}  # by key

    def tuning(self, key: int) -> int:
        return self.tuned.get(key, key * SEMITONE)


class _Lane:
    """A group's claim to a channel. It keeps the channel until another lane needs it."""

    __slots__ = ("channel", "setting", "spare")

    def __init__(self, setting: ChannelSetting, spare: bool) -> None:
        self.setting = setting
        self.spare = spare
        self.channel: Channel | None = None


class _Plan(NamedTuple):
    settings: list[ChannelSetting]  # of each group
    groups: list[int]  # of each sound
    demand: Demand


def allocate(performance: Performance, mode: str) -> list[Channel]:
    """Return the channels that are used, with their notes. Warns where 16 are not enough."""
    given = performance.voices
    voices = levelled(given, drums=True)
    everything = sorted(performance.sounds)
    is_drum = [voice.drums for voice in voices]
    drums = [sound for sound in everything if is_drum[sound[5]]]
    sounds = [sound for sound in everything if not is_drum[sound[5]]] if drums else everything
    numbers = pitched_channels(mode, bool(drums))
    keyings = _keyings(performance, sounds, mode)
    stops = releases(sounds, voices)
    plan = _plan(sounds, stops, keyings, voices, len(numbers))
    if plan.demand.peak > len(numbers) and performance.keys:
        # The written key keeps a note's own sample, but the nearest needs fewer bends.
        keyings = _keyings(performance._replace(keys={}), sounds, mode)
        plan = _plan(sounds, stops, keyings, voices, len(numbers))
    if plan.demand.peak > len(numbers):
        plain = levelled(voices, drums=False)
        tighter = _plan(sounds, stops, keyings, plain, len(numbers))
        if tighter.demand.peak <= len(numbers):
            plan, voices = tighter, plain
            warn(
                f"{performance.location}: to fit 16 channels, parts that share an instrument but "
                "not a pan or volume are centred, with their volume carried by velocity. "
                "Use --split to keep each part's own pan."
            )
    ports = _ports(performance, plan, len(numbers), mode)
    channels = [Channel(port, number) for port in range(ports) for number in numbers]
    allocator = _Allocator(channels, plan, mode, len(numbers), performance)
    allocator.place(_rebalanced(sounds, given, voices), stops, keyings)
    if drums:
        channels.append(_drum_channel(performance, _rebalanced(drums, given, voices), voices))
    return [channel for channel in channels if channel.notes]


def _keyings(performance: Performance, sounds: Sequence[Sound], mode: str) -> list[Keying]:
    known: dict[float, Keying] = {}
    for cents in {sound[3] for sound in sounds}:
        if (found := keying(cents, mode, performance.keys.get(cents))) is None:
            sound = next(sound for sound in sounds if sound.cents == cents)
            raise OoloiError(
                f'{performance.location}, part "{performance.tracks[sound.track].name}", quarter '
                f"{sound.start // performance.quarter + 1}: a note sounds at key {cents / 100:g}, "
                "outside MIDI's 0 to 127. Move it by an octave."
            )
        known[cents] = found
    return [known[sound[3]] for sound in sounds]


def _plan(
    sounds: Sequence[Sound],
    stops: list[int],
    keyings: list[Keying],
    voices: Sequence[Patch],
    capacity: int,
) -> _Plan:
    """Group the sounds: part by part if each can keep its channels, and else across parts."""
    first: dict[Patch, int] = {}
    same = [first.setdefault(voice, index) for index, voice in enumerate(voices)]
    uses = [(s[1], same[s[5]], keyed[1]) for s, keyed in zip(sounds, keyings, strict=True)]
    distinct = sorted(set(uses), key=lambda use: (use[0], use[1], abs(use[2]), use[2]))
    shared: dict[tuple[int, int], ChannelSetting] = {}
    numbers: dict[object, int] = {}
    group_of = {}
    settings: list[ChannelSetting] = []
    for use in distinct:
        group = numbers.setdefault(use if len(distinct) <= capacity else use[1:], len(numbers))
        group_of[use] = group
        if group == len(settings):
            settings.append(shared.setdefault(use[1:], ChannelSetting(voices[use[1]], use[2])))
    groups = [group_of[use] for use in uses]
    return _Plan(settings, groups, Demand([sound[0] for sound in sounds], stops, groups))


def _ports(performance: Performance, plan: _Plan, capacity: int, mode: str) -> int:
    demand, bent = plan.demand, len({setting.bend for setting in plan.settings}) > 1
    ports = max(-(-demand.peak // capacity), 1)
    if ports == 1:
        return ports
    ways = ["--split for a file per part"] * (len(performance.tracks) > 1 or not bent)
    ways += ["--mode mts, which needs no channel for a bend"] * bent
    risk = "pitches" if bent else "instruments"
    need = (
        f"{performance.location}: at quarter {demand.busiest // performance.quarter + 1}, "
        f"{demand.peak} different {'bends or ' * bent}instruments, pans or pedals sound together"
    )
    if ports > MAX_PORTS:
        raise OoloiError(f"{need}, past the limit of {MAX_PORTS} ports. Use {', or '.join(ways)}.")
    warn(
        f"{need}, more than 16 channels can hold, so the file uses {ports} MIDI ports. A player "
        f"that ignores ports may play wrong {risk}. Use {', or '.join(ways)}."
    )
    return ports


def _rebalanced(sounds: list[Sound], given: Sequence[Patch], used: Sequence[Patch]) -> list[Sound]:
    """Put into velocity whatever volume a voice gave up. Both follow the same square law."""
    gains = {
        index: old.volume / new.volume
        for index, (old, new) in enumerate(zip(given, used, strict=True))
        if old.volume != new.volume
    }
    if not gains:
        return sounds
    return [
        sound._replace(velocity=min(max(round(sound.velocity * gains[sound.voice]), 1), 127))
        if sound.voice in gains
        else sound
        for sound in sounds
    ]


def _strike(
    channel: Channel, start: int, end: int, stop: int, track: int, key: int, velocity: int
) -> None:
    """Add a note. If its key is still down, the key is struck again and held for both."""
    if stop > channel.until:
        channel.until = stop
    last = channel.latest.get(key)
    if last is not None and last.end >= start:
        end, stop = max(end, last.end), max(stop, last.release)
        if last.start == start:
            last.end, last.release, last.velocity = end, stop, max(velocity, last.velocity)
            return
        # Events of one tick in different tracks have no sure order, so end a tick early.
        last.end = start - (last.track != track)
    note = channel.latest[key] = Placed(start, end, stop, track, key, velocity)
    channel.notes.append(note)


def _drum_channel(
    performance: Performance, sounds: list[Sound], voices: Sequence[Patch]
) -> Channel:
    channel = Channel(0, DRUM_CHANNEL)
    channel.settings.append((0, sounds[0].track, ChannelSetting(voices[sounds[0].voice], 0)))
    for sound, keyed in zip(sounds, _keyings(performance, sounds, "bend"), strict=True):
        _strike(channel, sound.start, sound.end, sound.end, sound.track, keyed.key, sound.velocity)
    return channel


class _Allocator:
    def __init__(
        self,
        channels: list[Channel],
        plan: _Plan,
        mode: str,
        capacity: int,
        performance: Performance,
    ) -> None:
        self._channels = channels
        self._plan = plan
        self._mode = mode
        self._capacity = capacity
        self._place = performance.location
        self._tail = performance.quarter  # how long a released note may still be heard
        self._lanes = [[_Lane(setting, spare=False)] for setting in plan.settings]
        if len(self._lanes) <= capacity:  # then channels follow the order of the score
            for (lane,), channel in zip(self._lanes, channels, strict=False):
                lane.channel, channel.lane = channel, lane

    def place(self, sounds: list[Sound], stops: list[int], keyings: list[Keying]) -> None:
        plain, mts, all_lanes = self._mode == "bend", self._mode == "mts", self._lanes
        for (start, track, end, _, velocity, _), stop, (key, _, tuning), group in zip(
            sounds, stops, keyings, self._plan.groups, strict=True
        ):
            lane = all_lanes[group][0]
            channel = lane.channel
            if channel is not None and not (
                plain and ((last := channel.latest.get(key)) is None or last.end <= start)
            ):
                lane = self._choose(all_lanes[group], start, stop, key, tuning)
                channel = lane.channel
            if channel is not None and channel.port and channel.until <= start:
                channel.lane, channel = None, None  # back to the first port, if it has room again
            if channel is None:
                channel = self._claim(lane, start)
            if channel.setting is not lane.setting:
                self._set(channel, lane.setting, start, track)
            if mts and channel.tuning(key) != tuning:
                key = self._retune(channel, key, tuning, start, track)
            _strike(channel, start, end, stop, track, key, velocity)

    def _choose(self, lanes: list[_Lane], start: int, stop: int, key: int, tuning: int) -> _Lane:
        """Return the first of a group's lanes on which this note disturbs nothing."""
        reserve = self._plan.demand.reserve
        for alone in (True, False) if self._mode == "mpe" else (False,):
            for lane in lanes:
                channel, needed = lane.channel, start
                if channel is not None:
                    if channel.until > start:
                        if alone:
                            continue
                        needed = channel.until
                    last = channel.latest.get(key)
                    if last is not None and (
                        last.end > start
                        or (channel.tuning(key) != tuning and last.release + self._tail > start)
                    ):
                        continue
                if not lane.spare or reserve(needed, stop, self._capacity):
                    return lane
            if reserve(start, stop, self._capacity):
                lanes.append(_Lane(lanes[0].setting, spare=True))
                return lanes[-1]
        return lanes[0]

    def _claim(self, lane: _Lane, tick: int) -> Channel:
        """Take over the idle channel whose loss is least heard."""
        setting, quiet = lane.setting, tick - self._tail
        best, least = self._channels[0], None
        for channel in self._channels:
            if channel.until > tick:
                continue
            old, owner = channel.setting, channel.lane
            # A new program leaves a fading note alone; a new bend, volume or pan does not.
            heard = (
                channel.until > quiet
                and old is not None
                and (old.bend != setting.bend or old.voice[2:4] != setting.voice[2:4])
            )
            rank = 0 if owner is None else 2 - owner.spare if old is not setting else -owner.spare
            cost = (channel.port, heard, owner is not None and not owner.spare, rank, channel.until)
            if least is None or cost < least:
                best, least = channel, cost
        if best.lane is not None:
            best.lane.channel = None
        best.lane, lane.channel = lane, best
        return best

    def _set(self, channel: Channel, setting: ChannelSetting, tick: int, track: int) -> None:
        for note in channel.latest.values():
            if note.end == tick and note.track != track:
                note.end -= 1
        channel.latest.clear()
        channel.settings.append((tick if channel.settings else 0, track, setting))
        channel.setting = setting

    def _retune(self, channel: Channel, key: int, tuning: int, tick: int, track: int) -> int:
        """Tune the nearest key that is silent: a tuning acts at once on a sounding note."""
        for distance in range(255):
            near = key + (distance + 1) // 2 * (1 if distance % 2 else -1)
            if not 0 <= near <= 127:
                continue
            if channel.tuning(near) == tuning:
                return near
            if near not in channel.latest or channel.latest[near].release <= tick:
                channel.tuned[near] = tuning
                channel.tunings.append((tick, track, near, tuning))
                return near
        raise OoloiError(
            f"{self._place}: one instrument holds more pitches at once than the limit of 128 "
            "to a channel. Use --split, or --mode bend."
        )
