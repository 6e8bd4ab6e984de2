"""Planning a part's pages: its lines from estimated heights, then its pages from the real ones."""

from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from itertools import chain, pairwise

from ...adapters.musicxml.document import Document, parts_of
from ...errors import OoloiError, warn
from ...notation.measure_warnings import warn_at
from ..drawings import System
from ..labels import numbers_in
from ..line_breaks import Choice, Column, cheapest_lines
from ..spacing import TIGHTEST_GAP, Rooms, Sheet, depth, step
from .heights import Reach, likely_system, measure_reaches
from .layout import Option, Pages, Turn, lay_out
from .players import is_song, needs_rest_to_turn

_LOOSEST = 0.1  # the cost of the emptiest line that is tried, unless it ends at a good turn
_TRUSTED_GIVE = 0.5  # how much of the gaps' slack a plan uses; the rest allows for wrong estimates
_MISSED = 1.0  # turns that cost this much more than planned are worth engraving the part again
_TITLE_PAGE = 5.0  # one that was not planned is as bad as a missed turn
_IN_PIECE = 2.0  # what a turn costs more within a piece of a set
_SINGER = 0.05  # what a turn costs someone whose hands are free, as a share of the usual


class TurnPlan:
    """The line and page breaks of a part."""

    def __init__(self, document: Document, rooms: Rooms, is_set: bool = False) -> None:
        self._document, self._rooms, self._is_set = document, rooms, is_set
        (self._part,) = parts_of(document)
        self._bars: list[int] = []  # the measure of the document at which each line starts
        self._lines: list[tuple[Choice, System]] = []  # each with its estimate
        self._promised = 0.0  # the cost of the planned turns
        self._errors: list[float] = []  # how much taller than estimated each column's line was

    @cached_property
    def _turns(self) -> list[Turn]:
        """The turn before each measure. Only a part of several pages needs them."""
        from .chances import read_turns  # which loads all of playback

        try:
            turns = read_turns(self._document)
        except OoloiError as error:  # what cannot be played can still be printed
            warn(f"{error} Until then, its page turns are not planned.")
            return [Turn()] * len(self._part.element)
        if self._is_set:  # only a turn between two pieces is free
            return [each._replace(cost=each.cost and each.cost + _IN_PIECE) for each in turns]
        if is_song(self._part):
            return [Turn(_SINGER * each.cost, playing=each.playing) for each in turns]
        return turns

    def choose_lines(
        self, choices: Sequence[Sequence[Choice]], columns: Sequence[Column]
    ) -> list[Choice]:
        """Choose among the lines that can start at each column, for ``break_lines``."""
        measures = [column[0] for column in columns]
        bars = [numbers_in(measure.get("id"))[0] for measure in measures]
        reaches = list(measure_reaches(measures))

        def estimate(line: Choice) -> System:
            return likely_system(_widest(reaches[line.start : line.stop]))

        lines = cheapest_lines(choices, columns)
        if self._errors or (lines and depth([*map(estimate, lines)], 1) > self._rooms.first):
            turns = [*(self._turns[bar] for bar in bars), Turn()]
            pages = self._plan([list(self._options(own, reaches, turns)) for own in choices], turns)
            self._promised = _cost(pages, turns)
            ends = pairwise([*chain(*pages), len(columns)])
            lines = [choices[start][stop - start - 1] for start, stop in ends]
        self._lines = [(line, estimate(line)) for line in lines]
        self._bars = [bars[line.start] for line in lines]
        return lines

    def _options(
        self, lines: Sequence[Choice], reaches: Sequence[Reach], turns: Sequence[Turn]
    ) -> Iterator[Option]:
        """Yield the lines from one column that are worth trying, with their likely heights."""
        reach, done = reaches[lines[0].start], lines[0].start
        for start, stop, _, cost in lines:
            if cost <= _LOOSEST or turns[stop].solved or stop == lines[-1].stop:
                reach, done = tuple(map(max, reach, *reaches[done:stop])), stop
                first, later, give = _likely_depths(reach)
                if self._errors:
                    error = max(self._errors[start:stop])
                    yield stop, cost, first + error, later + error, 0
                else:
                    yield stop, cost, first, later, _TRUSTED_GIVE * give

    def _plan(self, options: Sequence[Sequence[Option]], turns: Sequence[Turn]) -> Pages:
        """Return the best pages. They start overleaf from a title page if that solves a turn."""
        if self._is_set:  # its contents come first
            return lay_out(options, turns, self._rooms, title_page=True)
        pages = lay_out(options, turns, self._rooms, title_page=False)
        unsolved = len(_unsolved(pages, turns))
        if not (unsolved or (len(pages) == 2 and turns[pages[1][0]].playing)):
            return pages
        overleaf = lay_out(options, turns, self._rooms, title_page=True)
        if len(overleaf) == 2:  # a single page is squeezed in under the heading instead
            return overleaf[1:]
        affordable = len(overleaf) <= len(pages) or needs_rest_to_turn(self._part)
        better = affordable and len(_unsolved(overleaf, turns)) < unsolved
        return overleaf if better or len(overleaf) == 3 else pages  # two pages lie open

    def holds_for(self, systems: Sequence[System]) -> bool:
        """Tell whether the engraved lines allow the planned turns. If not, record their heights."""
        pages = self._pages(systems)
        if len(pages) == 1 or _cost(pages, self._line_turns()) < self._promised + _MISSED:
            return True
        self._errors = [
            _depths(real, real)[1] - _depths(likely, likely)[1]
            for (line, likely), real in zip(self._lines, systems, strict=True)
            for _ in range(line.start, line.stop)
        ]
        return False

    def sheets(self, systems: Sequence[System]) -> Iterator[Sheet]:
        """Yield the pages of the engraved lines, and warn of the turns that are not solved."""
        pages = self._pages(systems)
        turns = self._line_turns() if len(pages) > 1 else []
        if unsolved := _unsolved(pages, turns):
            measures = self._part.element.findall("measure")
            names = self._part.measure_names(measures[self._bars[line] - 1] for line in unsolved)
            back = ", or back for a repeat" * any(turns[line].stuck for line in unsolved)
            warn_at(
                self._document.name,
                names,
                f"too little rest to turn the page{back}. Add a loose copy of the next page, or "
                "try another staff size.",
                "print",
            )
        for number, (page, following) in enumerate(pairwise([*pages, []]), 1):
            quick = bool(number % 2 and following and turns[following[0]].quick)
            yield Sheet([systems[line] for line in page], not following, quick)

    def _line_turns(self) -> list[Turn]:
        return [self._turns[bar] for bar in self._bars]

    def _pages(self, systems: Sequence[System]) -> Pages:
        """Return the engraved lines of each page."""
        if depth(systems, 1) <= self._rooms.first:
            return [list(range(len(systems)))]
        options = [
            [(index + 1, 0.0, *_depths(above, system))]
            for index, (above, system) in enumerate(pairwise([systems[0], *systems]))
        ]
        return self._plan(options, self._line_turns())


def _cost(pages: Pages, turns: Sequence[Turn]) -> float:
    """Return what the turns cost, which come before pages 2, 4, 6 and so on."""
    return sum(turns[page[0]].cost for page in pages[1::2]) + _TITLE_PAGE * (not pages[0])


def _unsolved(pages: Pages, turns: Sequence[Turn]) -> list[int]:
    """Return the start of each page that the player has too little time to turn to."""
    return [page[0] for page in pages[1::2] if not turns[page[0]].solved]


def _widest(reaches: Sequence[Reach]) -> Reach:
    return tuple(map(max, zip(*reaches, strict=True)))


def _depths(above: System, system: System) -> tuple[float, float, float]:
    """Return a system's height at the top of a page and under another, and the gap's slack."""
    usual, least = step(above, system, 1), step(above, system, TIGHTEST_GAP)
    return system.bottom - system.top, usual + system.bottom - above.bottom, usual - least


@lru_cache(maxsize=4096)
def _likely_depths(reach: Reach) -> tuple[float, float, float]:
    system = likely_system(reach)
    return _depths(system, system)
