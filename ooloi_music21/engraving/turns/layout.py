"""Choosing line and page breaks together, as the cheapest path through all possible lines.

Page 1 is a right-hand page, so the player turns after pages 1, 3, 5 and so on. The search keeps,
for each barline, only the best way to get there with so many lines on a left or a right page. So
its time is in proportion to the length of the part.
"""

from collections.abc import Iterator, Sequence
from math import inf
from typing import NamedTuple

from ..spacing import SIGN_DEPTH, Rooms

# What a page costs. A line costs the square of the share of it that is left empty.
_PAGE = 1.0
_SHORT = 1.0  # times the square of the share that is left empty, except on the last page
_TIGHT = 6.0  # times the share by which its gaps must shrink
_LONE_LINE = 20.0  # the first page has no more than one line's music; worse than any turn

# A possible line: where the next one starts, its cost, the height that it takes at the top of a
# page, the height under another line, and how far that height can shrink.
Option = tuple[int, float, float, float, float]
Pages = list[list[int]]  # where each line of each page starts

_new = tuple.__new__  # makes a named tuple in a third of the time


class Turn(NamedTuple):
    """What it would be like to turn the page at a barline."""

    cost: float = 0
    solved: bool = True
    quick: bool = False
    stuck: bool = False  # there is no time to turn back for a repeat or a jump
    playing: bool = False  # at least one hand has no time


class _Way(NamedTuple):
    """A way to lay the music out as far as some barline."""

    rank: float  # its cost, with a share of a page for the height in use
    cost: float
    lines: int  # on its last page
    used: float  # of that page's height
    give: float
    room: float
    start: int  # of its last line
    before: "_Way | None"


_Ways = dict[int, _Way]  # on one side, by how many lines the page has


def lay_out(
    options: Sequence[Sequence[Option]], turns: Sequence[Turn], rooms: Rooms, title_page: bool
) -> Pages:
    """Return the best pages, given the lines that can start at each place and the turn there."""
    ways: list[tuple[_Ways, _Ways]] = [({}, {}) for _ in range(len(options) + 1)]  # left, right
    ways[0][not title_page][0] = _Way(0, 0, 0, 0, 0, rooms[title_page], 0, None)
    for start, lines in enumerate(options):
        left, right = ways[start]
        if not (left or right):  # no line ends here
            continue
        lone, turn = _LONE_LINE * (start <= options[0][-1][0]), turns[start]
        ended = (
            _end_page(right, turn.cost + lone, SIGN_DEPTH * turn.quick, rooms.later),
            _end_page(left, lone, 0, rooms.later),
        )
        for side, own in enumerate((left, right)):
            for way in _promising([*ended[side], *own.values()]):
                _, so_far, count, above, slack, room, _, _ = way
                for stop, line_cost, first_depth, depth, give in lines:
                    used, spare = (above + depth, slack + give) if count else (first_depth, 0)
                    if used - spare <= room or not count:
                        cost, known = so_far + line_cost, ways[stop][side].get(count + 1)
                        rank = cost + _PAGE * used / room
                        if known is None or rank < known.rank:
                            fields = (rank, cost, count + 1, used, spare, room, start, way)
                            ways[stop][side][count + 1] = _new(_Way, fields)
            own.clear()
    whole = (way for side in ways[-1] for way in side.values())
    best = min(whole, key=lambda way: way.cost + _TIGHT * max(way.used / way.room - 1, 0))
    return [[]] * title_page + _pages_of(best)


def _end_page(ways: _Ways, turn: float, sign: float, next_room: float) -> list[_Way]:
    """Return the best way to end the page here and begin an empty one, if there is any."""
    least, best = inf, None
    for way in ways.values():
        _, cost, lines, used, give, room, _, _ = way
        if lines == 1 or (lines and used + sign - give <= room):
            empty = 1 - (used + sign) / room
            cost += _SHORT * empty**2 if empty > 0 else _TIGHT * -empty
            if cost < least:
                least, best = cost, way
    return [] if best is None else [_Way(0, least + _PAGE + turn, 0, 0, 0, next_room, 0, best)]


def _promising(ways: list[_Way]) -> Iterator[_Way]:
    """Yield each layout that is cheaper than all those with as much room left on the page."""
    least = inf
    for way in sorted(ways, key=lambda way: way.used - way.room):
        if way.cost < least:
            least = way.cost
            yield way


def _pages_of(way: _Way) -> Pages:
    pages: Pages = [[]]
    while way.before is not None:
        if way.lines:
            pages[-1].append(way.start)
        else:
            pages.append([])
        way = way.before
    return [page[::-1] for page in reversed(pages)]
