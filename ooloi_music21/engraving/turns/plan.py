"""Planning a part's pages: its lines from estimated heights, then its pages from the real ones."""

from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from itertools import chain, pairwise

from ...adapters.musicxml.document import Document, parts_of
from ...errors import OoloiError, warn
from ...extraction.title_block import read_heading
from ...notation.measure_warnings import measures_text
from ..drawings import System
from ..labels import numbers_in, staves_of_parts
from ..line_breaks import Choice, Column, cheapest_lines
from ..spacing import TIGHTEST_GAP, Rooms, Sheet, depth, step
from .chances import Turn, read_turns
from .heights import Reach, likely_system, measure_reaches
from .layout import Option, lay_out

_LOOSEST = 0.35  # the cost of the emptiest line that is tried, unless it ends at a good turn
_TRUSTED_GIVE = 0.4  # the share of the gaps' give that a plan uses; the rest is for its errors
_MISSED = 1.0  # turns that cost this much more than planned are worth engraving the part again


def is_part(document: Document) -> bool:
    """Tell whether a document is one player's part, as opposed to a song or a score."""
    return len(document.root.findall("part")) == 1 and "part name" in read_heading(document.root)


class TurnPlan:
    """The line and page breaks of a part."""

    def __init__(self, document: Document, rooms: Rooms) -> None:
        self._document, self._rooms = document, rooms
        (self._part,) = parts_of(document)
        self._bars: list[int] = []  # the measure of the document at which each line starts
        self._lines: list[tuple[Choice, System]] = []  # each with its estimate
        self._promised = 0.0  # the cost of the planned turns
        self._errors: list[float] = []  # how much taller than estimated each column's line was

    @cached_property
    def _turns(self) -> list[Turn]:
        """The turn before each measure. Only a part of several pages needs them."""
        try:
            return read_turns(self._document)
        except OoloiError as error:  # what cannot be played can still be printed
            warn(f"{error} Until then, its page turns are not planned.")
            return [Turn()] * len(self._part.element)

    def choose_lines(
        self, choices: Sequence[Sequence[Choice]], columns: Sequence[Column]
    ) -> list[Choice]:
        """Choose among the lines that can start at each column, for ``break_lines``."""
        measures = [column[0] for column in columns]
        bars = [numbers_in(measure.get("id"))[0] for measure in measures]
        reaches = list(measure_reaches(measures, len(staves_of_parts([self._part.element])[0])))

        def estimates(lines: Sequence[Choice]) -> list[tuple[Choice, System]]:
            return [
                (each, likely_system(_widest(reaches[each.start : each.stop]))) for each in lines
            ]

        self._lines = estimates(cheapest_lines(choices, columns))
        systems = [system for _, system in self._lines]
        if self._errors or (systems and depth(systems, 1) > self._rooms.first):
            turns = [*(self._turns[bar] for bar in bars), Turn()]
            options = [list(self._options(own, reaches, turns)) for own in choices]
            pages = lay_out(options, turns, self._rooms)
            self._promised = _cost(pages, turns)
            ends = pairwise([*chain(*pages), len(columns)])
            self._lines = estimates([choices[start][stop - start - 1] for start, stop in ends])
        self._bars = [bars[line.start] for line, _ in self._lines]
        return [line for line, _ in self._lines]

    def _options(
        self, lines: Sequence[Choice], reaches: Sequence[Reach], turns: Sequence[Turn]
    ) -> Iterator[Option]:
        """Yield the lines from one column that are worth trying, with their likely heights."""
        reach = reaches[lines[0].start]
        for line in lines:
            reach = tuple(map(max, reach, reaches[line.stop - 1]))
            if line.cost <= _LOOSEST or turns[line.stop].solved or line is lines[-1]:
                first, later, give = _likely_depths(reach)
                error = max(self._errors[line.start : line.stop], default=0)
                give *= 0 if self._errors else _TRUSTED_GIVE
                yield Option(line.stop, line.cost, first + error, later + error, give)

    def holds_for(self, systems: Sequence[System]) -> bool:
        """Tell whether the engraved lines allow the planned turns. If not, learn their heights."""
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
        *pages, last = self._pages(systems)
        turns, unsolved = self._line_turns() if pages else [], []
        for number, page in enumerate(pages, 1):
            turn = turns[page[-1] + 1] if number % 2 else Turn()
            unsolved += [self._bars[page[-1] + 1] - 1] * (not turn.solved)
            yield Sheet(systems[page[0] : page[-1] + 1], False, turn.quick)
        if unsolved:
            measures = self._part.element.findall("measure")
            names = self._part.measure_names(measures[bar] for bar in unsolved)
            warn(
                f"{self._document.name}, {measures_text(names)}: there is no rest long enough "
                "for the page turn. Try other paper or another staff size, or copy the next page."
            )
        yield Sheet(systems[last[0] :], True)

    def _line_turns(self) -> list[Turn]:
        return [self._turns[bar] for bar in self._bars]

    def _pages(self, systems: Sequence[System]) -> list[list[int]]:
        """Return the engraved lines of each page."""
        if depth(systems, 1) <= self._rooms.first:
            return [list(range(len(systems)))]
        options = [
            [Option(index + 1, 0, *_depths(above, system))]
            for index, (above, system) in enumerate(pairwise([systems[0], *systems]))
        ]
        return lay_out(options, self._line_turns(), self._rooms)


def _cost(pages: Sequence[Sequence[int]], turns: Sequence[Turn]) -> float:
    """Return what the turns cost, which come before pages 2, 4, 6 and so on."""
    return sum(turns[page[0]].cost for page in pages[1::2])


def _widest(reaches: Sequence[Reach]) -> Reach:
    return tuple(map(max, zip(*reaches, strict=True)))


def _depths(above: System, system: System) -> tuple[float, float, float]:
    """Return a system's height at the top of a page and under another, and how far that gives."""
    usual, least = step(above, system, 1), step(above, system, TIGHTEST_GAP)
    return system.bottom - system.top, usual + system.bottom - above.bottom, usual - least


@lru_cache(maxsize=4096)
def _likely_depths(reach: Reach) -> tuple[float, float, float]:
    system = likely_system(reach)
    return _depths(system, system)
