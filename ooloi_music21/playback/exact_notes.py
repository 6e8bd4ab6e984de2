"""Listing the notes of a score or MIDI file in exact seconds and hertz."""

from collections.abc import Iterable, Mapping
from fractions import Fraction

from ..errors import OoloiError, quote, warn
from ..exact import ExactNote, ScoreNote, time_notes
from ..exact.hertz import Quantity, as_written
from ..midi.events import MidiData
from ..notation.intonation import Intonation
from ..notation.tones import Tone
from .metres import metres_of
from .model import QUARTER, Score
from .played_notes import join_ties, played_notes
from .running_order import BarOrder
from .tempo import TempoMap
from .tempo_numbers import DEFAULT_TEMPO
from .tuned_signs import in_tuning

Tempo = Quantity | Mapping[int | Fraction, Quantity] | None
_Tempos = list[tuple[Fraction | int, Quantity]]  # each with its start in quarter notes


def _with_tempo(own: Iterable[tuple[Fraction | int, Quantity]], tempo: Tempo) -> _Tempos:
    """Apply the ``tempo`` argument: a mapping replaces all tempos, and a number scales them."""
    if tempo is None:
        return list(own)
    if isinstance(tempo, Mapping):
        return list(tempo.items())
    opening = as_written(tempo)
    if opening <= 0:
        raise OoloiError(
            f"tempo is {quote(tempo)}. Give a positive number of quarter notes a minute."
        )
    marks = dict([(0, DEFAULT_TEMPO), *own])
    return [(at, as_written(old) * opening / as_written(marks[0])) for at, old in marks.items()]


def score_notes(
    score: Score, intonation: Intonation, repeats: bool, tempo: Tempo
) -> list[ExactNote]:
    """Return a score's pitched notes in time order, with ties joined and without ornaments."""
    order = BarOrder(in_tuning(score, intonation), repeats)
    score, found = order.score, []
    for part, notes in zip(score.parts, played_notes(order), strict=True):
        for note in notes:
            if note.marks.tremolo or note.marks.ornament:
                note.marks = note.marks.replace(tremolo=None, ornament=None)
        for note in join_ties(notes):
            main, measure = note.struck_tone, score.bar_numbers[note.bar]
            for tone in note.pitch.doubled(main) if main else ():
                hertz = intonation.score_frequency(tone)
                if hertz is None:
                    warn(f"{part.location}: the keyboard mapping leaves out {tone.name}.")
                    continue
                times = Fraction(note.start, QUARTER), Fraction(note.end - note.start, QUARTER)
                found.append(ScoreNote(*times, hertz, tone.name, part.name, measure))
    found.sort(key=lambda note: note.onset)
    tempos = ((Fraction(tick, QUARTER), value) for tick, value in TempoMap(order).changes)
    metres = metres_of(score)
    signatures = [
        (Fraction(start, QUARTER), *(metres[bar] or (Fraction(end - start, QUARTER), 4)))
        for bar, start, end, *_ in order.bars
        if end > start
    ]
    return time_notes(found, _with_tempo(tempos, tempo), signatures)


def recorded_notes(midi: MidiData, intonation: Intonation, tempo: Tempo) -> list[ExactNote]:
    """Return a MIDI file's pitched notes, to the cent, spelt and tuned in its key."""
    from ..midi.reading.midi_notes import by_sequence, read_notes
    from ..midi.reading.tempo_map import TempoMap
    from ..midi.reading.track_keys import keys_by_track, spelt_pitch
    from ..midi.reading.tracks import named_tracks

    all_notes = read_notes(midi)
    keys, names, exact = keys_by_track(midi, all_notes), named_tracks(midi), []
    for tracks, notes in by_sequence(midi, all_notes):
        tempo_map, found = TempoMap(midi, tracks), []
        for note in sorted((note for note in notes if not note.drum), key=lambda note: note.start):
            pitch, (number, name) = spelt_pitch(note, keys[note.track]), names[note.track]
            hertz = intonation.frequency(Tone.named(pitch))
            if hertz is None:
                warn(f"{midi.name}: the keyboard mapping leaves out {pitch}.")
                continue
            start, measure = tempo_map.quarters(note.start), str(tempo_map.position(note.start)[0])
            length = tempo_map.quarters(note.end) - start
            found.append(ScoreNote(start, length, hertz, pitch, name or number, measure))
        tempos = [(tempo_map.quarters(at), Fraction(60_000_000, t)) for at, t in tempo_map.tempos]
        metres = [(metre.start, metre.beats, metre.beat_type) for metre in tempo_map.metres]
        exact += time_notes(found, _with_tempo(tempos, tempo), metres)
    return exact
