"""Transcribe a MIDI file into the plain values of a score."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ..errors import OoloiError, warn
from ..midi.events import COPYRIGHT, MidiData
from ..midi.reading.midi_notes import MidiNote, read_notes
from ..midi.reading.tempo_map import TempoMap
from ..midi.reading.text_events import printable, track_name
from ..midi.reading.track_keys import TrackKeys, warn_of_guess
from ..midi.reading.tracks import track_location
from ..notation.clef_choice import clef_choices, clefs_for
from ..notation.clefs import Clef
from ..notation.keys import Key
from ..notation.spelling import UnspeltNote, spell_key
from .annotations import bar_keys, cent_labels, lyrics, markers, tempo_marks
from .bars import Bar, bar_index, bars_of
from .drum_staff import drum_voices
from .hands import needs_two_staves, split_hands
from .quantise import Beat, Grid, beats_of
from .score_parts import MidiPart, join_sequences, score_parts
from .voices import Chord, UnquantisedNote, pitched_voices
from .written_pitches import is_writable, steady_cents, written_tones

MAX_NOTES = 200_000
MAX_IDLE_MEASURES = 1_000


class Staff(NamedTuple):
    voices: list[list[Chord]]
    grid: Grid
    clefs: list[Clef]  # one for each measure
    labels: dict[Fraction, str]  # of cents, by time


class TranscribedPart(NamedTuple):
    name: str  # "" where the file gives none
    program: int | None  # None for drums, whose tones stand for MIDI keys
    keys: list[Key]  # one for each measure
    staves: list[Staff]


class Transcription(NamedTuple):
    title: str
    rights: str
    bars: list[Bar]
    tempos: dict[Fraction, float]
    markers: dict[Fraction, str]
    parts: list[TranscribedPart]


def transcribe(data: MidiData) -> Transcription:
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
    tempo_map, keys = TempoMap(data, tracks), TrackKeys(data, tracks, notes)
    keys.drop_if_unfit()
    if keys.leader is None and keys.notes:
        warn_of_guess(name, keys.guess)
    parts = score_parts(data, notes)
    # One measure more than the notes need, since a late one may be quantised to the next barline.
    bars = bars_of(
        tempo_map, tempo_map.quarters(max(note.end for note in notes)) + 2, len(parts), name
    )
    busy = {bar_index(bars, tempo_map.quarters(tick)) for tick in {note.start for note in notes}}
    if len(bars) - len(busy) > MAX_IDLE_MEASURES:
        raise OoloiError(
            f"{name}: in {len(bars) - len(busy):,} measures no note starts, which is past the "
            f"limit of {MAX_IDLE_MEASURES:,}. Remove any note that lies far beyond its end."
        )
    signatures = {
        t: bar_keys(keys, t, tempo_map, bars) for t in {p.staves[0][0].track for p in parts}
    }
    spelt = _spell(data, parts, tempo_map, bars, signatures)
    beats = beats_of(bars)
    quantised = [
        _quantise(part, [[spelt[n] for n in s if n in spelt] for s in part.staves], bars, beats)
        for part in parts
    ]
    ends = (voice[-1].end for staves in quantised for _, voices in staves for voice in voices)
    end = max(ends, default=bars[0].end)
    bars = [bar for bar in bars if bar.start < end]
    titled = not any(part.name for part in parts if part.staves[0][0].track == 0)
    return Transcription(
        track_name(data, 0) if titled or data.format == 0 else "",
        next((printable(text) for _, text in data.metas(COPYRIGHT, tracks)), ""),
        bars,
        tempo_marks(tempo_map, bars),
        markers(data, tempo_map, bars),
        [
            _finish_part(part, staves, signatures[part.staves[0][0].track], bars)
            for part, staves in zip(parts, quantised, strict=True)
        ],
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
    parts: Sequence[MidiPart],
    tempo_map: TempoMap,
    bars: Sequence[Bar],
    signatures: dict[int, list[Key]],
) -> dict[MidiNote, UnquantisedNote]:
    """Spell the notes of all parts together, since they share their harmony."""
    spelt: dict[MidiNote, UnquantisedNote] = {}
    pitched, unspelt = [], []
    lines = [(part, staff) for part in parts for staff in part.staves]
    for line, (part, staff) in enumerate(lines):
        keys, words = signatures[part.staves[0][0].track], lyrics(data, staff[0].track)
        for note in staff:
            start, end = tempo_map.quarters(note.start), tempo_map.quarters(note.end)
            tone = spell_key(note.key, Key())
            spelt[note] = UnquantisedNote(float(start), float(end), tone, words.get(note.start, ""))
            if not note.drum:
                key = keys[bar_index(bars, start + Fraction(1, 16))]
                pitched.append(note)
                unspelt.append(UnspeltNote(note.key, float(start), float(end), line, key))
    tones = written_tones([steady_cents(note) for note in pitched], unspelt)
    gliding, unwritable = [], []
    for note, tone in zip(pitched, tones, strict=True):
        spelt[note] = spelt[note]._replace(tone=tone)
        if not is_writable(tone):
            unwritable.append(note)
            del spelt[note]
        elif any(abs(cents - note.offset) >= 50 for _, cents in note.glide):
            gliding.append(note)
    for found, message in (
        (gliding, "notes that glide are written at one pitch"),
        (unwritable, "notes beyond MusicXML's octaves 0 to 9 are left out"),
    ):
        if found:
            track, measure = found[0].track, tempo_map.position(found[0].start)[0]
            where = f"{track_location(data, track)}, measure {measure}"
            warn(f"{where}: {message} ({len(found):,} in all).")
    return spelt


def _quantise(
    part: MidiPart,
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


def _finish_part(
    part: MidiPart,
    quantised: list[tuple[Grid, list[list[Chord]]]],
    keys: list[Key],
    bars: list[Bar],
) -> TranscribedPart:
    """Add clefs, keys and cent labels to a part's staves."""
    staves = []
    for number, (grid, voices) in enumerate(quantised):
        if part.program is None:
            staves.append(Staff(voices, grid, [Clef.named("percussion")] * len(bars), {}))
            continue
        steps: list[list[int]] = [[] for _ in bars]
        for chord in (chord for voice in voices for chord in voice):
            steps[bar_index(bars, chord.start)] += [tone.diatonic_step for tone in chord.tones]
        choices = clef_choices(
            part.instrument, part.program, number if len(quantised) > 1 else None
        )
        staves.append(Staff(voices, grid, clefs_for(steps, choices), cent_labels(voices, bars)))
    return TranscribedPart(part.name, part.program, keys[: len(bars)], staves)
