"""A score's repeats, endings and jumps, each matched with where it leads."""

from bisect import bisect_right
from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import NamedTuple

from ..errors import OoloiError, warn
from ..notation.jumps import Jump
from .implied_jumps import Signs, settle_jumps
from .limits import MAX_SIGNS
from .metres import full_lengths, stated_metres
from .model import BAR_END, Kind, Note, Score, Ticks

_BARLINES = (Kind.REPEAT_START, Kind.REPEAT_END, Kind.ENDING_START, Kind.ENDING_END)
_CLOSING = (Kind.REPEAT_END, Kind.ENDING_END)
_LEAVING = (Kind.FINE, Kind.TO_CODA, Kind.JUMP)

Complain = Callable[[int, str], None]


class Repeat(NamedTuple):
    start: int
    times: int
    after_jump: bool


class Ending(NamedTuple):
    first: int
    last: int
    numbers: frozenset[int]


class Endings(NamedTuple):
    """The alternative endings of one passage, which lie side by side."""

    start: int  # of the passage
    endings: list[Ending]
    returns: frozenset[int]  # the bars whose repeat sign leads back to it
    after_jump: bool


class Leap(NamedTuple):
    target: int
    until: str = ""
    turns: frozenset[int] | None = None
    repeats: bool = False
    following: int | None = None  # the next movement, where the music goes on after the Fine


class Form(NamedTuple):
    """Every table is by the bar at whose end the sign acts, but ``endings`` by their first."""

    repeats: dict[int, Repeat]
    endings: dict[int, Endings]
    jumps: dict[int, Leap]
    codas: dict[int, Leap]
    fines: Signs


def _upbeats(score: Score) -> dict[int, set[Ticks]]:
    """Return where a segno or a Fine parts its bar.

    Such signs are often placed loosely, so one counts within a bar only where the metre bears it
    out: after a segno comes the upbeat that the bar of the D.S. lacks, and likewise after a Fine.
    """
    signs = [c for part in score.parts for c in part.changes if c.kind >= Kind.SEGNO]
    jumps = {change.bar for change in signs if change.kind is Kind.JUMP}
    fulls = full_lengths(score) if jumps else []
    shorts = {score.lengths[bar] for bar in jumps if score.lengths[bar] < fulls[bar]}
    cuts: dict[int, set[Ticks]] = {}
    for bar, onset, kind, *_ in signs:
        if kind in (Kind.SEGNO, Kind.FINE) and onset in shorts and 0 < onset < score.lengths[bar]:
            cuts.setdefault(bar, set()).add(onset)
    return cuts


def cut_at_barlines(score: Score) -> Score:
    """Make two bars of any that has a repeat sign, an ending or a jump's upbeat inside it."""
    cuts = _upbeats(score)
    for part in score.parts:
        for bar, onset, kind, *_ in part.changes:
            if kind in _BARLINES and 0 < onset < score.lengths[bar]:
                cuts.setdefault(bar, set()).add(onset)
    if not cuts:
        return score
    edges = [[0, *sorted(cuts.get(bar, ()))] for bar in range(len(score.lengths))]
    firsts, lengths, numbers = [], list[Ticks](), []
    for starts, length, number in zip(edges, score.lengths, score.numbers, strict=True):
        firsts.append(len(lengths))
        lengths += [end - start for start, end in pairwise([*starts, length])]
        numbers += [number] * len(starts)

    def moved(bar: int, onset: Ticks) -> tuple[int, Ticks]:
        piece = max(bisect_right(edges[bar], onset) - 1, 0)
        return firsts[bar] + piece, onset if onset == BAR_END else onset - edges[bar][piece]

    parts = []
    for part in score.parts:
        bars: list[list[Note]] = [[] for _ in lengths]
        for old, notes in enumerate(part.bars):
            for note in notes:
                new, onset = moved(old, note.onset)
                bars[new].append(note._replace(onset=onset))
        changes = []
        for change in part.changes:
            new, onset = moved(change.bar, change.onset)
            if change.kind in _LEAVING and change.onset and not onset:
                new, onset = new - 1, BAR_END  # it follows the music that it ends
            changes.append(change._replace(bar=new, onset=onset))
        parts.append(part._replace(bars=bars, changes=changes))
    return score._replace(lengths=lengths, numbers=numbers, parts=parts)


def read_form(score: Score) -> Form:
    """Match the signs, which any part may carry. What cannot be followed gets a warning."""

    def complain(bar: int, fault: str) -> None:
        warn(f"{score.location}, measure {score.numbers[bar]}: {fault}")

    signs = _gather(score)
    if max(map(len, signs.values())) > MAX_SIGNS:
        raise OoloiError(
            f"{score.location}: it is past the limit of {MAX_SIGNS:,} repeat signs or jumps of one "
            "kind. Export it a movement at a time, or use --no-repeats."
        )
    movements = settle_jumps(score, signs)
    repeats, endings = _match(score, signs, complain)
    jumps = _jumps(signs, complain)
    for bar, (start, following) in movements.items():
        jumps[bar] = jumps[bar]._replace(target=start, following=following)
    return Form(repeats, endings, jumps, _codas(signs, jumps, complain), signs[Kind.FINE])


def _gather(score: Score) -> dict[Kind, Signs]:
    signs: dict[Kind, Signs] = {kind: {} for kind in Kind if kind >= Kind.REPEAT_START}
    for part in score.parts:
        for change in part.changes:
            if change.kind not in signs:
                continue
            bar, onset, kind = change[:3]
            at_end = onset > 0 and onset >= score.lengths[bar]
            if kind in _CLOSING:
                bar -= onset <= 0
            elif kind in _BARLINES or kind is Kind.SEGNO or (kind is Kind.CODA and change.value):
                bar += at_end
            if 0 <= bar < len(score.lengths):
                signs[kind].setdefault(bar, change)
    return signs


def _brackets(signs: dict[Kind, Signs], count: int) -> list[list[Ending]]:
    """Return the endings in runs. A bracket is often drawn shorter than the music it means."""
    starts, returns = dict(signs[Kind.ENDING_START]), signs[Kind.REPEAT_END]
    is_open = False
    for bar in sorted({*starts, *signs[Kind.ENDING_END]}):
        if not (is_open or bar in starts) and bar in returns and bar + 1 in starts:
            starts[bar] = signs[Kind.ENDING_END][bar]  # a first ending with only its end drawn
        is_open = bar not in signs[Kind.ENDING_END]
    runs: list[list[Ending]] = []
    for first, following in pairwise([*sorted(starts), count]):
        joined = bool(runs) and runs[-1][-1].last + 1 == first
        usual = max(runs[-1][-1].numbers) + 1 if joined else 1
        numbers = frozenset(starts[first].value or (usual,))
        span = range(first, following)
        closed = next((bar for bar in span if bar in signs[Kind.ENDING_END]), None)
        back = next((bar for bar in span if bar in returns and bar >= (closed or 0)), None)
        last = first if closed is None else closed
        followed = following < count and min(starts[following].value or (2,)) > 1
        if followed and (closed is None or back == following - 1):
            last = following - 1
        elif back is not None and (
            1 in numbers and not any(b in signs[Kind.REPEAT_START] for b in range(first, back + 1))
        ):
            last = back
        if joined and 1 not in numbers:
            runs[-1].append(Ending(first, last, numbers))
        else:
            runs.append([Ending(first, last, numbers)])
    return runs


def _can_be_played(run: list[Ending], signs: dict[Kind, Signs]) -> bool:
    numbers = sorted(number for ending in run for number in ending.numbers)
    return numbers == list(range(1, len(numbers) + 1)) and all(
        ending.last in signs[Kind.REPEAT_END]
        or ending.last in signs[Kind.JUMP]
        or (len(run) > 1 and ending.numbers == {len(numbers)})
        for ending in run
    )


def _match(
    score: Score, signs: dict[Kind, Signs], complain: Complain
) -> tuple[dict[int, Repeat], dict[int, Endings]]:
    """Pair the repeat signs as brackets are paired.

    The beginning counts as an opening sign, unless it is only the pickup to one, or a repeat and
    then a time signature show that its section is over.
    """
    starts, ends = signs[Kind.REPEAT_START], signs[Kind.REPEAT_END]
    count, sections = len(score.lengths), set(stated_metres(score))
    runs = {}
    for run in _brackets(signs, count):
        if _can_be_played(run, signs):
            runs[run[0].first] = run
        else:
            complain(
                run[0].first,
                "these endings cannot be followed, so their brackets are ignored. Number them "
                "from 1, each once, and close all but the last with a repeat sign.",
            )
    repeats, endings = {}, {}
    pickup = 1 in starts and 0 not in starts and score.lengths[0] < full_lengths(score)[0]
    opened = [] if pickup else [0]
    floor = 0  # a sign with no partner goes back to the end of the last repeat
    returning: dict[int, tuple[int, set[int], int]] = {}  # by an ending's last bar
    for bar in range(count):
        if bar in sections and floor and opened == [0] and 0 not in starts:
            opened, floor = [], bar
        if bar in starts and bar:
            opened.append(bar)
        if bar in runs:
            run, returns = runs[bar], set[int]()
            repeated = any(ending.last in ends for ending in run)
            start = opened.pop() if opened and repeated else floor
            after_jump = any(ends[e.last].value[1] for e in run if e.last in ends)
            endings[bar] = (start, run, returns, after_jump)
            returning.update({ending.last: (ending.first, returns, bar) for ending in run})
        if bar in ends:
            if bar in returning and not (opened and opened[-1] >= returning[bar][0] > 0):
                returning[bar][1].add(bar)
            else:
                times, after_jump = ends[bar].value
                start = opened.pop() if opened else floor
                if said := signs[Kind.TIMES].get(bar) or signs[Kind.TIMES].get(start):
                    times = said.value if times is None else times
                repeats[bar] = Repeat(start, 2 if times is None else times, after_jump)
        if bar in ends or bar in returning:
            floor = bar + 1
    for bar in opened:
        if bar in starts:
            complain(bar, "a repeat opens and never closes, so it is played once. Close it.")
    return repeats, {
        bar: Endings(start, run, frozenset(returns), after_jump)
        for bar, (start, run, returns, after_jump) in endings.items()
    }


def _named(signs: Signs, name: str, bars: Iterable[int]) -> int | None:
    """Return the first of these bars whose sign has the name, or else just the first."""
    found = list(bars)
    return next(
        (bar for bar in found if name and signs[bar].value == name), next(iter(found), None)
    )


def _jumps(signs: dict[Kind, Signs], complain: Complain) -> dict[int, Leap]:
    jumps, segnos = {}, signs[Kind.SEGNO]
    backwards = sorted(segnos, reverse=True)
    for bar, change in signs[Kind.JUMP].items():
        jump: Jump = change.value
        earlier = (segno for segno in backwards if segno <= bar)
        target = 0 if jump.segno is None else _named(segnos, jump.segno, earlier)
        if target is None:
            complain(bar, "this D.S. has no segno before it, so it is ignored. Add the sign.")
            continue
        jumps[bar] = Leap(target, jump.until, change.turns, jump.repeats)
        if jump.until == "fine" and not signs[Kind.FINE]:
            complain(bar, "there is no Fine to stop at, so the music plays to the end. Add one.")
    return jumps


def _codas(signs: dict[Kind, Signs], jumps: dict[int, Leap], complain: Complain) -> dict[int, Leap]:
    leaves, codas = dict(signs[Kind.TO_CODA]), dict(signs[Kind.CODA])
    for bar, change in signs[Kind.CODA].items():
        if change.value:
            continue
        if bar in leaves:
            del codas[bar]  # the sign only goes with the words
        elif bar in jumps and change.onset > 0:
            codas.setdefault(bar + 1, codas.pop(bar))
        elif jumps and bar <= min(jumps):
            # The same sign marks where to leave and where to land.
            del codas[bar]
            if not signs[Kind.TO_CODA]:
                leaves[bar] = change
    if not leaves and any(jump.until == "coda" for jump in jumps.values()):
        leaves = dict(signs[Kind.FINE])  # "D.C. al Fine e poi la Coda"
    found, ordered = {}, sorted(codas)
    for bar, change in leaves.items():
        target = _named(codas, change.value, (coda for coda in ordered if coda > bar))
        if target is None:
            complain(bar, "there is no coda after this to go to, so it is ignored. Add the sign.")
        else:
            found[bar] = Leap(target, turns=change.turns)
    for bar, jump in jumps.items():
        if jump.until == "coda" and not leaves:
            complain(bar, "nothing says where to leave for the coda. Add 'To Coda' there.")
    return found
