"""Music as exact notes, in seconds and hertz."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING

from ..errors import OoloiError, quote, warn
from ..exact import ExactNote, ScoreNote, time_notes
from ..exact.hertz import Quantity, as_written
from ..notation.intonation import Intonation
from ..notation.tones import Tone
from .bar_order import Route
from .conductor_track import tempos_of
from .metres import metres_of
from .model import QUARTER, Score
from .perform import doubled
from .played_notes import drop_doubled_tablature, join_ties, unroll
from .repeat_signs import cut_at_barlines

if TYPE_CHECKING:
    from ..midi.events import MidiData

Tempo = Quantity | Mapping[int | Fraction, Quantity] | None
TempoMap = list[tuple[Fraction | int, Quantity]]


def _with_tempo(own: Iterable[tuple[Fraction | int, Quantity]], tempo: Tempo) -> TempoMap:
    """Apply a caller's tempo: a whole map by quarter, or an opening tempo that the rest follow."""
    if tempo is None:
        return list(own)
    if isinstance(tempo, Mapping):
        return list(tempo.items())
    opening = as_written(tempo)
    if opening <= 0:
        raise OoloiError(f"tempo is {quote(tempo)}. Give quarter notes a minute, above zero.")
    marks = dict([(0, 120), *own])
    return [(at, as_written(old) * opening / as_written(marks[0])) for at, old in marks.items()]


def score_notes(
    score: Score, intonation: Intonation, repeats: bool, tempo: Tempo
) -> list[ExactNote]:
    """Return the pitched notes as written, in time order: ties joined, nothing ornamented."""
    score = cut_at_barlines(score) if repeats else score
    route = Route(score, repeats)
    parts = drop_doubled_tablature([unroll(part, route) for part in score.parts], True)
    found = []
    for part, notes in zip(score.parts, parts, strict=True):
        for note in notes:
            if note.marks.tremolo or note.marks.ornament:
                note.marks = note.marks.replace(tremolo=None, ornament=None)
        for note in join_ties(notes):
            main, measure = note.sounding.tone, score.numbers[note.bar]
            for tone in doubled(main, note.sounding.doubling) if main else ():
                hertz = intonation.frequency(tone)
                if hertz is None:
                    warn(f"{part.location}: {tone.name} is left out, as the keyboard mapping says.")
                    continue
                times = Fraction(note.start, QUARTER), Fraction(note.end - note.start, QUARTER)
                found.append(ScoreNote(*times, hertz, tone.name, part.name, measure))
    found.sort(key=lambda note: note.onset)
    tempos = ((Fraction(tick, QUARTER), value) for tick, value in tempos_of(score, route))
    metres = metres_of(score)
    signatures = [
        (Fraction(start, QUARTER), *(metres[bar] or (Fraction(score.lengths[bar], QUARTER), 4)))
        for bar, start, _ in route.visits
        if score.lengths[bar]
    ]
    return time_notes(found, _with_tempo(tempos, tempo), signatures)


def recorded_notes(recording: "MidiData", intonation: Intonation, tempo: Tempo) -> list[ExactNote]:
    """Return a MIDI file's pitched notes, to the cent, spelt for its key where a tuning asks."""
    from ..midi.reading.midi_notes import by_sequence, read_notes
    from ..midi.reading.tempo_map import Clock
    from ..midi.reading.track_keys import signatures, spelt_pitch
    from ..midi.reading.tracks import named_tracks

    heard = read_notes(recording)
    keys, names, exact = signatures(recording, heard), named_tracks(recording), []
    for tracks, notes in by_sequence(recording, heard):
        clock, found = Clock(recording, tracks), []
        for note in sorted((note for note in notes if not note.drum), key=lambda note: note.start):
            pitch, (number, name) = spelt_pitch(note, keys[note.track]), names[note.track]
            hertz = intonation.frequency(Tone.named(pitch))
            if hertz is None:
                warn(f"{recording.name}: {pitch} is left out, as the keyboard mapping says.")
                continue
            start, measure = clock.quarters(note.start), str(clock.position(note.start)[0])
            length = clock.quarters(note.end) - start
            found.append(ScoreNote(start, length, hertz, pitch, name or number, measure))
        tempos = ((clock.quarters(at), Fraction(60_000_000, each)) for at, each in clock.tempos)
        metres = [(metre.start, metre.beats, metre.beat_type) for metre in clock.metres]
        exact += time_notes(found, _with_tempo(tempos, tempo), metres)
    return exact
