"""Collect the messages of each track. Exporting a score and rebuilding a file both use this."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from operator import itemgetter

from ..controllers import ControllerChange, controller_messages
from ..events import BEND_RANGE, MPE_ZONE, TUNING_PROGRAM, TimedMessage, note_tuning, set_rpn
from .cent_modes import mpe_zones
from .channels import Channel


class TrackMessages:
    """One track's messages, in lists that give the order of those on the same tick."""

    def __init__(self) -> None:
        self.opening: list[TimedMessage] = []  # name, port and resets
        self.note_offs: list[TimedMessage] = []
        self.copied: list[TimedMessage] = []  # from an existing file
        self.settings: list[TimedMessage] = []
        self.note_ons: list[TimedMessage] = []

    def add_settings(self, tick: int, messages: Iterable[bytes]) -> None:
        self.settings += [(tick, message) for message in messages]

    def add_controls(self, channel: int, changes: Iterable[ControllerChange]) -> None:
        for tick, controller, value in changes:
            for message in controller_messages(channel, controller, value):
                self.settings.append((tick, message))

    def add_note_off(self, start: int, end: int, message: bytes) -> None:
        """End a note. One of no length must end after its own note-on."""
        (self.note_offs if end > start else self.note_ons).append((end, message))

    def in_order(self) -> list[TimedMessage]:
        messages = [*self.opening, *self.note_offs, *self.copied, *self.settings, *self.note_ons]
        return sorted(messages, key=itemgetter(0))


Tracks = defaultdict[tuple[int, int], TrackMessages]  # by track and port


def channel_setup(channel: int, semitones: int, mts: bool) -> list[bytes]:
    """Declare a channel's bend range and, for MTS, select its tuning program."""
    tuning = set_rpn(channel, TUNING_PROGRAM, channel) if mts else []
    return set_rpn(channel, BEND_RANGE, semitones, 0) + tuning


def add_tunings(tracks: Tracks, channel: Channel) -> None:
    """Tune a channel's keys. It has its own tuning program, so other channels keep theirs."""
    for tick, track, key, tuning in channel.tunings:
        tracks[track, channel.port].add_settings(tick, [note_tuning(channel.number, key, tuning)])


def add_zones(
    tracks: Tracks,
    channels: list[Channel],
    drums: bool,
    tick: int = 0,
    pedals: Sequence[ControllerChange] = (),
) -> None:
    """Declare the MPE zones, and send ``pedals`` to their managers.

    A zone resets its members' bend ranges, so it goes at the start of its port's first track.
    """
    for port in {channel.port for channel in channels}:
        first = min(note.track for used in channels if used.port == port for note in used.notes)
        for manager, members in mpe_zones(drums).items():
            setup = set_rpn(manager, MPE_ZONE, members) + channel_setup(manager, 2, mts=False)
            tracks[first, port].add_settings(tick, setup)
            tracks[first, port].add_controls(manager, pedals)
