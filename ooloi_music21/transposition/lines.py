"""Lines of music as plain values: who plays each, which note of a chord, and in which octave."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from itertools import combinations, product
from operator import add
from typing import Any, NamedTuple

from ..instruments.instrument import Instrument
from ..notation.cheapest_path import cheapest_path
from ..notation.techniques import CHORD, can_play
from ..notation.tones import Tone
from .octaves import ranges_of

BAR = 1024  # a time is this for each earlier bar, plus the quarter notes from its barline
TUNE, BASS = 1, -1
# The cost of changing octave: at a phrase's end, after a long note or a slur, and so on.
PHRASE_END, BREATH, BARLINE, STEP, SLUR, TIE = 0.4, 9, 16, 24, 40, 10**9
# The cost of a note that is moved, that crosses another line or the bass, or is out of range.
_MOVED, _CROSSING, _UNDER_BASS, _UNPLAYABLE = 0.15, 4, 60, 10**4
_SELF_MADE = 4  # how much more a strain costs if only the change of octave causes it
_BRIGHT = ("brass.trumpet", "brass.cornet", "brass.french-horn")  # best above their middle
_OCTAVES = (0, -1, 1, -2, 2, -3, 3, -4, 4)
_NEED = (1, 3, 3, 4, 4, 3, 4, 2, 3, 3, 4, 4)  # of a chord for each semitone above its bass
Chair = tuple[str, Instrument]  # with the player's title, or with the name of the line to play
_Bounds = frozenset[tuple[int, int, float]]


class Note(NamedTuple):
    start: float
    end: float
    pitches: tuple[float, ...]  # as MIDI keys at sounding pitch, from the lowest
    bond: float  # the cost of changing octave before it

    @property
    def bar(self) -> int:
        return int(self.start // BAR)


@dataclass(eq=False)
class Line:
    """A part's notes in time order, and the instrument that it was written for."""

    notes: Sequence[Note] = ()
    instrument: Instrument | None = None
    is_sung: bool = False
    chords: Sequence[Any] = ()  # the adapter's own notes, for each of these
    side: int = 0  # or TUNE or BASS

    @cached_property
    def pitches(self) -> Counter[float]:
        return Counter(pitch for note in self.notes for pitch in note.pitches)

    @cached_property
    def mean(self) -> float:
        return sum(self.pitches.elements()) / (self.pitches.total() or 1)


class Seat:
    """A player on a line. ``octaves`` has how far each note moves, and ``home`` the usual one."""

    def __init__(self, line: Line, instrument: Instrument | None, home: int = 0) -> None:
        self.line, self.instrument, self.home = line, instrument, home
        self.notes, self.octaves = list(line.notes), [home] * len(line.notes)
        self.crossed: set[int] = set()  # the bars where it is over the tune or under the bass
        self.unplayable: set[int] = set()


@cache
def beyond(pitch: float, instrument: Instrument, amateur: bool = True) -> float:
    """Return the semitones by which a pitch is out of range. Under a quarter tone is none."""
    low, high = (Tone.named(limit).cents / 100 for limit in ranges_of(instrument)[amateur])
    return float(far) if (far := max(low - pitch, pitch - high)) >= 0.5 else 0


def misfit(seat: Seat, other: Instrument) -> tuple[float, bool]:
    """Rank the instruments that could take over a seat's line."""
    family = getattr(seat.instrument, "family", None)
    return sum(beyond(pitch, other) for pitch in seat.line.pitches), other.family != family


def centre(instrument: Instrument | None) -> float:
    limits = ranges_of(instrument)[1] if instrument else ()
    return sum(float(Tone.named(each).cents) for each in limits) / 200


def mark_sides(lines: Sequence[Line]) -> None:
    """Find the tune and the bass: high and low lines that seldom rest. A singer has the tune."""
    bars = {line: len({note.bar for note in line.notes}) for line in lines}
    busy = {line: 40 * count / max(bars.values()) for line, count in bars.items()}
    if lines:
        min(lines, key=lambda line: line.mean - busy[line]).side = BASS
        max(lines, key=lambda e: (e.is_sung and busy[e] > 15, e.mean + busy[e])).side = TUNE


def _placing(line: Line, player: Instrument, outward: float = 0.5) -> tuple[float, int]:
    """Return how ill a line suits a player, and its best octave. Moving ``outward`` costs less."""
    is_bright = (player.sound or "").startswith(_BRIGHT)

    def cost(octave: int) -> float:
        strain = sum(beyond(pitch + 12 * octave, player) * n for pitch, n in line.pitches.items())
        move = outward + abs(octave) - 1 if octave * line.side > 0 else 2.5 * abs(octave)
        distance = (line.mean - centre(player) - 4 * is_bright) / 12 + octave
        return 2 * strain / (line.pitches.total() or 1) + distance**2 + move

    best, octave = min((cost(octave), octave) for octave in _OCTAVES)
    return best - 0.5 * is_bright * (line.side == TUNE) - 1.5 * (player == line.instrument), octave


def seat_players(
    chairs: Sequence[Chair], lines: Sequence[Line], given: Sequence[tuple[Line, Instrument]]
) -> list[Seat]:
    """Give each player a line by range, doubling in balance. Some lines are already ``given``."""
    players = [instrument for _, instrument in chairs]
    seconds = [at for at, (title, _) in enumerate(chairs) if title.startswith(("2nd", "3rd"))]
    free, fixed, placing = list(range(len(players))), {}, cache(_placing)
    for line, instrument in given:
        free.remove(at := next(at for at in free if players[at] == instrument))
        fixed[at] = line
    played = _most_needed(lines, list(dict.fromkeys(fixed.values())), len(free))

    def cost(chosen: Sequence[Line]) -> float:
        loads = dict.fromkeys(played, 0.0)
        for player, line in zip(players, chosen, strict=True):
            loads[line] += 1.4 if player.family == "brass" else 1
        uneven = sum(load**2 / (1, 1.6, 1.2)[line.side] or 1e6 for line, load in loads.items())
        ill = sum(c for c, _ in map(placing, chosen, players))
        ill += 3 * sum(chosen[at].side == TUNE for at in seconds)  # they expect an inner line
        return ill + 1.5 * uneven * len(played) / len(players)

    # Move one player or swap two, for as long as that is better.
    chosen, before = [fixed.get(at, played[0]) for at in range(len(players))], None
    while chosen != before:
        before = chosen
        for at, line in product(free, played):
            chosen = min(chosen, [*chosen[:at], line, *chosen[at + 1 :]], key=cost)
        for a, b in combinations(free, 2):
            swapped = [chosen[{a: b, b: a}.get(at, at)] for at in range(len(chosen))]
            if players[a] != players[b]:
                chosen = min(chosen, swapped, key=lambda each: round(cost(each), 6))
            elif (chosen[a].side, chosen[a].mean) < (chosen[b].side, chosen[b].mean):
                chosen = swapped  # the first clarinet has the higher line
    seats = []
    for player, line in zip(players, chosen, strict=True):
        others = [each for each, own in zip(players, chosen, strict=True) if own is line]
        # A flute takes a doubled tune an octave up, and a tuba a doubled bass an octave down.
        doubles = any(line.side * (centre(player) - centre(each)) > 0 for each in others)
        moves = doubles or any(beyond(pitch, player) for pitch in line.pitches)
        seats.append(Seat(line, player, moves * placing(line, player, 0.5 - 0.8 * doubles)[1]))
    for seat in sorted(seats, key=lambda each: not each.line.side):
        _thin_chords(seat, seats)
    return seats


def _most_needed(lines: Sequence[Line], chosen: list[Line], more: int) -> list[Line]:
    """Add ``more`` lines: the tune, the bass, and then those that add most to the harmony."""
    heard = {line: set[int]() for line in (*lines, *chosen)}  # 12 * a sixteenth + its pitch class
    for line, own in heard.items():
        for start, end, pitches, _ in line.notes:
            own.update(range(12 * int(4 * start) + round(pitches[-1]) % 12, 12 * int(4 * end), 12))
    # While the singers rest, the top of the accompaniment has the tune.
    sung = {note.bar for line in lines if line.is_sung for note in line.notes}
    top = max(lines, key=lambda line: (not line.is_sung, line.mean))
    lead = top if 0 < len(sung) < 10 * len({note.bar for note in top.notes} - sung) else None
    while (more := more - 1) >= 0 and (left := [line for line in lines if line not in chosen]):
        covered = set[int]().union(*map(heard.__getitem__, chosen))
        needs = {e: (abs(e.side), e.side, e is lead, len(heard[e] - covered)) for e in left}
        chosen.append(max(left, key=needs.__getitem__))
    return chosen


def _thin_chords(seat: Seat, seats: Sequence[Seat]) -> None:
    """Keep one note of each chord: the tune's top, the bass's lowest, or what the harmony lacks."""
    last, own = seat.line.mean, seat.instrument
    if own and can_play(own, CHORD) and (own.family != "strings" or own == seat.line.instrument):
        return
    for index, note in enumerate(seat.notes):
        if len(note.pitches) == 1 or seat.line.side:
            last = note.pitches[-(seat.line.side == TUNE)]
        elif note.bond < TIE // 2 or last not in note.pitches:
            now = note.start
            begun = (s.notes[bisect_right(s.notes, (now, 1e99)) - 1] for s in seats if s.notes)
            heard = [n.pitches[0] for n in begun if n.start <= now < n.end and not n.pitches[1:]]
            low = min((*heard, *note.pitches))
            needs = {
                p: _NEED[round(p - low) % 12] * all((p - h) % 12 for h in heard)
                for p in note.pitches
            }
            *_, last = max((need, -abs(pitch - last), pitch) for pitch, need in needs.items())
        seat.notes[index] = note._replace(pitches=(last,)) if note.pitches[1:] else note


def fit_octaves(seats: Sequence[Seat], amateur: bool, ease: float) -> None:
    """Fit each seat to its range. ``ease`` is the cost of a semitone beyond the comfortable one."""
    bottom, *_, top = sorted(
        (*seats, *seats), key=lambda s: (s.line.side, s.line.mean, centre(s.instrument))
    )
    pairs = [(bottom, each) for each in seats if each.line is not bottom.line]
    pairs += [(each, top) for each in seats if each.line not in (top.line, bottom.line)]
    together = [(lower, upper, list(_uncrossed(lower, upper))) for lower, upper in pairs]
    # The bass is fitted again at the end, in case the others could not make way for it.
    for turn, seat in enumerate((*dict.fromkeys((bottom, top, *seats)), bottom)):
        bounds: list[set[tuple[int, int, float]]] = [set() for _ in seat.notes]
        for lower, upper, notes in (each for each in together if seat in each[:2]):
            cost = _UNDER_BASS if lower is bottom and turn else _CROSSING
            for low, high, room in notes:
                if seat is lower:
                    bounds[low].add((1, upper.octaves[high] + room, cost))
                else:
                    bounds[high].add((-1, lower.octaves[low] - room, cost))
        if seat.instrument:
            _fit(seat, seat.instrument, list(map(frozenset, bounds)), amateur, ease)
    for lower, upper, notes in together:
        for low, high, room in notes:
            if lower.octaves[low] - upper.octaves[high] > room:
                seat, at = (upper, high) if lower is bottom else (lower, low)
                seat.crossed.add(seat.notes[at].bar)


def _uncrossed(lower: Seat, upper: Seat) -> Iterator[tuple[int, int, int]]:
    """Yield the indexes of notes that sound together in order, and the octaves between them."""
    low = high = 0
    while low < len(lower.notes) and high < len(upper.notes):
        a, b = lower.notes[low], upper.notes[high]
        if a.start < b.end and b.start < a.end and (gap := b.pitches[0] - a.pitches[0]) >= 0:
            yield low, high, int(gap // 12)
        low, high = (low + 1, high) if a.end <= b.end else (low, high + 1)


def _fit(seat: Seat, player: Instrument, bounds: list[_Bounds], amateur: bool, ease: float) -> None:
    """Set a seat's octaves. A note's bounds are each a side, an octave and the cost to pass it."""

    @cache
    def strains(pitches: Sequence[float]) -> list[float]:
        strain = {octave: beyond(pitches[-1] + 12 * octave, player) for octave in _OCTAVES}
        return [
            _UNPLAYABLE * any(beyond(each + 12 * octave, player, amateur) for each in pitches)
            + ease * (strain[octave] + _SELF_MADE * max(strain[octave] - strain[0], 0))
            + _MOVED * abs(octave - seat.home)
            for octave in _OCTAVES
        ]

    @cache
    def costs(pitches: Sequence[float], bounds: _Bounds) -> list[float]:
        return list(map(add, strains(pitches), _crossing_costs(bounds)))

    rows = list(map(costs, (note.pitches for note in seat.notes), bounds))
    path = cheapest_path(rows, (note.bond for note in seat.notes))
    seat.octaves, chosen = [_OCTAVES[at] for at in path], zip(seat.notes, rows, path, strict=True)
    seat.unplayable = {note.bar for note, row, at in chosen if row[at] >= _UNPLAYABLE}


@lru_cache(maxsize=4096)
def _crossing_costs(bounds: _Bounds) -> list[float]:
    return [
        max((cost for side, bound, cost in bounds if side * (octave - bound) > 0), default=0)
        for octave in _OCTAVES
    ]
