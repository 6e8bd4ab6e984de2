"""Choosing the measure that each line of music starts with."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from ..adapters.musicxml.document import Element
from .measure_widths import MeasureWidth, measure_widths, text_width
from .style import SPACE, TEMPO_SCALE

Column = Sequence[Element]  # the same measure of every part

# A line costs the square of the share of it that is left empty, plus these.
_SPLIT_BAR = 0.1  # it starts in the middle of a bar
_WORDS_OVERHANG = 0.06  # a direction would run past its end
_SECTION_START = -0.01  # it starts at a rehearsal mark or after a double bar
_TIGHTEST = 1.1  # a single bar that overfills its line by more than this is drawn smaller

_BREAK_AFTER_END = (
    "print[@new-system = 'yes' or @new-page = 'yes'] and preceding-sibling::measure[1]"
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


def break_lines(root: Element, columns: Sequence[Column], width: float) -> list[Line]:
    """Share the measures out so that all lines are about equally full."""
    widths = measure_widths(columns)
    indents = [_indent(root, tag) for tag in ("part-name", "part-abbreviation")]
    starts = [i for i, column in enumerate(columns) if not i or _starts_afresh(column[0])]
    costs, numbers = list(_start_costs(columns)), list(_bar_numbers(columns))
    lines = []
    for first, last in pairwise([*starts, len(columns)]):
        for start, stop, needed in _best(widths[first:last], costs[first:last], indents, width):
            at, room = first + start, max(width, needed / _TIGHTEST)
            rests = tuple(each.music * each.widened for each in widths[at : first + stop])
            lines.append(Line(at, first + stop, numbers[at], room, width / room, not start, rests))
    return lines


def _best(
    widths: Sequence[MeasureWidth], costs: Sequence[float], indents: Sequence[float], room: float
) -> list[tuple[int, int, float]]:
    """Return the start, stop and natural width of each line in the cheapest set for a movement."""
    best = {0: (0.0, 0, 0.0)}  # for each stop: the cost so far, and the last line's start and width
    for start, first in enumerate(widths):
        x = indents[start > 0] + first.opening
        reach = 0.0
        for stop in range(start + 1, len(widths) + 1):
            measure = widths[stop - 1]
            x += measure.changes if stop > start + 1 else min(measure.changes, 3 * SPACE)
            # Verovio would make room for such words by squeezing the whole line.
            overhangs = measure.words and x + TEMPO_SCALE * measure.words > room
            reach = max(reach, x + measure.words)
            x += measure.music
            needed = x + (widths[stop].changes if stop < len(widths) else 0)
            if (needed > room or overhangs) and stop > start + 1:
                break
            cost = best[start][0] + costs[start] + (1 - needed / room) ** 2
            cost += _WORDS_OVERHANG * (reach > x + (room - x) / 2 and reach > x)
            if stop not in best or cost < best[stop][0]:
                best[stop] = (cost, start, needed)
    lines, stop = [], len(widths)
    while stop:
        _, start, needed = best[stop]
        lines.append((start, stop, needed))
        stop = start
    return lines[::-1]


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


def _start_costs(columns: Sequence[Column]) -> Iterator[float]:
    """Yield the cost of starting a line at each measure."""
    after_double_bar = False
    for measure, *_ in columns:
        section = after_double_bar or measure.find("direction/*/rehearsal") is not None
        yield _SPLIT_BAR if measure.get("implicit") == "yes" else _SECTION_START * section
        after_double_bar = measure.find("barline/bar-style") is not None


def _bar_numbers(columns: Sequence[Column]) -> Iterator[str]:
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
