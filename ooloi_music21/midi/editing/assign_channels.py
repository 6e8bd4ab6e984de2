"""Handing the notes of a MIDI file to the channel allocator."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Mapping, Sequence
from operator import itemgetter
from typing import NamedTuple

from ...errors import gather_warnings, warn
from ..events import Address
from ..performance import Control, Patch, Performance, Sound, Track
from ..reading.midi_notes import MidiNote
from ..writing.cent_modes import BEND_RANGES, DRUM_CHANNEL, SEMITONE, keying
from ..writing.channel_budget import releases
from ..writing.channels import Channel, allocate
from .controller_history import PEDALS, ControllerChange, History
from .source import Source

_NEAR = 200  # pedal events round a glide that are looked at


class ChannelNeeds(NamedTuple):
    """All that a note needs of its channel, besides its opening pitch."""

    history: History
    glide: tuple[tuple[int, float], ...]  # cents away from the opening pitch, by tick


class Cast(NamedTuple):
    channels: list[Channel]  # the pitched ones; a setting's voice has its role's index as its bank
    roles: list[ChannelNeeds]
    role_of: dict[MidiNote, int]

    @property
    def ports(self) -> int:
        return 1 + max((channel.port for channel in self.channels), default=0)


def cast(source: Source, heights: Mapping[MidiNote, float], mode: str, drums: bool) -> Cast:
    """Find channels for notes at these heights, on which each keeps its controllers and glide."""
    played: dict[Address, list[MidiNote]] = defaultdict(list)
    for note in sorted(heights, key=lambda note: note.start):
        played[note.address].append(note)
    known: dict[tuple[ControllerChange, ...], History] = {}

    def shared(turns: tuple[ControllerChange, ...]) -> History:
        if turns not in known:
            known[turns] = History(turns)
        return known[turns]

    whole = {address: shared(tuple(source.turns[address])) for address in played}
    with gather_warnings() as warnings:
        best = _cast(source, heights, {n: whole[n.address] for n in heights}, mode, drums)
    if best.ports > 1:
        # Channels that differ only while they are silent can share too.
        brief = {}
        for address, notes in played.items():
            for start, end, phrase in _phrases(notes, whole[address]):
                brief.update(dict.fromkeys(phrase, shared(whole[address].excerpt(start, end))))
        with gather_warnings() as others:
            tighter = _cast(source, heights, brief, mode, drums)
        if tighter.ports < best.ports:
            best, warnings = tighter, others
    for message in warnings:
        warn(message)
    return best


def _phrases(notes: Sequence[MidiNote], history: History) -> list[tuple[int, int, list[MidiNote]]]:
    """Group a channel's notes into the spans in which it sounds without a break."""
    sounds = [Sound(note.start, 0, note.end, 0, 0, 0) for note in notes]
    phrases: list[tuple[int, int, list[MidiNote]]] = []
    for note, stop in zip(notes, releases(sounds, [Patch(controls=history.pedals)]), strict=True):
        start, end, phrase = note.start, stop, list[MidiNote]()
        if phrases and note.start < phrases[-1][1]:
            start, end, phrase = phrases.pop()
        phrase.append(note)
        phrases.append((start, max(end, stop), phrase))
    return phrases


def _cast(
    source: Source,
    heights: Mapping[MidiNote, float],
    histories: Mapping[MidiNote, History],
    mode: str,
    drums: bool,
) -> Cast:
    indexes: dict[ChannelNeeds, int] = {}
    role_of, sounds = {}, []
    for note, height in heights.items():
        glide = _glide(note, height, mode) if note.glide else ()
        role = role_of[note] = indexes.setdefault(
            ChannelNeeds(histories[note], glide), len(indexes)
        )
        sounds.append(Sound(note.start, note.track, note.end, height, note.velocity, role))
    voices = [Patch(bank=index, controls=_heard(role)) for role, index in indexes.items()]
    if drums:  # they are copied as they are, but an MPE zone must leave room for them
        sounds.append(Sound(0, 0, 0, 0, 1, len(voices)))
        voices.append(Patch(drums=True))
    last, division = max((sound.track for sound in sounds), default=0), source.recording.division
    tracks = [Track(source.names.get(track, "")) for track in range(last + 1)]
    quarter = division if division > 0 else 15 * (division & 0xFF)
    channels = allocate(Performance(source.place, quarter, Track(""), tracks, voices, sounds), mode)
    return Cast([c for c in channels if c.number != DRUM_CHANNEL], list(indexes), role_of)


def _glide(note: MidiNote, height: float, mode: str) -> tuple[tuple[int, float], ...]:
    """Measure a glide from the rounded opening bend, so that its steps are rounded only once."""
    keyed = keying(height, mode)
    lost = height - 100 * keyed.tuning / SEMITONE - bend_cents(keyed.bend, mode) if keyed else 0
    return tuple((tick, cents - note.cents + lost) for tick, cents in note.glide)


def bend_cents(units: int, mode: str) -> float:
    return units * BEND_RANGES[mode] / 81.92


def _heard(role: ChannelNeeds) -> tuple[Control, ...]:
    """Return the pedalling that can prolong a role's notes."""
    pedals = role.history.pedals
    if not role.glide:
        return pedals
    # A gliding note is a role by itself, and a file may have thousands.
    first = bisect_left(pedals, role.glide[0][0], key=itemgetter(0))
    last = bisect_right(pedals, role.glide[-1][0], key=itemgetter(0))
    near = pedals[max(first - _NEAR, 0) : last + _NEAR]
    rest = pedals[last + _NEAR : last + _NEAR + 1]
    return (*near, *(Control(tick, knob[0], 0) for tick, _, _ in rest for knob in PEDALS))
