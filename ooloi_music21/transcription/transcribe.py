"""Transcribe a MIDI file into the plain values of a score."""

from collections.abc import Sequence
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

from ..errors import OoloiError, warn
from ..midi.events import COPYRIGHT, MidiData
from ..midi.reading.midi_notes import MidiNote, read_notes
from ..midi.reading.sustain import Pedals, spans_under, sustain_spans
from ..midi.reading.tempo_map import TempoMap
from ..midi.reading.text_events import texts, track_name
from ..midi.reading.track_keys import TrackKeys
from ..midi.reading.tracks import note_location, track_location
from ..notation.clef_choice import clef_choices, clefs_for
from ..notation.clefs import Clef
from ..notation.intonation import Intonation
from ..notation.keys import Key
from ..notation.spelling import UnspeltNote, spell_key
from .annotations import markers, tempo_marks
from .bars import QUARTER, Bar, bar_index, bars_of
from .dynamic_marks import dynamic_marks
from .hands import needs_two_staves, split_hands
from .marks import Mark
from .pedal_marks import has_pedal, pedal_marks
from .quantise import Beat, Grid, beats_of, follows_beat
from .score_parts import UnquantisedPart, join_sequences, score_parts
from .signatures import bar_keys, bar_of_attack
from .sung_text import karaoke_title, sung_syllables
from .voices import Chord, UnquantisedNote, drum_voices, pitched_voices
from .written_pitches import steady_cents, tuned_tone, written_tones

MAX_NOTES = 200_000
MAX_IDLE_MEASURES, MAX_IDLE_BEATS = 1_000, 12_000
MAX_TIES = 25_000  # beyond one for each note


class Staff(NamedTuple):
    voices: list[list[Chord]]
    grid: Grid
    clefs: list[Clef]  # one for each measure
    marks: list[Mark]


class TranscribedPart(NamedTuple):
    name: str  # "" where the file gives none
    program: int | None  # None for drums, whose tones stand for MIDI keys
    keys: list[Key]  # one for each measure
    staves: list[Staff]
    sound: str | None  # the MusicXML sound id, where the program tells the instrument
    former_name: str


class Transcription(NamedTuple):
    title: str
    rights: str
    bars: list[Bar]
    marks: list[Mark]  # the tempos and markers
    parts: list[TranscribedPart]


def transcribe(data: MidiData, intonation: Intonation | None = None) -> Transcription:
    """Return a file's measures, parts and markings, or refuse one that is empty or too long."""
    data = join_sequences(data)
    tracks, name = list(range(len(data.tracks))), data.name
    notes = read_notes(data, glides=True)
    if len(notes) > MAX_NOTES:
        raise OoloiError(
            f"{name}: this is past the limit of {MAX_NOTES:,} notes for notation. "
            "Notate it a movement at a time."
        )
    if not notes:
        raise OoloiError(f"{name}: it holds no notes, so there is nothing to notate.")
    _end_unreleased_notes(data, notes)
    tempo_map, parts = TempoMap(data, tracks), score_parts(data, notes)
    # Add two quarter notes, since a late note may be quantised to the next barline.
    last = tempo_map.float_quarters(max(note.end for note in notes)) + 2
    bars = bars_of(tempo_map, last * QUARTER, len(parts), name)
    onsets = sorted(map(tempo_map.float_quarters, {note.start for note in notes}))
    _refuse_empty_length(name, notes, onsets, tempo_map, bars)
    if not follows_beat([at for last, at in pairwise([-1, *onsets]) if at - last > 0.06]):
        warn(
            f"{name}: its ticks are not its beats, as when it is played without a metronome, so "
            "the score's bars and rhythms will be wrong. Fit the tempo to the playing in a "
            "sequencer, or record it to a click."
        )
    keys = TrackKeys(data, tracks, notes)
    signatures = bar_keys(name, keys, {part.track for part in parts}, tempo_map, bars)
    spelt = _spell(data, parts, tempo_map, bars, signatures, intonation)
    beats = beats_of(bars)
    quantised = [
        _quantise(part, [[spelt[n] for n in s if n in spelt] for s in part.staves], bars, beats)
        for part in parts
    ]
    ends = (voice[-1].end for staves in quantised for _, voices in staves for voice in voices)
    end = max(ends, default=bars[0].end)
    bars = [bar for bar in bars if bar.start < end]
    # A file that strikes every note alike says nothing about dynamics.
    expressive, pedals = len({note.velocity for note in notes}) > 1, sustain_spans(data)
    finished = []
    for part, staves in zip(parts, quantised, strict=True):
        presses = _presses(data, part, len(staves), pedals, tempo_map)
        own_keys = signatures[part.track][: len(bars)]
        finished.append(_finish_part(part, staves, own_keys, bars, expressive, presses))
    titled = not any(part.name or part.former_name for part in parts if part.track == 0)
    return Transcription(
        karaoke_title(data) or (track_name(data, 0) if titled or data.format == 0 else ""),
        next((text for _, text in texts(data, COPYRIGHT, tracks)), ""),
        bars,
        tempo_marks(tempo_map, bars) + markers(data, tempo_map, bars),
        finished,
    )


def _refuse_empty_length(
    name: str, notes: list[MidiNote], onsets: list[float], tempo_map: TempoMap, bars: list[Bar]
) -> None:
    """Refuse a file in which a few notes would fill many pages with rests or ties."""
    busy = {bar_index(bars, onset * QUARTER) for onset in onsets}
    idle = [bar.beats for index, bar in enumerate(bars) if index not in busy]
    if len(idle) > MAX_IDLE_MEASURES or sum(idle) > MAX_IDLE_BEATS:
        raise OoloiError(
            f"{name}: in {len(idle):,} measures no note starts, which is past the limit of "
            f"{MAX_IDLE_MEASURES:,} measures or {MAX_IDLE_BEATS:,} beats. Check the time "
            "signature, and remove any stray note long after the music ends."
        )
    held = sum(tempo_map.float_quarters(n.end) - tempo_map.float_quarters(n.start) for n in notes)
    ties = round(held / min(bars[-1].end / len(bars) / QUARTER, 4)) - len(notes)
    if ties > MAX_TIES:
        raise OoloiError(
            f"{name}: its held notes need about {ties:,} ties, which is past the limit of "
            f"{MAX_TIES:,}. Check that its notes end."
        )


def _end_unreleased_notes(data: MidiData, notes: Sequence[MidiNote]) -> None:
    """End each unreleased note where its key is struck again. Drum strokes get no length."""
    struck: dict[tuple[int, int, int], int] = {}
    for note in reversed(notes):
        key = (note.track, note.channel, note.key)
        if note.drum:
            note.end = note.start
        elif note.off is None:
            last = data.tracks[note.track][-1].tick
            note.end = min(note.end, struck.get(key, last if last > note.start else note.end))
        struck[key] = note.start


def _spell(
    data: MidiData,
    parts: Sequence[UnquantisedPart],
    tempo_map: TempoMap,
    bars: Sequence[Bar],
    signatures: dict[int, list[Key]],
    intonation: Intonation | None,
) -> dict[MidiNote, UnquantisedNote]:
    """Spell the notes of all parts together, since they share their harmony."""
    lines = [(part, staff) for part in parts for staff in part.staves]
    words = sung_syllables(data, [staff for _, staff in lines], tempo_map)
    spelt: dict[MidiNote, UnquantisedNote] = {}
    pitched, unspelt = [], []
    for line, (part, staff) in enumerate(lines):
        keys = signatures[part.track]
        for note in staff:
            start, end = tempo_map.float_quarters(note.start), tempo_map.float_quarters(note.end)
            if note.drum:
                tone = spell_key(note.key, Key())
                spelt[note] = UnquantisedNote(start, end, tone, note.key, note.velocity)
            else:
                pitched.append(note)
                key = keys[bar_of_attack(bars, start)]
                unspelt.append(UnspeltNote(note.key, start, end, line, key))
    pitches = [steady_cents(note) for note in pitched]
    tones = written_tones(pitches, unspelt)
    if intonation:
        usual = zip(pitches, tones, unspelt, strict=True)
        tones = [tuned_tone(intonation, cents, tone, note.signature) for cents, tone, note in usual]
    gliding, unwritable = [], []
    for note, timed, cents, tone in zip(pitched, unspelt, pitches, tones, strict=True):
        if not 0 <= tone.octave <= 9:
            unwritable.append(note)
            continue
        lyric = words.get(note, "")
        spelt[note] = UnquantisedNote(
            timed.start, timed.end, tone, cents / 100, note.velocity, lyric
        )
        if note.glide and any(abs(offset - note.offset) >= 50 for _, offset in note.glide):
            gliding.append(note)
    for found, message in (
        (gliding, "notes that glide are written at one pitch"),
        (unwritable, "notes beyond MusicXML's octaves 0 to 9 are left out"),
    ):
        if found:
            warn(f"{note_location(data, found[0])}: {message} ({len(found):,} in all).")
    return spelt


def _quantise(
    part: UnquantisedPart,
    staves: list[list[UnquantisedNote]],
    bars: Sequence[Bar],
    beats: Sequence[Beat],
) -> list[tuple[Grid, list[list[Chord]]]]:
    """Return the grid and the voices of each of a part's staves."""
    if part.program is None:
        return [drum_voices(staves[0], bars, beats)]
    if len(staves) == 1 and needs_two_staves(staves[0], part.instrument, part.program):
        staves = split_hands(staves[0])
    return [pitched_voices(notes, bars, beats) for notes in staves]


def _presses(
    data: MidiData, part: UnquantisedPart, staves: int, pedals: Pedals, tempo_map: TempoMap
) -> list[tuple[float, float]]:
    """Return when a part's sustain pedal is down. If its player has none, warn instead."""
    if part.program is None or not pedals:
        return []
    spans = spans_under(pedals, [note for staff in part.staves for note in staff])
    if spans and not has_pedal(part.instrument, part.program, staves):
        warn(
            f"{track_location(data, part.track)}, measure {tempo_map.position(min(spans)[0])[0]}: "
            "its instrument has no sustain pedal, so notes are written as long as their keys are "
            "held. To keep the pedalling, give the track a piano's name and program."
        )
        return []
    return [(tempo_map.float_quarters(down), tempo_map.float_quarters(up)) for down, up in spans]


def _finish_part(
    part: UnquantisedPart,
    quantised: list[tuple[Grid, list[list[Chord]]]],
    keys: list[Key],
    bars: list[Bar],
    expressive: bool,
    presses: list[tuple[float, float]],
) -> TranscribedPart:
    """Add clefs, keys and marks to a part's staves."""
    staves = []
    for number, (grid, voices) in enumerate(quantised):
        if part.program is None:
            staves.append(Staff(voices, grid, [Clef.named("percussion")] * len(bars), []))
            continue
        steps: list[list[int]] = [[] for _ in bars]
        for chord in (chord for voice in voices for chord in voice):
            steps[bar_index(bars, chord.start)] += [tone.diatonic_step for tone in chord.tones]
        hand = number if len(quantised) > 1 else None
        choices = clef_choices(part.instrument, part.program, hand)
        staves.append(Staff(voices, grid, clefs_for(steps, choices), []))
    chords = [chord for staff in staves for voice in staff.voices for chord in voice]
    chords.sort(key=attrgetter("start"))
    if expressive:
        staves[0].marks.extend(dynamic_marks(chords, bars))
    if presses:
        sequenced = all(staff.grid.sequenced for staff in staves)
        staves[-1].marks.extend(pedal_marks(presses, chords, sequenced))
    return TranscribedPart(part.name, part.program, keys, staves, part.sound, part.former_name)
