"""The order in which bars are played, and when each then starts."""

from collections import Counter
from collections.abc import Iterable, Iterator
from operator import itemgetter
from typing import NamedTuple

from ..errors import warn
from .limits import MAX_BARS, MAX_NOTES, MAX_QUARTERS, too_long, too_many_repeats
from .model import QUARTER, Change, Kind, Score, Ticks
from .repeat_signs import Ending, Endings, Form, Leap, read_form


class Visit(NamedTuple):
    bar: int
    start: Ticks
    turn: int  # which time through this is, from 1


class TimedChange(NamedTuple):
    """A change, at the moment when it is played."""

    tick: Ticks
    change: Change
    turn: int


class Route:
    """The bars as they are played."""

    def __init__(self, score: Score, repeats: bool) -> None:
        count = len(score.lengths)
        order = _Walk(read_form(score), count) if repeats else ((bar, 1) for bar in range(count))
        weights = _weights(score)
        self.repeats = repeats
        self.visits: list[Visit] = []
        self.end: Ticks = 0
        self._returns: dict[int, int] = {}  # the bar that a visit goes back to
        weight, previous = 0, -1
        for bar, turn in order:
            if bar <= previous:
                self._returns[len(self.visits)] = bar
            self.visits.append(Visit(bar, self.end, turn))
            self.end += score.lengths[bar]
            if self.end.denominator == 1:
                self.end = self.end.numerator
            weight, previous = weight + weights[bar], bar
            if weight > MAX_NOTES or len(self.visits) > MAX_BARS:
                raise too_many_repeats(score.location)
        if self.end > MAX_QUARTERS * QUARTER:
            raise too_long(score.location)
        if repeats:
            _warn_of_the_rest(score, max((visit.bar for visit in self.visits), default=count))

    def cues(self, changes: Iterable[Change]) -> list[TimedChange]:
        """Lay changes along the route, in time order.

        Where the music goes back, a RESTORE asks for the state that a SAVE found there first.
        """
        by_bar: dict[int, list[Change]] = {}
        for change in sorted(changes, key=itemgetter(0, 1, 2)):
            by_bar.setdefault(change.bar, []).append(change)
        cues: list[TimedChange] = []
        unsaved = set(self._returns.values())
        for index, (bar, start, turn) in enumerate(self.visits if by_bar else ()):
            if bar in unsaved:
                unsaved.remove(bar)
                cues.append(TimedChange(start, Change(bar, 0, Kind.SAVE, bar), turn))
            elif index in self._returns:
                cues.append(TimedChange(start, Change(bar, 0, Kind.RESTORE, bar), turn))
            for change in by_bar.get(bar, ()):
                if change.turns is None or turn in change.turns:
                    tick = start + change.onset
                    tick = 0 if tick < 0 else tick if tick < self.end else self.end
                    cues.append(TimedChange(tick, change, turn))
        cues.sort(key=itemgetter(0))
        return cues


def _warn_of_the_rest(score: Score, reached: int) -> None:
    """Music after a D.C. al Fine, such as a further movement, must not vanish unremarked."""
    for bar in range(reached + 1, len(score.lengths)):
        if any(bar < len(part.bars) and part.bars[bar] for part in score.parts):
            warn(
                f"{score.location}, measure {score.numbers[bar]}: the music stops at a Fine and "
                "never reaches this measure or those after it. Export it a movement at a time, "
                "or use --no-repeats."
            )
            return


def _weights(score: Score) -> list[int]:
    """Return how much work each bar is to play, counted in notes."""
    weights = [len(score.parts) // 16] * len(score.lengths)
    for part in score.parts:
        for bar, notes in enumerate(part.bars):
            weights[bar] += len(notes)
        for change in part.changes:
            weights[change.bar] += 1
    return weights


class _Walk:
    """Follows a form. Each jump is taken a fixed number of times, so the walk always ends."""

    def __init__(self, form: Form, count: int) -> None:
        self._form = form
        self._count = count
        self._played: Counter[int] = Counter()  # by bar
        self._laps: Counter[int] = Counter()  # by repeat sign
        self._passes: Counter[int] = Counter()  # by a passage's first ending
        self._taken: set[int] = set()  # the jumps
        self._jump: Leap | None = None  # the D.C. or D.S. that is being played out
        self._jumped_from = -1
        self._leaving: dict[int, tuple[int, Endings]] = {}  # by a chosen ending's last bar

    def __iter__(self) -> Iterator[tuple[int, int]]:
        bar, turn, turn_until = 0, 1, -1
        while bar < self._count:
            if bar > self._jumped_from:
                self._jump, self._jumped_from = None, -1
            if endings := self._form.endings.get(bar):
                ending = self._choose(bar, endings)
                if ending is None:
                    bar = endings.endings[-1].last + 1
                    continue
                turn, turn_until = self._passes[bar] or max(ending.numbers), ending.last
                self._leaving[ending.last] = (bar, endings)
                bar = ending.first
            self._played[bar] += 1
            yield bar, max(self._played[bar], turn if bar <= turn_until else 1)
            bar = self._after(bar)

    def _choose(self, bar: int, passage: Endings) -> Ending | None:
        endings = passage.endings
        if self._jump and not (passage.after_jump or self._jump.repeats):
            self._passes[bar] = 0
            # Straight to the last ending, unless only another one leads out of the piece.
            exits = (*self._form.fines, *self._form.codas)
            for ending in reversed(endings):
                if any(ending.first <= exit <= ending.last for exit in exits):
                    return ending
            final = max(endings, key=lambda ending: max(ending.numbers))
            return None if len(endings) == 1 else final
        self._passes[bar] += 1
        chosen = next((e for e in endings if self._passes[bar] in e.numbers), None)
        if chosen is None:
            self._passes[bar] = 0
        return chosen

    def _after(self, bar: int) -> int:
        form, following = self._form, bar + 1
        repeat = form.repeats.get(bar)
        if repeat and (repeat.after_jump or not self._jump or self._jump.repeats):
            self._laps[bar] += 1
            if self._laps[bar] < repeat.times:
                return repeat.start
            self._laps[bar] = 0
        if bar in self._leaving:
            first, passage = self._leaving.pop(bar)
            following = passage.endings[-1].last + 1
            turn = self._passes[first]
            # A repeat sign in the last of several endings has nowhere to lead.
            more = len(passage.endings) == 1 or any(turn + 1 in e.numbers for e in passage.endings)
            if turn and more and bar in passage.returns:
                return passage.start
            self._passes[first] = 0
        return self._leap(bar, following)

    def _leap(self, bar: int, following: int) -> int:
        form, turn = self._form, self._played[bar]
        until = self._jump.until if self._jump else None
        if coda := form.codas.get(bar):
            usual = until in ("", "coda") if form.jumps else turn == 2
            if usual if coda.turns is None else turn in coda.turns:
                return coda.target
        if (fine := form.fines.get(bar)) and not self._repeats_later(bar):
            usual = until in ("", "fine") or (until == "coda" and not form.codas)
            if usual if fine.turns is None else turn in fine.turns:
                return (self._jump and self._jump.following) or self._count
        jump = form.jumps.get(bar)
        if jump and (bar not in self._taken if jump.turns is None else turn in jump.turns):
            if jump.turns is None and self._repeats_later(bar):
                return following
            self._taken.add(bar)
            self._jump, self._jumped_from = jump, bar
            self._laps.clear()
            self._passes.clear()
            return jump.target
        return following

    def _repeats_later(self, bar: int) -> bool:
        """Whether a repeat will bring this bar round again, so that its jump should wait."""
        return (not self._jump or self._jump.repeats) and any(
            repeat.start <= bar < end and self._laps[end] + 1 < repeat.times
            for end, repeat in self._form.repeats.items()
        )
