"""The distances between the systems of a page, in the units of Verovio's SVG."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from .drawings import System
from .style import SPACE, STAFF

_INK_GAP = 2 * SPACE  # between two systems
_STAFF_GAP = 7 * SPACE  # the least between their staves
_SYSTEM_GAP = 10 * SPACE  # the same, for systems of several staves
WIDEST_GAP = 1.7  # times as much, to fill a page
TIGHTEST_GAP = 0.6  # times as much, to reach a good page turn
SIGN_DEPTH = 3 * SPACE  # of the "V.S." under a page's last system


class Rooms(NamedTuple):
    """The height that a page has for music."""

    first: float
    later: float


class Sheet(NamedTuple):
    """The systems of one page. A title page has none."""

    systems: Sequence[System]
    last: bool
    quick_turn: bool = False


def step(above: System, below: System, gap: float) -> float:
    """Return the distance between two systems' origins. ``gap`` scales the usual spacing."""
    least = _SYSTEM_GAP if below.staves_bottom - below.staves_top > 2 * STAFF else _STAFF_GAP
    return max(
        above.bottom + _INK_GAP * gap - below.top,
        above.staves_bottom + least * gap - below.staves_top,
    )


def origins(systems: Sequence[System], gap: float) -> Iterator[float]:
    """Yield each system's origin, from the top of the first."""
    yield (origin := -systems[0].top)
    for above, below in pairwise(systems):
        yield (origin := origin + step(above, below, gap))


def depth(systems: Sequence[System], gap: float) -> float:
    """Return the height that some systems take, from the first's top to the last's bottom."""
    return list(origins(systems, gap))[-1] + systems[-1].bottom


def filling_gap(systems: Sequence[System], room: float, widest: float) -> float:
    """Return the widest spacing, up to a limit, at which systems stay on their page."""
    gaps = (widest - each / 100 for each in range(round(100 * (widest - TIGHTEST_GAP))))
    return next((gap for gap in gaps if depth(systems, gap) <= room), TIGHTEST_GAP)


def fill_sheets(systems: Iterator[System], rooms: Rooms) -> Iterator[Sheet]:
    """Put as many systems on each page as it has room for, and at least one."""
    held, room = [next(systems)], rooms.first
    for system in systems:
        if depth([*held, system], 1) > room:
            yield Sheet(held, last=False)
            held, room = [], rooms.later
        held.append(system)
    yield Sheet(held, last=True)
