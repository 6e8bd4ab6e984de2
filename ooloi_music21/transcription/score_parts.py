"""The parts of the page, from the tracks of the file."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from math import ceil
from typing import NamedTuple

from ..instruments.instrument import Instrument
from ..midi.events import META, METRE, PORT, PROGRAM, TEMPO, Event, MidiData
from ..midi.reading.midi_notes import MidiNote
from ..midi.reading.tempo_map import DEFAULT_TEMPO, Clock
from ..midi.reading.tracks import players
from ..registry.instruments import recognise
from .hands import KEYBOARDS


class Player(NamedTuple):
    name: str
    instrument: Instrument | None  # that the name means
    program: int | None  # None for drums
    staves: list[list[MidiNote]]  # two where the file gives each hand a track


def score_parts(recording: MidiData, notes: Sequence[MidiNote]) -> list[Player]:
    found: list[Player] = []
    for name, _, played in players(recording, notes):
        program = Counter(note.program for note in played).most_common(1)[0][0]
        known = recognise(name) if name else None
        player = Player(
            name, known.instrument if known else None, None if played[0].drum else program, [played]
        )
        if found and _is_left_hand(recording, player, found[-1]):
            found[-1].staves.append(played)
        else:
            found.append(player)
    return found


def _is_left_hand(recording: MidiData, lower: Player, upper: Player) -> bool:
    """Notation programs export a piano as a track for each staff, on one channel."""
    if len(upper.staves) > 1 or upper.program not in KEYBOARDS or lower.program != upper.program:
        return False
    low, high = lower.staves[0], upper.staves[0]
    programmed = [
        any(event.status & 0xF0 == PROGRAM for event in recording.tracks[notes[0].track])
        for notes in (high, low)
    ]
    return (
        (bool(upper.name) or programmed == [True, False])
        and lower.name in ("", upper.name)
        and low[0].track == high[0].track + 1
        and {note.address for note in low} == {note.address for note in high}
        and sum(note.key for note in low) / len(low) < sum(note.key for note in high) / len(high)
    )


def in_succession(recording: MidiData) -> MidiData:
    """Play the sequences of a type 2 file one after another, each on a port of its own."""
    if recording.format != 2:
        return recording
    tracks, start = [], 0
    defaults = {TEMPO: DEFAULT_TEMPO.to_bytes(3, "big"), METRE: b"\4\2\x18\x08"}
    for index, events in enumerate(recording.tracks):
        opening = [Event(start, META, bytes((PORT, index % 256)))]
        for kind, data in defaults.items():
            if any(recording.metas(kind, [index - 1] * bool(index))):
                opening.append(Event(start, META, bytes((kind,)) + data))
        kept = (event for event in events if not event.is_meta(PORT))
        tracks.append([*opening, *(event._replace(tick=event.tick + start) for event in kept)])
        clock, length = Clock(recording, [index]), events[-1].tick if events else 0
        if length:
            quarters = clock.quarters(length)
            metre = clock.metre_at(quarters)
            barline = metre.start + ceil((quarters - metre.start) / metre.length) * metre.length
            start += round(length * Fraction(barline) / (quarters or 1))
    return recording._replace(format=1, tracks=tracks)
