"""Choosing line and page breaks together, as the cheapest path through all possible lines.

Page 1 is a right-hand page, so the player turns after pages 1, 3, 5 and so on. The search keeps,
for each barline, only the best way to get there with so many lines on a left or a right page. So
its time is in proportion to the length of the part.
"""

from collections.abc import Sequence
from typing import NamedTuple

from ..spacing import SIGN_DEPTH, Rooms
from .chances import Turn

# What a page costs. A line costs the square of the share of it that is left empty.
_PAGE = 1.0
_SHORT = 1.0  # times the square of the share that is left empty, except on the last page
_TIGHT = 6.0  # times the share by which its gaps have to give way
_HOPELESS = 3.0  # a way that costs this much more than the best to the same side is given up


class Option(NamedTuple):
    """A possible line. Its heights are in the units of Verovio's SVG."""

    stop: int  # where the next line starts
    cost: float
    first_depth: float  # the height that it takes at the top of a page
    depth: float  # and under another line
    give: float  # how much less will do there


class _Way(NamedTuple):
    """A way to lay the music out as far as some barline."""

    rank: float  # its cost, with a share of a page for the height in use
    cost: float
    used: float  # of the last page's height
    give: float
    room: float
    start: int  # of its last line
    opens_page: bool  # that line does
    before: "_Way | None"


def lay_out(
    options: Sequence[Sequence[Option]], turns: Sequence[Turn], rooms: Rooms
) -> list[list[int]]:
    """Return where each line of each page starts.

    ``options`` has the lines that can start at each place, and ``turns`` the turn before it.
    """
    # For each place, by whether the page is a right-hand one and by how many lines it has.
    ways: list[dict[tuple[bool, int], _Way]] = [{} for _ in range(len(options) + 1)]
    ways[0][True, 0] = _Way(0, 0, 0, 0, rooms.first, 0, False, None)
    for start, lines in enumerate(options):
        for (right, count), way, cost, room in _going_on(ways[start], turns[start], rooms.later):
            key, opens = (right, count + 1), not count
            for stop, line_cost, first_depth, depth, give in lines:
                used, slack = (first_depth, 0) if opens else (way.used + depth, way.give + give)
                if opens or used - slack <= room:
                    rank = cost + line_cost + _PAGE * used / room
                    if (known := ways[stop].get(key)) is None or rank < known.rank:
                        fields = (rank, cost + line_cost, used, slack, room, start, opens, way)
                        ways[stop][key] = _Way._make(fields)
        ways[start].clear()
    last = min(ways[-1].values(), key=lambda way: way.cost + _tightness(way.used, way.room))
    pages: list[list[int]] = [[]]
    while last.before is not None:
        pages[-1].append(last.start)
        pages += [[]] * last.opens_page
        last = last.before
    return [page[::-1] for page in pages[-2::-1]]


def _going_on(
    ways: dict[tuple[bool, int], _Way], turn: Turn, room: float
) -> list[tuple[tuple[bool, int], _Way, float, float]]:
    """Return each page that the next line may go on: its side and lines, way, cost and room."""
    found = []
    for side in (True, False):
        own = [(key, way) for key, way in ways.items() if key[0] is side]
        if not own:
            continue
        worst = min(way.rank for _, way in own) + _HOPELESS
        found += [(key, way, way.cost, way.room) for key, way in own if way.rank <= worst]
        sign, extra = (SIGN_DEPTH * turn.quick, turn.cost) if side else (0, 0)
        ended = [
            (way.cost + _page_cost(way.used + sign, way.room), count)
            for (_, count), way in own
            if count == 1 or (count and way.used + sign - way.give <= way.room)
        ]
        if ended:
            cost, count = min(ended)
            found.append(((not side, 0), ways[side, count], cost + extra, room))
    return found


def _page_cost(used: float, room: float) -> float:
    return _PAGE + _SHORT * max(1 - used / room, 0) ** 2 + _tightness(used, room)


def _tightness(used: float, room: float) -> float:
    return _TIGHT * max(used / room - 1, 0)
