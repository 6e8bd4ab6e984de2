"""Put notes on MIDI channels, so that none bends or cuts off another.

Notes with the same patch and bend form a group, which needs one channel while it sounds.
Spare channels go to unisons, and in MPE to every note.
"""

from collections.abc import Iterator, Mapping, Sequence
from math import ceil, inf
from typing import NamedTuple

from ...errors import OoloiError, warn
from ..events import DRUM_CHANNEL
from ..performance import Patch, Performance, TimedNote
from .cent_modes import MTS_SEMITONE, MidiPitch, midi_pitch, pitched_channels
from .channel_budget import Demand, merge_patches, release_ticks

MAX_PORTS = 128


class ChannelSetting(NamedTuple):
    """What all the notes that sound together on a channel have in common."""

    patch: Patch
    bend: int


class ChannelNote:
    """A note on a channel. A later note on the same key may still change its end."""

    __slots__ = ("end", "key", "release", "start", "track", "velocity")

    def __init__(self, start: int, end: int, release: int, track: int, key: int, velocity: int):
        self.start, self.end, self.release = start, end, release
        self.track, self.key, self.velocity = track, key, velocity


class Channel:
    """A channel with its notes, settings and tunings, each in time order."""

    def __init__(self, port: int, number: int) -> None:
        self.port, self.number = port, number
        self.notes: list[ChannelNote] = []
        self.settings: list[tuple[int, int, ChannelSetting]] = []  # tick, track, setting
        self.tunings: list[tuple[int, int, int, int]] = []  # tick, track, key, tuning
        self.merged: list[tuple[int, int]] = []  # the two tracks of each unison that is one note
        # The rest is the channel's current state while notes are being added.
        self.setting: ChannelSetting | None = None
        self.claim: _Claim | None = None
        self.busy_until = 0
        self.last_on_key: dict[int, ChannelNote] = {}
        self.key_tunings: dict[int, int] = {}

    def spans(self) -> Iterator[tuple[int, float, int, ChannelSetting]]:
        """Yield the start, end and track of each setting, and the setting."""
        ends = [*(tick for tick, _, _ in self.settings[1:]), inf]
        for (start, track, setting), end in zip(self.settings, ends, strict=True):
            yield start, end, track, setting

    def tuning(self, key: int) -> int:
        return self.key_tunings.get(key, key * MTS_SEMITONE)

    def add(self, start: int, end: int, release: int, track: int, key: int, velocity: int) -> None:
        """Add a note. If its key is still down, the key is struck again and held for both."""
        if release > self.busy_until:
            self.busy_until = release
        last = self.last_on_key.get(key)
        if last is not None and last.end >= start:
            end, release = max(end, last.end), max(release, last.release)
            if last.start == start:
                last.end, last.release, last.velocity = end, release, max(velocity, last.velocity)
                self.merged.append((last.track, track))
                return
            # Players order one tick's events from different tracks freely, so end a tick early.
            last.end = start - (last.track != track)
        note = self.last_on_key[key] = ChannelNote(start, end, release, track, key, velocity)
        self.notes.append(note)

    def change_setting(self, setting: ChannelSetting, tick: int, track: int) -> None:
        """Take a new setting. Another track's notes that end at this tick end one tick earlier."""
        for note in self.last_on_key.values():
            if note.end == tick and note.track != track:
                note.end -= 1
        self.last_on_key.clear()
        self.settings.append((tick if self.settings else 0, track, setting))
        self.setting = setting


class _Claim:
    """A group's claim to a channel. It keeps the channel until another claim needs it."""

    __slots__ = ("channel", "extra", "setting")

    def __init__(self, setting: ChannelSetting, extra: bool) -> None:
        self.setting, self.extra = setting, extra  # A group's later claims are extra.
        self.channel: Channel | None = None


class _Grouping(NamedTuple):
    settings: list[ChannelSetting]  # of each group
    groups: list[int]  # of each note
    demand: Demand


def allocate(performance: Performance, mode: str) -> list[Channel]:
    """Return the channels that are used, with their notes. Warn if 16 are not enough."""
    patches = merge_patches(performance.patches, drums=True)
    notes = sorted(performance.notes)
    is_drum = [patch.drums for patch in patches]
    if drums := [note for note in notes if is_drum[note.patch]]:
        notes = [note for note in notes if not is_drum[note.patch]]
    numbers = pitched_channels(mode, bool(drums))
    capacity, releases = len(numbers), release_ticks(notes, patches)
    pitches = _pitches(performance, notes, mode, performance.written_keys)
    grouping = _group(notes, releases, pitches, patches, capacity)
    if grouping.demand.peak > capacity and performance.written_keys:
        # The written key is preferred, since a synthesiser then plays that note's own sample.
        # But the nearest keys need fewer different bends, and so fewer channels.
        pitches = _pitches(performance, notes, mode, {})
        grouping = _group(notes, releases, pitches, patches, capacity)
    if grouping.demand.peak > capacity and not performance.any_ports:
        merged = merge_patches(patches, drums=False)
        tighter = _group(notes, releases, pitches, merged, capacity)
        if tighter.demand.peak <= capacity:
            grouping, patches = tighter, merged
            warn(
                f"{performance.location}: to fit 16 channels, parts that share an instrument but "
                "not a pan or volume are centred, with their volume carried by velocity. "
                "Use --split to keep each part's own pan."
            )
    ports = _count_ports(performance, grouping, capacity)
    if performance.any_ports:  # Leave room for every unison. Ports are filled in order.
        most = Demand([note.start for note in notes], releases, range(len(notes))).peak
        ports = max(ports, min(ceil(most / capacity), MAX_PORTS))
    channels = [Channel(port, number) for port in range(ports) for number in numbers]
    allocator = _Allocator(performance, channels, grouping, mode)
    allocator.add(_keep_loudness(notes, performance.patches, patches), releases, pitches)
    if drums := _keep_loudness(drums, performance.patches, patches):
        channels.append(kit := Channel(0, DRUM_CHANNEL))
        kit.change_setting(ChannelSetting(patches[drums[0].patch], 0), 0, drums[0].track)
        for note, pitch in zip(drums, _pitches(performance, drums, "bend", {}), strict=True):
            kit.add(note.start, note.end, note.end, note.track, pitch.key, note.velocity)
    return [channel for channel in channels if channel.notes]


def _pitches(
    performance: Performance, notes: Sequence[TimedNote], mode: str, keys: Mapping[float, int]
) -> list[MidiPitch]:
    """Return how to play each note: on the key that ``keys`` gives, or else the nearest."""
    known: dict[float, MidiPitch] = {}
    for cents in {note.cents for note in notes}:
        if (pitch := midi_pitch(cents, mode, keys.get(cents))) is None:
            note = next(note for note in notes if note.cents == cents)
            raise OoloiError(
                f'{performance.location}, part "{performance.tracks[note.track].name}", quarter '
                f"{note.start // performance.division + 1}: a note sounds at key {cents / 100:g}, "
                "outside MIDI's 0 to 127. Move it by an octave."
            )
        known[cents] = pitch
    return [known[note.cents] for note in notes]


def _group(
    notes: Sequence[TimedNote],
    releases: list[int],
    pitches: list[MidiPitch],
    patches: Sequence[Patch],
    capacity: int,
) -> _Grouping:
    """Group notes by patch and bend. Tracks share groups only if channels would run out."""
    firsts: dict[Patch, int] = {}
    first_equal = [firsts.setdefault(patch, index) for index, patch in enumerate(patches)]
    uses = [(n.track, first_equal[n.patch], p.bend) for n, p in zip(notes, pitches, strict=True)]
    distinct = sorted(set(uses), key=lambda use: (use[0], use[1], abs(use[2]), use[2]))
    # Equal settings are one object, so that later code can compare them quickly with ``is``.
    shared = {(patch, bend): ChannelSetting(patches[patch], bend) for _, patch, bend in distinct}
    if len(distinct) <= capacity:
        settings = [shared[use[1:]] for use in distinct]
        group_of = {use: group for group, use in enumerate(distinct)}
    else:
        settings, numbers = list(shared.values()), {pair: at for at, pair in enumerate(shared)}
        group_of = {use: numbers[use[1:]] for use in distinct}
    groups = [group_of[use] for use in uses]
    return _Grouping(settings, groups, Demand([note.start for note in notes], releases, groups))


def _count_ports(performance: Performance, grouping: _Grouping, capacity: int) -> int:
    """Return how many ports are needed, with a warning if that is more than one."""
    demand, bent = grouping.demand, len({setting.bend for setting in grouping.settings}) > 1
    if (ports := ceil(demand.peak / capacity)) <= 1:
        return 1
    cures = ["--split for a file per part"] * (len(performance.tracks) > 1 or not bent)
    cures += ["--mode mts, which needs no channel for a bend"] * bent
    need = (
        f"{performance.location}: at quarter {demand.peak_tick // performance.division + 1}, "
        f"{demand.peak} different {'bends or ' * bent}instruments, pans or pedals sound together"
    )
    cure, wrong = f"Use {', or '.join(cures)}.", "pitches" if bent else "instruments"
    if ports > MAX_PORTS:
        raise OoloiError(f"{need}, past the limit of {MAX_PORTS} ports. {cure}")
    if not performance.any_ports:
        warn(
            f"{need}, more than 16 channels can hold, so the file uses {ports} MIDI ports. A "
            f"player that ignores ports may play wrong {wrong}. {cure}"
        )
    return ports


def _keep_loudness(
    notes: list[TimedNote], given: Sequence[Patch], used: Sequence[Patch]
) -> list[TimedNote]:
    """Scale velocities to make up for changed volumes.

    Loudness follows the same square law for velocity as for volume, so their ratios cancel.
    """
    pairs = enumerate(zip(given, used, strict=True))
    gains = {at: old.volume / new.volume for at, (old, new) in pairs if old.volume != new.volume}
    if not gains:
        return notes
    return [
        note._replace(velocity=min(max(round(note.velocity * gains[note.patch]), 1), 127))
        if note.patch in gains
        else note
        for note in notes
    ]


class _Allocator:
    """Chooses a channel for each note, in time order."""

    def __init__(
        self, performance: Performance, channels: list[Channel], grouping: _Grouping, mode: str
    ) -> None:
        self._channels, self._grouping = channels, grouping
        self._mode, self._location = mode, performance.location
        self._capacity = sum(channel.port == 0 or performance.any_ports for channel in channels)
        self._fade = performance.division  # how long a released note may still be heard
        self._claims = [[_Claim(setting, extra=False)] for setting in grouping.settings]
        if len(self._claims) <= self._capacity:  # Then channels can follow the score's order.
            for (claim,), channel in zip(self._claims, channels, strict=False):
                claim.channel, channel.claim = channel, claim

    def add(self, notes: list[TimedNote], releases: list[int], pitches: list[MidiPitch]) -> None:
        """Add each note to a channel."""
        bends, mts, claims = self._mode == "bend", self._mode == "mts", self._claims
        for (start, track, end, _, velocity, _), release, (key, _, tuning), group in zip(
            notes, releases, pitches, self._grouping.groups, strict=True
        ):
            claim = claims[group][0]
            channel = claim.channel
            # For speed, skip the search in the usual case: bend mode, and the key is free.
            if channel is not None and not (
                bends and ((last := channel.last_on_key.get(key)) is None or last.end <= start)
            ):
                claim = self._choose_claim(claims[group], start, release, key, tuning)
                channel = claim.channel
            if channel is not None and channel.port and channel.busy_until <= start:
                channel.claim, channel = None, None  # Return to the first port if it has room.
            if channel is None:
                channel = self._take_channel(claim, start)
            if channel.setting is not claim.setting:
                channel.change_setting(claim.setting, start, track)
            if mts and channel.tuning(key) != tuning:
                key = self._tune_free_key(channel, key, tuning, start, track)
            channel.add(start, end, release, track, key, velocity)

    def _choose_claim(
        self, claims: list[_Claim], start: int, end: int, key: int, tuning: int
    ) -> _Claim:
        """Return the first of a group's claims on which a note disturbs nothing, or add one."""
        reserve = self._grouping.demand.reserve
        for alone in (True, False) if self._mode == "mpe" else (False,):
            for claim in claims:
                channel, needed_from = claim.channel, start
                if channel is not None:
                    if channel.busy_until > start:
                        if alone:
                            continue
                        needed_from = channel.busy_until
                    last = channel.last_on_key.get(key)
                    if last is not None and (
                        last.end > start
                        or (channel.tuning(key) != tuning and last.release + self._fade > start)
                    ):
                        continue
                if not claim.extra or reserve(needed_from, end, self._capacity):
                    return claim
            if reserve(start, end, self._capacity):
                claims.append(_Claim(claims[0].setting, extra=True))
                return claims[-1]
        return claims[0]

    def _take_channel(self, claim: _Claim, tick: int) -> Channel:
        """Give a claim the idle channel where the change will be least audible."""
        new, faded = claim.setting, tick - self._fade
        best, least = self._channels[0], None
        for channel in self._channels:
            if channel.busy_until > tick:
                continue
            old, owner = channel.setting, channel.claim
            # A new bend, volume or pan changes a fading note. A new program does not.
            audible = False
            if old is not None and channel.busy_until > faded:
                is_bent = old.bend != new.bend or bool(old.patch.glide)
                audible = is_bent or old.patch[2:4] != new.patch[2:4]
            # Best is an extra claim's channel with the right setting, then an unclaimed one.
            rank = 0 if owner is None else -owner.extra if old is new else 2 - owner.extra
            first_claim = owner is not None and not owner.extra
            cost = (channel.port, audible, first_claim, rank, channel.busy_until)
            if least is None or cost < least:
                best, least = channel, cost
        if best.claim is not None:
            best.claim.channel = None
        best.claim, claim.channel = claim, best
        return best

    def _tune_free_key(self, channel: Channel, key: int, tuning: int, tick: int, track: int) -> int:
        """Return the nearest key that has this tuning already, or is silent and so can be given it.

        Retuning a key while it sounds would change its note.
        """
        for step in range(255):
            near = key + (step + 1) // 2 * (1 if step % 2 else -1)  # key, key + 1, key - 1...
            if not 0 <= near <= 127:
                continue
            if channel.tuning(near) == tuning:
                return near
            if near not in channel.last_on_key or channel.last_on_key[near].release <= tick:
                channel.key_tunings[near] = tuning
                channel.tunings.append((tick, track, near, tuning))
                return near
        raise OoloiError(
            f"{self._location}: one instrument holds more pitches at once than a channel's limit "
            "of 128. Use --split, or --mode bend."
        )
