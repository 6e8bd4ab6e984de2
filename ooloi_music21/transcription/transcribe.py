"""A MIDI file as the plain values of a score."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ..errors import OoloiError, warn
from ..midi.events import COPYRIGHT, MidiData
from ..midi.reading.midi_notes import MidiNote, read_notes
from ..midi.reading.tempo_map import Clock
from ..midi.reading.text_events import printable, track_name
from ..midi.reading.track_keys import Signatures, warn_of_guess
from ..midi.reading.tracks import track_place
from ..notation.clefs import Clef
from ..notation.keys import Key
from ..notation.spelling import Unspelt, spell_key
from .annotations import bar_index, bar_keys, cent_labels, lyrics, markers, tempo_marks
from .bars import Bar, bars_of
from .drum_staff import drum_voices
from .hands import clef_choices, clefs_for, hands, needs_two_staves
from .quantise import Cell, Grid, Snap, beats_of
from .score_parts import Player, in_succession, score_parts
from .voices import Chord, UnquantisedNote, voices_of
from .written_pitches import is_writable, steady_height, written_tones

MAX_NOTES = 200_000
MAX_IDLE_MEASURES = 1_000


class Staff(NamedTuple):
    voices: list[list[Chord]]
    grid: Grid
    clefs: list[Clef]  # of each measure
    labels: dict[Fraction, str]


class TranscribedPart(NamedTuple):
    name: str  # "" where the file gives none
    program: int | None  # None for drums, whose tones stand for their keys
    keys: list[Key]  # of each measure
    staves: list[Staff]


class Transcription(NamedTuple):
    title: str
    rights: str
    bars: list[Bar]
    tempos: dict[Fraction, float]
    markers: dict[Fraction, str]
    parts: list[TranscribedPart]


def transcribe(recording: MidiData, snap: Snap) -> Transcription:
    recording = in_succession(recording)
    tracks, name = list(range(len(recording.tracks))), recording.name
    notes = read_notes(recording, glides=True)
    if len(notes) > MAX_NOTES:
        raise OoloiError(
            f"{name}: this is past the limit of {MAX_NOTES:,} notes for notation. "
            "Notate it a movement at a time."
        )
    if not notes:
        raise OoloiError(f"{name}: it holds no notes, so there is nothing to notate.")
    _end_unended(recording, notes)
    clock, keys = Clock(recording, tracks), Signatures(recording, tracks, notes)
    keys.drop_if_unfit()
    if keys.leader is None and keys.notes:
        warn_of_guess(name, keys.guess)
    parts = score_parts(recording, notes)
    # One measure more than the notes need, since a late one may be drawn on to the next barline.
    bars = bars_of(clock, clock.quarters(max(note.end for note in notes)) + 2, len(parts), name)
    busy = {bar_index(bars, clock.quarters(tick)) for tick in {note.start for note in notes}}
    if len(bars) - len(busy) > MAX_IDLE_MEASURES:
        raise OoloiError(
            f"{name}: in {len(bars) - len(busy):,} measures no note starts, which is past the "
            f"limit of {MAX_IDLE_MEASURES:,}. Remove any stray note that lies far beyond its end."
        )
    signatures = {t: bar_keys(keys, t, clock, bars) for t in {p.staves[0][0].track for p in parts}}
    played = _played(recording, parts, clock, bars, signatures)
    beats = beats_of(bars)
    voiced = [
        _voiced(
            part, [[played[n] for n in s if n in played] for s in part.staves], bars, beats, snap
        )
        for part in parts
    ]
    ends = (voice[-1].end for staves in voiced for _, voices in staves for voice in voices)
    end = max(ends, default=bars[0].end)
    bars = [bar for bar in bars if bar.start < end]
    titled = not any(part.name for part in parts if part.staves[0][0].track == 0)
    return Transcription(
        track_name(recording, 0) if titled or recording.format == 0 else "",
        next((printable(data) for _, data in recording.metas(COPYRIGHT, tracks)), ""),
        bars,
        tempo_marks(clock, bars),
        markers(recording, clock, bars),
        [
            _part(part, staves, signatures[part.staves[0][0].track], bars)
            for part, staves in zip(parts, voiced, strict=True)
        ],
    )


def _end_unended(recording: MidiData, notes: Sequence[MidiNote]) -> None:
    """A note that is never released lasts on the page until its key is struck again."""
    struck: dict[tuple[int, int, int], int] = {}
    for note in reversed(notes):
        place = (note.track, note.channel, note.key)
        if note.drum:
            note.end = note.start
        elif note.off is None:
            last = recording.tracks[note.track][-1].tick
            note.end = min(note.end, struck.get(place, last if last > note.start else note.end))
        struck[place] = note.start


def _played(
    recording: MidiData,
    parts: Sequence[Player],
    clock: Clock,
    bars: Sequence[Bar],
    signatures: dict[int, list[Key]],
) -> dict[MidiNote, UnquantisedNote]:
    """Spell the notes of all parts together, since each helps to tell the others' harmony."""
    played: dict[MidiNote, UnquantisedNote] = {}
    pitched, places = [], []
    lines = [(part, staff) for part in parts for staff in part.staves]
    for line, (part, staff) in enumerate(lines):
        keys, words = signatures[part.staves[0][0].track], lyrics(recording, staff[0].track)
        for note in staff:
            start, end = clock.quarters(note.start), clock.quarters(note.end)
            tone = spell_key(note.key, Key())
            played[note] = UnquantisedNote(
                float(start), float(end), tone, words.get(note.start, "")
            )
            if not note.drum:
                key = keys[bar_index(bars, start + Fraction(1, 16))]
                pitched.append(note)
                places.append(Unspelt(note.key, float(start), float(end), line, key))
    tones = written_tones([steady_height(note) for note in pitched], places)
    gliding, unwritable = [], []
    for note, tone in zip(pitched, tones, strict=True):
        played[note] = played[note]._replace(tone=tone)
        if not is_writable(tone):
            unwritable.append(note)
            del played[note]
        elif any(abs(cents - note.cents) >= 50 for _, cents in note.glide):
            gliding.append(note)
    for found, fate in (
        (gliding, "notes that glide are written at one pitch"),
        (unwritable, "notes beyond MusicXML's octaves 0 to 9 are left out"),
    ):
        if found:
            where = f"{track_place(recording, found[0].track)}, measure"
            warn(f"{where} {clock.position(found[0].start)[0]}: {fate} ({len(found):,} in all).")
    return played


def _voiced(
    part: Player,
    staves: list[list[UnquantisedNote]],
    bars: Sequence[Bar],
    beats: Sequence[Cell],
    snap: Snap,
) -> list[tuple[Grid, list[list[Chord]]]]:
    if part.program is None:
        return [drum_voices(staves[0], bars, beats, snap)]
    if len(staves) == 1 and needs_two_staves(staves[0], part.instrument, part.program):
        staves = hands(staves[0])
    return [voices_of(notes, bars, beats, snap) for notes in staves]


def _part(
    part: Player, voiced: list[tuple[Grid, list[list[Chord]]]], keys: list[Key], bars: list[Bar]
) -> TranscribedPart:
    staves = []
    for number, (grid, voices) in enumerate(voiced):
        if part.program is None:
            staves.append(Staff(voices, grid, [Clef.named("percussion")] * len(bars), {}))
            continue
        places: list[list[int]] = [[] for _ in bars]
        for chord in (chord for voice in voices for chord in voice):
            places[bar_index(bars, chord.start)] += [tone.diatonic_step for tone in chord.tones]
        choices = clef_choices(part.instrument, part.program, number if len(voiced) > 1 else None)
        staves.append(Staff(voices, grid, clefs_for(places, choices), cent_labels(voices, bars)))
    return TranscribedPart(part.name, part.program, keys[: len(bars)], staves)
