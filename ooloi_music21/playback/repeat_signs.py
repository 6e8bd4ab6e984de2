"""Matching each repeat sign, ending and jump of a score with the bar that it leads to."""

from itertools import pairwise
from typing import NamedTuple

from ..errors import OoloiError, warn
from .implied_jumps import Signs, add_implied_signs
from .limits import MAX_SIGNS
from .metres import bars_with_time_signature, full_lengths
from .model import Change, Kind, Score
from .split_bars import BARLINE_SIGNS


class Repeat(NamedTuple):
    """A repeated passage without endings."""

    start: int
    times: int
    after_jump: bool  # whether it is also repeated after a D.C. or D.S.


class Ending(NamedTuple):
    """The bars under one bracket, and the times through on which they are played."""

    first: int
    last: int
    numbers: frozenset[int]


class EndingGroup(NamedTuple):
    """The alternative endings of one repeated passage."""

    start: int  # of the passage
    endings: list[Ending]
    repeat_bars: set[int]  # the bars whose repeat sign leads back to that start
    after_jump: bool


class MatchedJump(NamedTuple):
    """A D.C., D.S. or To Coda, with the bar that it goes to."""

    target: int
    passes: frozenset[int] | None = None  # the times through on which it is taken, if stated
    until: str = ""  # "fine" or "coda", if stated
    repeats: bool = False  # whether repeats are played again after it
    next_movement: int | None = None  # the bar at which the music continues after the Fine


class Form:
    """A score's signs, from all of its parts, each matched with its target.

    ``endings`` is keyed by the first bar under a bracket, and the other tables by the bar at whose
    end the sign applies. A sign that cannot be followed gets a warning.
    """

    def __init__(self, score: Score) -> None:
        self._score = score
        self._signs = _signs_by_bar(score)
        movements = add_implied_signs(score, self._signs)
        self.fines = self._signs[Kind.FINE]
        self.repeats: dict[int, Repeat] = {}
        self.endings: dict[int, EndingGroup] = {}
        self.jumps: dict[int, MatchedJump] = {}
        self.to_codas: dict[int, MatchedJump] = {}
        self._match_repeats()
        self._match_jumps(movements)
        self._match_codas()

    def _warn(self, bar: int, fault: str) -> None:
        warn(f"{self._score.location}, measure {self._score.bar_numbers[bar]}: {fault}")

    def _match_repeats(self) -> None:
        """Pair the repeat signs like parentheses.

        The start of the score counts as an opening sign, unless it is only the pickup to one. It
        stops counting at the first time signature after a repeat, where a new section starts.
        """
        score, signs = self._score, self._signs
        starts, ends = signs[Kind.REPEAT_START], signs[Kind.REPEAT_END]
        count, sections = len(score.bar_lengths), set(bars_with_time_signature(score))
        groups = {}
        for endings in _adjacent_endings(signs, count):
            if _can_be_played(endings, signs):
                groups[endings[0].first] = endings
            else:
                self._warn(
                    endings[0].first,
                    "these endings cannot be followed, so their brackets are ignored. Number them "
                    "from 1, each once, and close all but the last with a repeat sign.",
                )
        pickup = 1 in starts and 0 not in starts and score.bar_lengths[0] < full_lengths(score)[0]
        opened = [] if pickup else [0]
        default_start = 0  # a closing sign with no partner goes back to the end of the last repeat
        by_last_bar: dict[int, tuple[Ending, EndingGroup]] = {}
        for bar in range(count):
            if bar in sections and default_start and opened == [0] and 0 not in starts:
                opened, default_start = [], bar
            if bar in starts and bar:
                opened.append(bar)
            if endings := groups.get(bar, []):
                closing = [ends[ending.last].value for ending in endings if ending.last in ends]
                start = opened.pop() if opened and closing else default_start
                group = EndingGroup(start, endings, set(), any(after for _, after in closing))
                self.endings[bar] = group
                by_last_bar |= {ending.last: (ending, group) for ending in endings}
            if bar in ends:
                # A repeat that opened inside the ending takes the closing sign for itself.
                if bar in by_last_bar and not (
                    opened and opened[-1] >= by_last_bar[bar][0].first > 0
                ):
                    by_last_bar[bar][1].repeat_bars.add(bar)
                else:
                    times, after_jump = ends[bar].value
                    start = opened.pop() if opened else default_start
                    if times is None:
                        words = signs[Kind.TIMES].get(bar) or signs[Kind.TIMES].get(start)
                        times = words.value if words else 2
                    self.repeats[bar] = Repeat(start, times, after_jump)
            if bar in ends or bar in by_last_bar:
                default_start = bar + 1
        for bar in filter(starts.__contains__, opened):
            self._warn(bar, "a repeat opens and never closes, so it is played once. Close it.")

    def _match_jumps(self, movements: dict[int, tuple[int, int]]) -> None:
        """Send each D.C. to the start of its movement, and each D.S. to a segno before it."""
        segnos = sorted(self._signs[Kind.SEGNO].items(), reverse=True)
        for bar, change in self._signs[Kind.JUMP].items():
            segno, until, repeats, _ = change.value
            start, following = movements.get(bar, (0, None))
            target = start if segno is None else _choose(segno, [s for s in segnos if s[0] <= bar])
            if target is None:
                self._warn(bar, "this D.S. has no segno before it, so it is ignored. Add the sign.")
                continue
            self.jumps[bar] = MatchedJump(target, change.passes, until, repeats, following)
            if until == "fine" and not self.fines:
                self._warn(bar, "there is no Fine, so the music plays to the end. Add one.")

    def _match_codas(self) -> None:
        """Decide which bare coda signs mean "To Coda", and send each of those to a later coda."""
        signs, jumps = self._signs, self.jumps
        exits, codas = dict(signs[Kind.TO_CODA]), dict(signs[Kind.CODA])
        for bar, change in signs[Kind.CODA].items():
            if change.value:
                continue
            if bar in exits:
                del codas[bar]  # the sign is part of the words "To Coda"
            elif bar in jumps and change.onset > 0:
                codas.setdefault(bar + 1, codas.pop(bar))
            elif jumps and bar <= min(jumps):
                del codas[bar]  # before the first jump, the sign marks where to leave
                if not signs[Kind.TO_CODA]:
                    exits[bar] = change
        to_coda = [bar for bar, jump in jumps.items() if jump.until == "coda"]
        if to_coda and not exits:
            exits = self.fines  # "D.C. al Fine e poi la Coda"
        ordered = sorted(codas.items())
        for bar, change in exits.items():
            target = _choose(change.value, [coda for coda in ordered if coda[0] > bar])
            if target is None:
                self._warn(bar, "there is no coda after this sign, so it is ignored. Add the coda.")
            else:
                self.to_codas[bar] = MatchedJump(target, change.passes)
        for bar in () if exits else to_coda:
            self._warn(bar, "nothing says where to leave for the coda. Add 'To Coda' there.")


def _choose(name: str, candidates: list[tuple[int, Change]]) -> int | None:
    """Return the bar of the first segno or coda with this name, or else that of the first."""
    named = [pair for pair in candidates if name and pair[1].value == name]
    return (named or candidates)[0][0] if candidates else None


def _signs_by_bar(score: Score) -> Signs:
    """Collect the signs. On a barline, a closing sign goes to the bar before, others after."""
    signs: Signs = {kind: {} for kind in Kind if kind >= Kind.REPEAT_START}
    for change in (c for part in score.parts for c in part.changes if c.kind in signs):
        bar, onset, kind = change[:3]
        if kind in (Kind.REPEAT_END, Kind.ENDING_END):
            bar -= onset <= 0
        elif kind in BARLINE_SIGNS or kind is Kind.SEGNO or (kind is Kind.CODA and change.value):
            bar += onset > 0 and onset >= score.bar_lengths[bar]
        if 0 <= bar < len(score.bar_lengths):
            signs[kind].setdefault(bar, change)
    if max(map(len, signs.values())) > MAX_SIGNS:
        raise OoloiError(
            f"{score.location}: it is over the limit of {MAX_SIGNS:,} repeat signs or jumps of one "
            "kind. Export one movement at a time, or use --no-repeats."
        )
    return signs


def _adjacent_endings(signs: Signs, bar_count: int) -> list[list[Ending]]:
    """Group the endings that follow each other. Extend brackets that are drawn too short."""
    starts, stops = dict(signs[Kind.ENDING_START]), signs[Kind.ENDING_END]
    opening, closing = signs[Kind.REPEAT_START], signs[Kind.REPEAT_END]
    is_open = False
    for bar in sorted({*starts, *stops}):
        if not (is_open or bar in starts) and bar in closing and bar + 1 in starts:
            starts[bar] = stops[bar]  # a first ending of which only the end is marked
        is_open = bar not in stops
    groups: list[list[Ending]] = []
    for first, following in pairwise([*sorted(starts), bar_count]):
        adjacent = bool(groups) and groups[-1][-1].last + 1 == first
        default_number = max(groups[-1][-1].numbers) + 1 if adjacent else 1
        numbers = frozenset(starts[first].value or (default_number,))
        bars = range(first, following)
        stop = next((bar for bar in bars if bar in stops), None)
        repeat = next((bar for bar in bars if bar in closing and bar >= (stop or 0)), None)
        last = first if stop is None else stop
        has_next = following < bar_count and min(starts[following].value or (2,)) > 1
        if has_next and (stop is None or repeat == following - 1):
            last = following - 1
        elif repeat is not None and 1 in numbers:
            last = last if any(bar in opening for bar in range(first, repeat + 1)) else repeat
        if not adjacent or 1 in numbers:
            groups.append([])
        groups[-1].append(Ending(first, last, numbers))
    return groups


def _can_be_played(endings: list[Ending], signs: Signs) -> bool:
    """Tell whether endings are numbered from 1, and each but the last leads back."""
    numbers = sorted(number for ending in endings for number in ending.numbers)
    return numbers == list(range(1, len(numbers) + 1)) and all(
        ending.last in signs[Kind.REPEAT_END]
        or ending.last in signs[Kind.JUMP]
        or (len(endings) > 1 and ending.numbers == {len(numbers)})
        for ending in endings
    )
