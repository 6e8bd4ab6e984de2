"""Work out a score's parts from a MIDI file's tracks."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from math import ceil
from typing import NamedTuple

from ..instruments.instrument import Instrument
from ..midi.events import META, METRE, PORT, PROGRAM, TEMPO, Event, MidiData
from ..midi.reading.midi_notes import MidiNote
from ..midi.reading.tempo_map import DEFAULT_TEMPO, TempoMap
from ..midi.reading.tracks import midi_parts
from ..notation.part_selection import is_made_up
from ..registry.instruments import recognise
from .hands import KEYBOARDS

# Instruments by their first General MIDI program, from 0. Variants such as "Slap Bass 2" share the
# name of the instrument that a player would bring.
_NAMES = {
    0: "Piano", 2: "Electric Piano", 3: "Piano", 4: "Electric Piano", 6: "Harpsichord",
    7: "Clavichord", 8: "Celesta", 9: "Glockenspiel", 11: "Vibraphone", 12: "Marimba",
    13: "Xylophone", 14: "Tubular Bells", 15: "Dulcimer", 16: "Electric Organ", 19: "Pipe Organ",
    20: "Reed Organ", 21: "Accordion", 22: "Harmonica", 23: "Accordion", 24: "Acoustic Guitar",
    26: "Electric Guitar", 32: "Acoustic Bass", 33: "Electric Bass", 35: "Fretless Bass",
    36: "Electric Bass", 40: "Violin", 41: "Viola", 42: "Violoncello", 43: "Contrabass",
    44: "Strings", 46: "Harp", 47: "Timpani", 48: "Strings", 52: "Choir", 53: "Voice",
    55: "Sampler", 56: "Trumpet", 57: "Trombone", 58: "Tuba", 59: "Trumpet", 60: "Horn",
    61: "Brass", 64: "Soprano Saxophone", 65: "Alto Saxophone", 66: "Tenor Saxophone",
    67: "Baritone Saxophone", 68: "Oboe", 69: "English Horn", 70: "Bassoon", 71: "Clarinet",
    72: "Piccolo", 73: "Flute", 74: "Recorder", 75: "Pan Flute", 77: "Shakuhachi", 78: "Whistle",
    79: "Ocarina", 80: "Synthesizer", 104: "Sitar", 105: "Banjo", 106: "Shamisen", 107: "Koto",
    108: "Kalimba", 109: "Bagpipes", 110: "Violin", 111: "Shehnai", 112: "Glockenspiel",
    113: "Agogo", 114: "Steel Drum", 115: "Woodblock", 116: "Taiko", 117: "Tom-Tom",
    118: "Sampler",
}  # fmt: skip
_FIRSTS = list(_NAMES)


class UnquantisedPart(NamedTuple):
    """The notes of one part, before they are quantised."""

    name: str
    instrument: Instrument | None  # recognised from the name and the program
    program: int | None  # None for drums
    staves: list[list[MidiNote]]  # two where the file gives each hand a track
    sound: str | None = None  # the MusicXML sound id, where the program tells the instrument
    former_name: str = ""  # a made-up name that gave way to the program's

    @property
    def track(self) -> int:
        return self.staves[0][0].track


def score_parts(data: MidiData, notes: Sequence[MidiNote]) -> list[UnquantisedPart]:
    """Return the parts in track order, joining a keyboard's two tracks into one part."""
    found: list[UnquantisedPart] = []
    for name, _, played in midi_parts(data, notes):
        program = Counter(note.program for note in played).most_common(1)[0][0]
        known = recognise(name) if name else None
        instrument = known.instrument if known else None
        part = UnquantisedPart(name, instrument, None if played[0].drum else program, [played])
        if found and _is_left_hand(data, part, found[-1]):
            found[-1].staves.append(played)
        else:
            found.append(part)
    # A choir's tracks often share one program, which then says nothing about its basses.
    sung = Counter(p.program for p in found if p.instrument and p.instrument.family == "voice")
    return [part if sung[part.program] > 2 else _by_program(data, part) for part in found]


def _sets_program(data: MidiData, part: UnquantisedPart) -> bool:
    return any(event.status & 0xF0 == PROGRAM for event in data.tracks[part.track])


def _by_program(data: MidiData, part: UnquantisedPart) -> UnquantisedPart:
    """Let a part's program say which instrument its name means, or stand in for the name."""
    if part.program == 0 and not _sets_program(data, part):
        return part
    if is_made_up(part.name):
        part = part._replace(name="", former_name=part.name.lstrip("0123456789 _.:-"))
    name = program_name(part.program)
    # Sequencers give a piano's program to any track, so it does not count against a name.
    usual = recognise(name) if part.program or (part.program == 0 and not part.name) else None
    known = usual and recognise(part.name or name, sound=usual.instrument.sound)
    if known is None or known.instrument == part.instrument:
        return part
    return part._replace(instrument=known.instrument, sound=known.instrument.sound)


def _is_left_hand(data: MidiData, lower: UnquantisedPart, upper: UnquantisedPart) -> bool:
    """Tell whether a track is a keyboard's lower staff. Notation programs write two tracks."""
    if len(upper.staves) > 1 or upper.program not in KEYBOARDS or lower.program != upper.program:
        return False
    low, high = lower.staves[0], upper.staves[0]
    has_program = [_sets_program(data, part) for part in (upper, lower)]
    return (
        (bool(upper.name) or has_program == [True, False])
        and lower.name in ("", upper.name)
        and low[0].track == high[0].track + 1
        and {note.address for note in low} == {note.address for note in high}
        and sum(note.key for note in low) / len(low) < sum(note.key for note in high) / len(high)
    )


def join_sequences(data: MidiData) -> MidiData:
    """Place the sequences of a type 2 file one after another, each on a port of its own."""
    if data.format != 2:
        return data
    tracks, start = [], 0
    defaults = {TEMPO: DEFAULT_TEMPO.to_bytes(3, "big"), METRE: b"\4\2\x18\x08"}
    for index, events in enumerate(data.tracks):
        opening = [Event(start, META, bytes((PORT, index % 256)))]
        for kind, default in defaults.items():
            if any(data.metas(kind, [index - 1] * bool(index))):
                opening.append(Event(start, META, bytes((kind,)) + default))
        kept = (event for event in events if not event.is_meta(PORT))
        tracks.append([*opening, *(event._replace(tick=event.tick + start) for event in kept)])
        tempo_map, length = TempoMap(data, [index]), events[-1].tick if events else 0
        if length:
            quarters = tempo_map.quarters(length)
            metre = tempo_map.metre_at(quarters)
            barline = metre.start + ceil((quarters - metre.start) / metre.length) * metre.length
            start += round(length * barline / (quarters or 1))
    return data._replace(format=1, tracks=tracks)


def program_name(program: int | None) -> str:
    """Name the instrument of a program, counted from 0. None is the drums.

    >>> program_name(0), program_name(29), program_name(73)
    ('Piano', 'Electric Guitar', 'Flute')
    """
    return "Drums" if program is None else _NAMES[_FIRSTS[bisect_right(_FIRSTS, program) - 1]]
