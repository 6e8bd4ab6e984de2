"""The first track of a MIDI file: tempo, fermatas, metre, key and rehearsal marks."""

from bisect import bisect_right
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from operator import itemgetter

from ..midi import events
from ..midi.events import TimedMessage
from ..midi.performance import Track
from .key_changes import concert_key_changes
from .metres import full_lengths, metres_of
from .model import QUARTER, Kind, Ticks
from .note_ends import PAUSE_GAP, pauses_of
from .running_order import BarOrder, value_at
from .tempo import TempoMap


def conductor_track(
    order: BarOrder, tempos: TempoMap, speed: Fraction, swung: dict[Ticks, Ticks]
) -> Track:
    """Return the track with the events that apply to all parts. ``speed`` scales the tempos."""
    keys = order.states(concert_key_changes(order.score), None, lambda _, change: change.value)
    signatures = [(round(tick), events.key_signature(*key)) for tick, key in keys if key]
    markers = dict.fromkeys(
        (round(tick), events.text(events.MARKER, change.value))
        for tick, change, _ in order.timed(order.score.find(Kind.MARKER))
    )
    metres, tempo_events = _metre_events(order), _tempo_events(order, tempos, speed, swung)
    return Track(order.score.title, [*metres, *signatures, *tempo_events, *markers])


def _fermata_spans(order: BarOrder) -> list[tuple[Ticks, Ticks, int | Fraction]]:
    """Return each fermata's start, end and stretch. Those inside a long rest replace its own."""
    fermatas = order.timed(order.score.find(Kind.FERMATA))
    spans = {(tick, tick + change.value[0], change.value[1]) for tick, change, _ in fermatas}
    kept: list[tuple[Ticks, Ticks, int | Fraction]] = []
    for start, end, stretch in sorted(spans, key=lambda span: (span[1], -span[0], -span[2])):
        if end > start and (not kept or start > kept[-1][0]):
            kept.append((start, end, stretch))
    return kept


def tempo_message(tempo: Fraction) -> bytes:
    """Return the event for so many quarter notes a minute, or the nearest that MIDI has."""
    return events.tempo(min(max(round(60_000_000 / tempo), 1), 0xFFFFFF))


def _tempo_events(
    order: BarOrder, tempos: TempoMap, speed: Fraction, swung: dict[Ticks, Ticks]
) -> Iterator[TimedMessage]:
    """Yield the tempos. A fermata is a slower tempo, so that it moves no note off its beat."""
    fermatas = [(swung.get(a, a), swung.get(b, b), each) for a, b, each in _fermata_spans(order)]
    curve = sorted(((swung.get(at, at), tempo) for at, tempo in tempos.curve), key=itemgetter(0))
    pauses, previous = pauses_of(order, swung), None
    gaps = {tick - PAUSE_GAP: added for tick, added in pauses.items()}
    ends = (span[:2] for span in fermatas)
    for tick in sorted({tick for tick, _ in curve}.union(*ends, pauses, gaps)):
        index = bisect_right(fermatas, tick, key=itemgetter(0)) - 1
        stretch = fermatas[index][2] if index >= 0 and tick < fermatas[index][1] else 1
        stretch += gaps.get(tick, 0) // PAUSE_GAP
        message = tempo_message(value_at(curve, tick) * speed / stretch)
        if message != previous and (tick < order.end or not tick):
            yield round(tick), message
        previous = message


def time_signature(length: Ticks, beat_type: int | Fraction) -> tuple[int, int] | None:
    """Return a MIDI time signature for a bar of this length, with this beat or a shorter one."""
    for unit in (1, 2, 4, 8, 16, 32, 64, 128):
        beats, rest = divmod(length * unit, 4 * QUARTER)
        if unit >= min(beat_type, 128) and not rest and 0 < beats < 256:
            return int(beats), unit
    return None


def _metre_events(order: BarOrder) -> Iterator[TimedMessage]:
    """Yield time signatures for the bars' true lengths, so that a sequencer's barlines match."""
    bars, lengths = order.bars, order.score.bar_lengths
    metres, full_bars = metres_of(order.score), full_lengths(order.score)
    previous, skip_to = None, 0
    signature_of = cache(time_signature)
    for index, (bar, start, *_) in enumerate(bars):
        metre, length, full = metres[bar], lengths[bar], full_bars[bar]
        if index < skip_to or not length:
            continue
        if length != full:
            after = bars[index + 1].bar if index + 1 < len(bars) else None
            if after is None:
                length = full
            elif index and length + lengths[after] == full == full_bars[after]:
                length, skip_to = full, index + 2  # one bar, split by a repeat sign
        unit = metre[1] if metre else 4
        signature = signature_of(length, unit) or signature_of(full, unit) or previous or (4, 4)
        if signature != previous:
            yield round(start), events.time_signature(*signature)
        previous = signature
