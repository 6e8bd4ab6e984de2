"""What holds for all parts at once: tempo, fermatas, metre, key and rehearsal marks."""

from bisect import bisect_right
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from operator import itemgetter

from ..midi import events as messages
from ..midi.performance import Event, Track
from .bar_order import Route
from .key_changes import concert_key_changes
from .metres import metres_of
from .model import QUARTER, Change, Kind, Score, Ticks

USUAL_TEMPO = Fraction(120)
FERMATA = 2  # how many times its length a held note lasts
_QUICKEST = 0.055  # seconds, for one note of a trill
_TEMPOS = (Kind.TEMPO_RATIO, Kind.METRONOME, Kind.TEMPO)

Tempos = list[tuple[Ticks, Fraction]]


def _changes(score: Score, *kinds: Kind) -> list[Change]:
    return [change for part in score.parts for change in part.changes if change.kind in kinds]


def tempos_of(score: Score, route: Route) -> Tempos:
    """Return each tempo, in quarters a minute, from tick 0 on."""
    chosen: dict[object, Change] = {}
    for part in reversed(score.parts):  # so that the top part has the last word
        for change in part.changes:
            if change.kind in _TEMPOS:
                moment = (change.bar, change.onset, change.turns)
                if change.kind >= chosen.get(moment, change).kind:
                    chosen[moment] = change
    tempo, saved = USUAL_TEMPO, {}
    found: dict[Ticks, Fraction] = {0: tempo}
    for tick, (_, _, kind, value, _, _), _ in route.cues(chosen.values()):
        if kind is Kind.SAVE:
            saved[value] = tempo
        elif kind is Kind.RESTORE:
            tempo = saved[value]
        elif kind is Kind.TEMPO_RATIO:
            tempo = min(max(tempo * value, Fraction(1)), Fraction(10**6)).limit_denominator(10**9)
        else:
            tempo = Fraction(value)
        found[tick] = tempo
    pairs = list(found.items())
    return pairs[:1] + [new for old, new in pairwise(pairs) if new[1] != old[1]]


class Pace:
    """How quickly a player takes the small notes, which depends on the clock and not the beat."""

    def __init__(self, tempos: Tempos) -> None:
        self._ticks = [tick for tick, _ in tempos]
        self._seconds = [60 / float(tempo) / QUARTER for _, tempo in tempos]  # of a tick

    def seconds(self, tick: Ticks) -> float:
        return self._seconds[max(bisect_right(self._ticks, tick) - 1, 0)]

    def quick(self, tick: Ticks) -> int:
        """Return the shortest plain note value that is still heard as a note: a 32nd at 120."""
        step, seconds = QUARTER, self.seconds(tick)
        while step > QUARTER // 32 and step // 2 * seconds >= _QUICKEST:
            step //= 2
        return step


def _holds(score: Score, route: Route) -> list[tuple[Ticks, Ticks]]:
    """Return when time is held. A fermata over a long rest only waits for the shorter ones."""
    spans = {
        (cue.tick, cue.tick + cue.change.value)
        for cue in route.cues(_changes(score, Kind.FERMATA))
        if cue.change.kind is Kind.FERMATA and cue.change.value > 0
    }
    holds: list[tuple[Ticks, Ticks]] = []
    for start, end in sorted(spans, key=lambda span: (span[1], -span[0])):
        if not holds or start > holds[-1][0]:
            holds.append((start, end))
    return holds


def _tempo_events(score: Score, route: Route, tempos: Tempos) -> Iterator[Event]:
    holds, previous = _holds(score, route), None
    for tick in sorted({tick for tick, _ in tempos}.union(*holds)):
        tempo = tempos[bisect_right(tempos, tick, key=itemgetter(0)) - 1][1]
        hold = bisect_right(holds, tick, key=itemgetter(0)) - 1
        stretch = FERMATA if hold >= 0 and tick < holds[hold][1] else 1
        microseconds = min(max(round(60_000_000 * stretch / tempo), 1), 0xFFFFFF)
        if microseconds != previous and (tick < route.end or not tick):
            yield round(tick), messages.tempo(microseconds)
        previous = microseconds


def _signature(length: Ticks, beat_type: int | Fraction) -> tuple[int, int] | None:
    """Return a signature that MIDI can hold for a bar of this length, with this beat if it can."""
    for unit in (1, 2, 4, 8, 16, 32, 64, 128):
        beats, rest = divmod(length * unit, 4 * QUARTER)
        if unit >= min(beat_type, 128) and not rest and 0 < beats < 256:
            return int(beats), unit
    return None


def _metre_events(score: Score, route: Route) -> Iterator[Event]:
    """Pickups and irregular bars get their true length, so a sequencer's barlines stay right."""
    metres, visits = metres_of(score), route.visits
    previous, done = None, 0
    known: dict[object, tuple[int, int] | None] = {}
    fulls = {metre: Fraction(4 * QUARTER * metre[0], metre[1]) for metre in set(metres) if metre}
    for index, (bar, start, _) in enumerate(visits):
        metre, length = metres[bar], score.lengths[bar]
        if index < done or not length:
            continue
        full = fulls[metre] if metre else length
        if length != full:
            if index + 1 == len(visits):
                length = full
            elif index and length + score.lengths[visits[index + 1].bar] == full:
                length, done = full, index + 2  # one bar, parted by a repeat sign
        if (length, metre) not in known:
            unit = metre[1] if metre else 4
            known[length, metre] = _signature(length, unit) or _signature(full, unit)
        signature = known[length, metre] or previous or (4, 4)
        if signature != previous:
            yield round(start), messages.time_signature(*signature)
        previous = signature


def _key_events(score: Score, route: Route) -> Iterator[Event]:
    key: tuple[int, bool] | None = None
    saved: dict[int, tuple[int, bool] | None] = {}
    found = {}
    for tick, (_, _, kind, value, _, _), _ in route.cues(concert_key_changes(score)):
        if kind is Kind.SAVE:
            saved[value] = key
        else:
            key = found[round(tick)] = saved[value] if kind is Kind.RESTORE else value
    previous = None
    for tick, key in found.items():
        if key and key != previous:
            yield tick, messages.key_signature(*key)
        previous = key or previous


def conductor_of(score: Score, route: Route, tempos: Tempos) -> Track:
    markers = dict.fromkeys(
        (round(cue.tick), messages.text(messages.MARKER, cue.change.value))
        for cue in route.cues(_changes(score, Kind.MARKER))
        if cue.change.kind is Kind.MARKER
    )
    metres, keys = _metre_events(score, route), _key_events(score, route)
    return Track(score.title, [*metres, *keys, *_tempo_events(score, route, tempos), *markers])
