"""Choosing the measure that each line of music starts with."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, pairwise
from math import inf
from typing import NamedTuple

from lxml import etree

from ..adapters.musicxml.document import Element
from ..adapters.musicxml.elements import number_in
from ..adapters.musicxml.reading.heading import is_lead_sheet
from .labels import numbers_in
from .measure_widths import MeasureWidth, measure_widths, text_width
from .style import SPACE, TEMPO_SCALE

Column = Sequence[Element]  # the same measure of every part

# A line costs the square of the share of it that is left empty, plus these.
_SPLIT_BAR = 0.1  # it starts in the middle of a bar
_WORDS_OVERHANG = 0.04  # for each space that a direction would run past its end
_SECTION_START = -0.01  # it starts a section
_AFTER_CUT = -10  # its first bar's number does not follow the last, and so must be printed
_TIGHTEST = 1.1  # a single bar that overfills its line by more than this is drawn smaller

_SECTION = re.compile(r"(?i)(intro|verse|(pre-?)?chorus|refrain|bridge|interlude|outro|coda)[ \d]*")
_OPENS_SECTION = etree.XPath(  # a second ending belongs to the section before it
    "direction/*/rehearsal or */repeat[@direction = 'forward'] or not(*/ending[@type = 'start'])"
    " and preceding-sibling::measure[1]/barline[not(@location = 'left')][repeat or bar-style]"
)
_BREAK = "print[@new-system = 'yes' or @new-page = 'yes']"
_BREAK_AFTER_END = (
    f"{_BREAK} and preceding-sibling::measure[1]"
    "/barline[not(@location = 'left' or repeat)]/bar-style = 'light-heavy'"
)


class Line(NamedTuple):
    start: int  # the index of its first measure
    stop: int
    number: str  # the bar number to print
    width: float  # to engrave it at
    scale: float  # the reduction that then fits it to the page, which is nearly always 1
    opens_movement: bool
    rest_widths: tuple[float, ...]  # for each measure; 0 leaves its width to Verovio
    rest_ranges: tuple[str, ...]  # for each measure; that of a long rest is like "12–19"


class Choice(NamedTuple):
    """A line that could be made."""

    start: int
    stop: int
    needed: float  # its natural width
    cost: float


# Given the lines that can start at each column, from the shortest up, it returns those to print.
Chooser = Callable[[Sequence[Sequence[Choice]], Sequence[Column]], list[Choice]]


def cheapest_lines(choices: Sequence[Sequence[Choice]], columns: Sequence[Column]) -> list[Choice]:
    """Choose lines that are about equally full."""
    costs, last_lines = {0: 0.0}, {}  # for each stop
    for line in chain.from_iterable(choices):
        cost = costs[line.start] + line.cost
        if cost < costs.get(line.stop, inf):
            costs[line.stop], last_lines[line.stop] = cost, line
    lines, stop = [], len(columns)
    while stop:
        lines.append(last_lines[stop])
        stop = lines[-1].start
    return lines[::-1]


def break_lines(
    root: Element, columns: Sequence[Column], width: float, choose: Chooser
) -> list[Line]:
    """Share the measures out among lines."""
    widths = measure_widths(columns)
    indents = [_indent(root, tag) for tag in ("part-name", "part-abbreviation")]
    starts = [i for i, column in enumerate(columns) if not i or _starts_afresh(column[0])]
    tops, numbers = [column[0] for column in columns], list(bar_numbers(columns))
    costs = list(_start_costs(tops))
    choices = [
        list(_choices(widths, range(start, last), indents[start > first], costs[start], width))
        for first, last in pairwise([*starts, len(columns)])
        for start in range(first, last)
    ]
    for first, last in pairwise([*starts, len(columns)]):
        if is_lead_sheet(zip(*columns[first:last], strict=True)):
            breaks = [first, *_lead_sheet_breaks(range(first, last), tops, widths, choices)]
            for start, stop in pairwise(breaks):
                for bar in range(start, stop):
                    del choices[bar][stop - bar :]
    lines, openings = [], set(starts)
    for start, stop, needed, _ in choose(choices, columns):
        room = max(width, needed / _TIGHTEST)
        rests = tuple(each.music * each.widened for each in widths[start:stop])
        ranges = tuple(measure.get("bars", "") for measure in tops[start:stop])
        lines.append(
            Line(start, stop, numbers[start], room, width / room, start in openings, rests, ranges)
        )
    return lines


def _lead_sheet_breaks(
    tune: range, measures: Column, widths: list[MeasureWidth], choices: list[list[Choice]]
) -> Iterator[int]:
    """Yield the ends of a tune's own lines where they fit, or else of sections and four bars."""
    own = [bar for bar in tune[1:] if measures[bar].xpath(_BREAK)]
    for start, stop in pairwise([tune.start, *own, tune.stop]):
        fits, count = own and stop <= choices[start][-1].stop, 0
        for bar in () if fits else range(start + 1, stop):
            is_short = widths[bar - 1].quarters < widths[bar].quarters
            leads_in = bar == tune.start + 1 and _opens_section(measures[bar])
            if count or not (is_short or leads_in):  # an upbeat is not counted
                count += numbers_in(measures[bar - 1].get("id"))[1]
            left_over = bar + 1 == stop or _opens_section(measures[bar + 1])  # one bar stays
            if count and (_opens_section(measures[bar]) or not (count % 4 or left_over)):
                count = 0
                yield bar
        yield stop


def _choices(
    widths: Sequence[MeasureWidth], left: range, indent: float, start_cost: float, room: float
) -> Iterator[Choice]:
    """Yield each line that can start the measures that are ``left`` of a movement."""
    x, reach, words_at = indent + widths[left.start].opening, 0.0, 0.0
    for index in left:
        measure, alone = widths[index], index == left.start
        x += min(measure.changes, 3 * SPACE) if alone else measure.changes
        # Verovio would make room for such words by squeezing the whole line.
        overhangs = measure.words and x + TEMPO_SCALE * measure.words > room
        if measure.words and x + measure.words > reach:
            reach, words_at = x + measure.words, x
        x += measure.music
        needed = x + (widths[index + 1].changes if index + 1 < left.stop else 0)
        if (needed > room or overhangs) and not alone:
            return
        cost = start_cost + (1 - needed / room) ** 2
        if reach and (over := reach + words_at * (room / needed - 1) - room) > 0:  # once stretched
            cost += _WORDS_OVERHANG * min(1 + over / SPACE, 8)
        yield tuple.__new__(Choice, (left.start, index + 1, needed, cost))


def _indent(root: Element, tag: str) -> float:
    """Return the room that the parts' names take before the staves."""
    names = root.xpath(f"part-list/score-part/{tag}[not(@print-object = 'no')]")
    widest = max((text_width(name.text) for name in names), default=0)
    return widest and widest + 2 * SPACE


def _starts_afresh(measure: Element) -> bool:
    """Tell whether a movement starts here, or the file breaks the line after a final barline."""
    if measure.get("opens-movement"):
        return True
    return measure.find("print") is not None and bool(measure.xpath(_BREAK_AFTER_END))


def _opens_section(measure: Element) -> bool:
    named = (_SECTION.fullmatch(words.text or "") for words in measure.iter("words"))
    return bool(_OPENS_SECTION(measure)) or any(named)


def _start_costs(measures: Column) -> Iterator[float]:
    """Yield the cost of starting a line at each measure."""
    after_double_bar, was_marked, last = False, False, inf
    for measure in measures:
        is_marked = next(measure.iterchildren("direction", "barline"), None) is not None
        split, number = measure.get("implicit") == "yes", number_in(measure.get("number"))
        opens = (is_marked or was_marked) and _opens_section(measure)  # which is slow
        cost = _SPLIT_BAR if split else _SECTION_START * opens
        yield _AFTER_CUT if after_double_bar and (number or 0) > last + 1 else cost
        after_double_bar = is_marked and measure.find("barline/bar-style") is not None
        was_marked, last = is_marked, number or last


def bar_numbers(columns: Sequence[Column]) -> Iterator[str]:
    """Yield each measure's number. The rest of a split bar has that bar's, in brackets."""
    last = ""
    for measure, *_ in columns:
        number = (measure.get("text") or measure.get("number", "")).strip()
        if number == "0":  # an upbeat
            last = ""
        if measure.get("implicit") == "yes" or number == "0" or number.startswith("X"):
            yield last and f"({last})"
        else:
            yield (last := number)
