"""What stands between a music21 stream's notes, as far as it is heard."""

from collections.abc import Iterator
from fractions import Fraction
from math import isfinite
from typing import Any, NamedTuple

from music21 import bar, clef, dynamics, expressions, instrument, key, meter, repeat, tempo

from ....midi.performance import SUSTAIN
from ....notation.jumps import Jump
from ....playback.dynamics import dynamic_of
from ....playback.model import Kind, Player, Ticks
from ....playback.word_changes import read_words
from ..elements import key_of

# A tick, whether on a barline it belongs to the bar before, and a change's kind and value.
Timed = tuple[Ticks, bool, Kind, object]

_JUMPS = {
    "DaCapo": Jump(None),
    "DaCapoAlFine": Jump(None, "fine"),
    "DaCapoAlCoda": Jump(None, "coda"),
    "DalSegno": Jump(""),
    "AlSegno": Jump(""),
    "DalSegnoAlFine": Jump("", "fine"),
    "DalSegnoAlCoda": Jump("", "coda"),
}


class Placed(NamedTuple):
    """An element of a part, in ticks from the start of the music."""

    item: Any
    start: Ticks
    end: Ticks
    line: int
    bar_start: Ticks
    bar_end: Ticks | None  # None in the last measure, and outside any


def player_of(source: Any) -> Player:
    def valid(number: object) -> int | None:
        return number if isinstance(number, int) and 0 <= number <= 127 else None

    drums = isinstance(source, instrument.UnpitchedPercussion)
    return Player(
        name=str(source.instrumentName or " "),
        sound=source.instrumentSound,
        program=None if drums else valid(source.midiProgram),
        drum_key=valid(source.percMapPitch) if drums else None,
        drums=drums or source.midiChannel == 9,
    )


def changes_of(placed: Placed, end: Ticks) -> Iterator[Timed]:
    item, start = placed.item, placed.start
    if isinstance(item, bar.Repeat):
        # A right barline ends its measure, however little the measure holds.
        at = (placed.bar_end or end) if item.location == "right" else start
        if item.direction == "start":
            yield at, False, Kind.REPEAT_START, None
        else:
            yield at, True, Kind.REPEAT_END, (item.times, False)
    elif isinstance(item, repeat.Segno) and placed.bar_end is not None:
        yield placed.bar_start, False, Kind.SEGNO, ""  # as music21 has it, wherever in the bar
    else:
        for kind, value in _meanings(item):
            closing = start == placed.bar_end or (
                # Outside measures, these follow the music that they end.
                kind in (Kind.JUMP, Kind.FINE, Kind.TO_CODA) and start > placed.bar_start
            )
            yield start, closing, kind, value


def _meanings(item: Any) -> Iterator[tuple[Kind, object]]:
    if isinstance(item, dynamics.Dynamic):
        if dynamic := dynamic_of(str(item.value or ""), _own_velocity(item)):
            yield Kind.DYNAMIC, dynamic
    elif isinstance(item, clef.Clef):
        yield Kind.CLEF, item.sign
    elif isinstance(item, key.KeySignature):
        yield Kind.KEY, key_of(item)
    elif isinstance(item, meter.TimeSignature):
        yield Kind.METRE, (item.numerator, item.denominator) if item.numerator > 0 else None
    elif isinstance(item, meter.SenzaMisuraTimeSignature):
        yield Kind.METRE, None
    elif isinstance(item, tempo.TempoIndication):
        yield from _tempo(item)
    elif isinstance(item, expressions.RehearsalMark):
        yield Kind.MARKER, " ".join(str(item.content).split())
    elif isinstance(item, expressions.TextExpression):
        yield from read_words(str(item.content))
    elif isinstance(item, repeat.Coda):
        yield from read_words(item.getText() or "") or [(Kind.CODA, "")]
    elif isinstance(item, repeat.Segno | repeat.Fine):
        yield (Kind.SEGNO, "") if isinstance(item, repeat.Segno) else (Kind.FINE, None)
    elif isinstance(item, repeat.RepeatExpressionCommand):
        for name in _JUMPS.keys() & item.classes:
            yield Kind.JUMP, _JUMPS[name]._replace(repeats=bool(item.repeatAfterJump))
    elif "PedalBounce" in item.classSet:
        yield Kind.PEDAL, (SUSTAIN, 127)


def _own_velocity(mark: dynamics.Dynamic) -> int | None:
    """Return the loudness that was set on a mark, if it is not just that of its letters."""
    scalar = mark._volumeScalar  # the public one falls back on music21's own table
    return None if scalar is None else min(max(round(127 * scalar), 1), 127)


def _exact(number: Any) -> Fraction:
    if isinstance(number, float):
        return Fraction(str(round(number, 9))) if isfinite(number) else Fraction(0)
    return Fraction(number or 0)


def _tempo(mark: Any) -> Iterator[tuple[Kind, object]]:
    if isinstance(mark, tempo.MetricModulation):
        # Its public newMetronome would fill in a number, and so change the stream.
        old, new = mark._oldMetronome, mark._newMetronome
        if new is not None and new.number:
            yield from _tempo(new)
        elif old is not None and new is not None and old.referent.quarterLength:
            beats = (Fraction(side.referent.quarterLength) for side in (new, old))
            yield Kind.TEMPO_RATIO, Fraction(*beats)
    elif isinstance(mark, tempo.MetronomeMark):
        number = _exact(mark.numberSounding or mark.number)
        if (quarters := number * Fraction(mark.referent.quarterLength)) > 0:
            yield Kind.TEMPO if mark.numberSounding else Kind.METRONOME, quarters
