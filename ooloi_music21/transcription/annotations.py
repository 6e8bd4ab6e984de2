"""What stands on the page besides notes: keys, tempos, markers, lyrics and cent labels."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction

from ..midi.events import LYRIC, MARKER, MidiData
from ..midi.reading.tempo_map import DEFAULT_TEMPO, Clock
from ..midi.reading.text_events import printable
from ..midi.reading.track_keys import Signatures
from ..notation.keys import Key
from ..notation.tones import Tone
from .bars import Bar
from .voices import Chord
from .written_pitches import playable

_AUDIBLE = 5  # cents
_LONGEST_TEXT = 200


def bar_index(bars: Sequence[Bar], time: Fraction) -> int:
    return max(bisect_right(bars, time, key=lambda bar: bar.start) - 1, 0)


def _on_beat(bars: Sequence[Bar], time: Fraction) -> Fraction:
    bar = bars[bar_index(bars, time)]
    beat = bar.origin + round((time - bar.origin) / bar.pulse) * bar.pulse
    return min(max(beat, bar.start), bar.end)


def bar_keys(keys: Signatures, track: int, clock: Clock, bars: Sequence[Bar]) -> list[Key]:
    """Return each measure's key. A change in mid-measure goes to the nearer barline."""
    own = keys.changes(track)
    ticks = {0, *(tick for tick, _ in own)}
    if keys.leader is not None:
        ticks.update(tick for tick, _ in keys.own[keys.leader] if tick < own[0][0])
    changes = [(clock.quarters(tick), playable(keys.at(track, tick))) for tick in sorted(ticks)]
    middles = (bar.start + bar.length / 2 for bar in bars)
    return [changes[bisect_right(changes, at, key=lambda c: c[0]) - 1][1] for at in middles]


def tempo_marks(clock: Clock, bars: Sequence[Bar]) -> dict[Fraction, float]:
    """Return quarter notes a minute, by time. Passing tempos, as of a rubato, are not printed."""
    if not clock.tempos:
        return {}
    timed = {Fraction(0): DEFAULT_TEMPO} | {clock.quarters(at): t for at, t in clock.tempos}
    starts, marks = sorted(timed), dict[Fraction, float]()
    last = 0.0
    for start, end in zip(starts, [*starts[1:], None], strict=True):
        pace, beat = 60_000_000 / timed[start], _on_beat(bars, start)
        lasts = end is None or end - start >= 2
        if beat == 0 or (lasts and beat < bars[-1].end and abs(pace - last) > 0.03 * last):
            marks[beat] = last = pace
    return marks


def markers(recording: MidiData, clock: Clock, bars: Sequence[Bar]) -> dict[Fraction, str]:
    found = {
        _on_beat(bars, clock.quarters(tick)): printable(data)[:_LONGEST_TEXT]
        for tick, data in recording.metas(MARKER, range(len(recording.tracks)))
    }
    return {time: text for time, text in found.items() if text and time < bars[-1].end}


def lyrics(recording: MidiData, track: int) -> dict[int, str]:
    """Return a track's syllables by tick, without karaoke's line breaks."""
    return {
        tick: printable(data).lstrip("/\\")[:_LONGEST_TEXT]
        for tick, data in recording.metas(LYRIC, [track])
    }


def cent_labels(voices: Sequence[Sequence[Chord]], bars: Sequence[Bar]) -> dict[Fraction, str]:
    """Say in cents, from the top note down, what no sign can show. Like a sign, it lasts a bar."""
    struck: dict[Fraction, set[Tone]] = defaultdict(set)
    for chord in (chord for voice in voices for chord in voice):
        struck[chord.start].update(chord.tones)
    amounts = {_cents(tone) for tones in struck.values() for tone in tones}
    if len(amounts) == 1 and len(struck) > 4 and any(amounts):
        return {min(struck): f"all notes {_signed(min(amounts))} cents"}
    labels: dict[Fraction, str] = {}
    in_force: dict[tuple[int, int], int] = {}
    for start in sorted(struck) if any(amounts) else ():
        bar, tones = bar_index(bars, start), sorted(struck[start], reverse=True)
        if any(in_force.get((bar, tone.diatonic_step), 0) != _cents(tone) for tone in tones):
            labels[start] = "/".join(_signed(_cents(tone)) for tone in tones)
            in_force.update(((bar, tone.diatonic_step), _cents(tone)) for tone in tones)
    return labels


def _cents(tone: Tone) -> int:
    """Return how far a note lies from its sign, if that can be heard."""
    cents = (int(tone.alter) + 50) % 100 - 50
    return cents if _AUDIBLE <= abs(cents) < 50 else 0


def _signed(cents: int) -> str:
    return f"{cents:+d}".replace("-", "−") if cents else "0"
