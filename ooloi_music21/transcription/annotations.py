"""The tempos, markers and cent labels of a transcription."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction

from ..midi.events import MARKER, MidiData
from ..midi.reading.tempo_map import DEFAULT_TEMPO, TempoMap
from ..midi.reading.text_events import texts
from ..notation.tones import Tone
from .bars import QUARTER, Bar, bar_index
from .marks import Kind, Mark
from .voices import Chord

_AUDIBLE = 5  # cents
_LONGEST_TEXT = 200


def _nearest_beat(bars: Sequence[Bar], played: float) -> int:
    bar = bars[bar_index(bars, time := played * QUARTER)]
    beat = bar.downbeat + round((time - bar.downbeat) / bar.beat_length) * bar.beat_length
    return min(max(beat, bar.start), bar.end)


def tempo_marks(tempo_map: TempoMap, bars: Sequence[Bar]) -> list[Mark]:
    """Return the tempos, leaving out brief or slight changes."""
    if not tempo_map.tempos:
        return []
    timed = {Fraction(0): DEFAULT_TEMPO} | {tempo_map.quarters(at): t for at, t in tempo_map.tempos}
    starts, marks = sorted(timed), dict[int, float]()
    last = 0.0
    for start, end in zip(starts, [*starts[1:], None], strict=True):
        tempo, beat = 60_000_000 / timed[start], _nearest_beat(bars, float(start))
        lasts = end is None or end - start >= 2
        if beat == 0 or (lasts and beat < bars[-1].end and abs(tempo - last) > 0.03 * last):
            marks[beat] = last = tempo
    return [
        Mark(at, Kind.TEMPO, f"{tempo:.3f}".rstrip("0").rstrip(".")) for at, tempo in marks.items()
    ]


def markers(data: MidiData, tempo_map: TempoMap, bars: Sequence[Bar]) -> list[Mark]:
    """Return the file's marker texts, each at its nearest beat."""
    found = {
        _nearest_beat(bars, tempo_map.float_quarters(tick)): text[:_LONGEST_TEXT]
        for tick, text in texts(data, MARKER, range(len(data.tracks)))
    }
    return [Mark(at, Kind.MARKER, text) for at, text in found.items() if text and at < bars[-1].end]


def cent_labels(voices: Sequence[Sequence[Chord]], bars: Sequence[Bar]) -> list[Mark]:
    """Return labels such as "−14" for the cents that no accidental can show.

    A chord is labelled from its top note down. Like an accidental, a label lasts for its measure.
    """
    if not any(tone.alter % 50 for voice in voices for chord in voice for tone in chord.tones):
        return []
    tones_at: dict[int, set[Tone]] = defaultdict(set)
    for chord in (chord for voice in voices for chord in voice):
        tones_at[chord.start].update(chord.tones)
    amounts = {_deviation(tone) for tones in tones_at.values() for tone in tones}
    if len(amounts) == 1 and len(tones_at) > 4 and any(amounts):
        return [Mark(min(tones_at), Kind.CENTS, f"all notes {_signed(min(amounts))} cents")]
    labels = []
    in_force: dict[tuple[int, int], int] = {}
    for start in sorted(tones_at) if any(amounts) else ():
        bar, tones = bar_index(bars, start), sorted(tones_at[start], reverse=True)
        if any(in_force.get((bar, tone.diatonic_step), 0) != _deviation(tone) for tone in tones):
            text = "/".join(_signed(_deviation(tone)) for tone in tones)
            labels.append(Mark(start, Kind.CENTS, text))
            in_force.update(((bar, tone.diatonic_step), _deviation(tone)) for tone in tones)
    return labels


def _deviation(tone: Tone) -> int:
    """Return the cents between a note and its accidental, or 0 if they are too few to hear."""
    cents = (int(tone.alter) + 50) % 100 - 50
    return cents if _AUDIBLE <= abs(cents) < 50 else 0


def _signed(cents: int) -> str:
    return f"{cents:+d}".replace("-", "−") if cents else "0"
