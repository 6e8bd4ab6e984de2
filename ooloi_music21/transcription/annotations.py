"""What a transcription shows besides notes: keys, tempos, markers, lyrics and cent labels."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction

from ..midi.events import LYRIC, MARKER, MidiData
from ..midi.reading.tempo_map import DEFAULT_TEMPO, TempoMap
from ..midi.reading.text_events import printable
from ..midi.reading.track_keys import TrackKeys
from ..notation.keys import Key
from ..notation.tones import Tone
from .bars import Bar, bar_index
from .voices import Chord
from .written_pitches import simplified_key

_AUDIBLE = 5  # cents
_LONGEST_TEXT = 200


def _nearest_beat(bars: Sequence[Bar], time: Fraction) -> Fraction:
    bar = bars[bar_index(bars, time)]
    beat = bar.downbeat + round((time - bar.downbeat) / bar.beat_length) * bar.beat_length
    return min(max(beat, bar.start), bar.end)


def bar_keys(keys: TrackKeys, track: int, tempo_map: TempoMap, bars: Sequence[Bar]) -> list[Key]:
    """Return each measure's key. A change in mid-measure goes to the nearer barline."""
    own = keys.changes(track)
    ticks = {0, *(tick for tick, _ in own)}
    if keys.leader is not None:
        ticks.update(tick for tick, _ in keys.own[keys.leader] if tick < own[0][0])
    changes = [
        (tempo_map.quarters(tick), simplified_key(keys.at(track, tick))) for tick in sorted(ticks)
    ]
    middles = (bar.start + bar.length / 2 for bar in bars)
    return [changes[bisect_right(changes, at, key=lambda c: c[0]) - 1][1] for at in middles]


def tempo_marks(tempo_map: TempoMap, bars: Sequence[Bar]) -> dict[Fraction, float]:
    """Return tempos in quarter notes a minute, by time, leaving out brief or slight changes."""
    if not tempo_map.tempos:
        return {}
    timed = {Fraction(0): DEFAULT_TEMPO} | {tempo_map.quarters(at): t for at, t in tempo_map.tempos}
    starts, marks = sorted(timed), dict[Fraction, float]()
    last = 0.0
    for start, end in zip(starts, [*starts[1:], None], strict=True):
        tempo, beat = 60_000_000 / timed[start], _nearest_beat(bars, start)
        lasts = end is None or end - start >= 2
        if beat == 0 or (lasts and beat < bars[-1].end and abs(tempo - last) > 0.03 * last):
            marks[beat] = last = tempo
    return marks


def markers(data: MidiData, tempo_map: TempoMap, bars: Sequence[Bar]) -> dict[Fraction, str]:
    """Return the file's marker texts by their nearest beat."""
    found = {
        _nearest_beat(bars, tempo_map.quarters(tick)): printable(text)[:_LONGEST_TEXT]
        for tick, text in data.metas(MARKER, range(len(data.tracks)))
    }
    return {time: text for time, text in found.items() if text and time < bars[-1].end}


def lyrics(data: MidiData, track: int) -> dict[int, str]:
    """Return a track's syllables by tick, without karaoke's line breaks."""
    return {
        tick: printable(text).lstrip("/\\")[:_LONGEST_TEXT]
        for tick, text in data.metas(LYRIC, [track])
    }


def cent_labels(voices: Sequence[Sequence[Chord]], bars: Sequence[Bar]) -> dict[Fraction, str]:
    """Return labels such as "−14" for the cents that no accidental can show.

    A chord is labelled from its top note down. Like an accidental, a label lasts for its measure.
    """
    tones_at: dict[Fraction, set[Tone]] = defaultdict(set)
    for chord in (chord for voice in voices for chord in voice):
        tones_at[chord.start].update(chord.tones)
    amounts = {_deviation(tone) for tones in tones_at.values() for tone in tones}
    if len(amounts) == 1 and len(tones_at) > 4 and any(amounts):
        return {min(tones_at): f"all notes {_signed(min(amounts))} cents"}
    labels: dict[Fraction, str] = {}
    in_force: dict[tuple[int, int], int] = {}
    for start in sorted(tones_at) if any(amounts) else ():
        bar, tones = bar_index(bars, start), sorted(tones_at[start], reverse=True)
        if any(in_force.get((bar, tone.diatonic_step), 0) != _deviation(tone) for tone in tones):
            labels[start] = "/".join(_signed(_deviation(tone)) for tone in tones)
            in_force.update(((bar, tone.diatonic_step), _deviation(tone)) for tone in tones)
    return labels


def _deviation(tone: Tone) -> int:
    """Return the cents between a note and its accidental, or 0 if they are too few to hear."""
    cents = (int(tone.alter) + 50) % 100 - 50
    return cents if _AUDIBLE <= abs(cents) < 50 else 0


def _signed(cents: int) -> str:
    return f"{cents:+d}".replace("-", "−") if cents else "0"
