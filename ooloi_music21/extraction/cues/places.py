"""Where a player needs cues: before an entry after a long rest, and within a very long one."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import groupby

from .choice import FEWEST_BARS, MOST_BARS, Cue, Entry, Listener
from .sources import Source

LANDMARK_EVERY = 32  # bars of rest without a cue
_LEEWAY = 6  # bars by which a landmark may move, to find something worth hearing


def place_cues(
    player: Source, orders: Iterable[Sequence[int]], least: int, listener: Listener
) -> tuple[list[Cue], list[int]]:
    """Return a player's cues, and the bars of the entries that could get none.

    ``orders`` has the bars as they are played, and then as they are written.
    """
    cues: list[Cue] = []
    taken, missed = set(player.cued), set[int]()
    done: set[int] = set()
    for order in orders:
        rests = [each for each in long_rests(order, player.playing, least) if each[1] not in done]
        for rest, bar in rests:
            done.add(bar)
            entry = player.entry(bar)
            lead = _audible([*rest, bar] if entry.onset else rest, entry, listener)
            if not any(
                each in player.cued for each in (bar, *rest[-MOST_BARS:], *lead[-MOST_BARS:])
            ):
                cues += _lead_in(lead, entry, taken, listener)
                missed.update(() if lead else [bar])
            cues += _landmarks(rest, entry, taken, player, listener)
    return cues, sorted(missed)


def long_rests(
    order: Iterable[int], playing: Collection[int], least: int
) -> Iterator[tuple[list[int], int]]:
    """Yield the bars of each rest that has at least so many, with the bar of the entry after it.

    >>> list(long_rests(range(9), playing={1, 5}, least=3))
    [([2, 3, 4], 5)]
    """
    rest: list[int] = []
    for bar in order:
        if bar not in playing:
            rest.append(bar)
            continue
        if len(rest) >= least:
            yield rest, bar
        rest = []


def _audible(bars: list[int], entry: Entry, listener: Listener) -> list[int]:
    """Return the bars up to the last one in which there is something to hear."""
    end = len(bars)
    while end and not listener.hears(bars[end - 1], entry):
        end -= 1
    return bars[:end]


def _free_run(bars: Sequence[int], most: int, taken: Collection[int]) -> range:
    """Return the last of some bars, as far back as they are neighbours on the page and uncued."""
    first = bars[-1] + 1
    for bar in reversed(bars[-most:]):
        if bar != first - 1 or bar in taken:
            break
        first = bar
    return range(first, bars[-1] + 1)


def _lead_in(bars: list[int], entry: Entry, taken: set[int], listener: Listener) -> Iterator[Cue]:
    """Yield the cue that ends with these bars. If it is too short, another comes before it."""
    count = whole = 0
    while bars and whole < FEWEST_BARS and count < MOST_BARS:
        covered = bars[-1:]  # it may have its cue from another time through a repeat
        if run := _free_run(bars, MOST_BARS - count, taken):
            _, cue = listener.best(run, entry, FEWEST_BARS - whole)
            taken.update(covered := list(cue.bars))
            yield cue
        count, whole = count + len(covered), whole + sum(bar != entry.bar for bar in covered)
        bars = _audible(bars[: -len(covered)], entry, listener)


def _landmarks(
    rest: list[int], entry: Entry, taken: set[int], player: Source, listener: Listener
) -> Iterator[Cue]:
    """Yield cues that divide each very long stretch of a rest about equally."""
    for stretch in [list(bars) for cued, bars in groupby(rest, taken.__contains__) if not cued]:
        count = len(stretch) // LANDMARK_EVERY
        for number in range(1, count + 1):
            middle, found = number * len(stretch) // (count + 1), []
            for end in range(middle - _LEEWAY, middle + _LEEWAY + 1):
                run = _free_run(stretch[max(end - MOST_BARS, 0) : end], MOST_BARS, taken)
                if len(run) >= FEWEST_BARS and listener.hears(run[-1], entry):
                    found.append(listener.best(run, entry, FEWEST_BARS, player.multi_rest_breaks))
            if found := [each for each in found if len(each[1].bars) >= FEWEST_BARS]:
                _, cue = max(found)
                taken.update(cue.bars)
                yield cue
