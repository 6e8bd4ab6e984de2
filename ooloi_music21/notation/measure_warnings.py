"""Warnings that list the measures they apply to."""

import re
from collections.abc import Callable, Collection, Iterable, Sequence

from ..errors import warn

MeasureAt = tuple[int, str]  # a measure's index in its part, and its number
Movements = Callable[[], Sequence[int]]  # finds each measure's movement, if the numbers restart

_OF = " of movement "


def measure_names(measures: Iterable[MeasureAt], movements: Sequence[int]) -> list[str]:
    """Name measures by their numbers, and by their movements if those are given."""
    return [f"{number}{_OF}{movements[at]}" if movements else number for at, number in measures]


def measures_text(measures: list[str], shown: int = 8) -> str:
    """Name the first few measures.

    >>> measures_text(["3"]), measures_text(["3", "7"])
    ('measure 3', 'measures 3, 7')
    """
    names = measures[:shown]
    for index, following in enumerate(names[1:]):  # measures 3, 7 of movement 2
        if _OF in following:
            names[index] = names[index].removesuffix(following[following.index(_OF) :])
    listed = ", ".join(names)
    more = f" and {len(measures) - shown} more" if len(measures) > shown else ""
    return f"measure{'s' * (len(measures) > 1)} {listed}{more}"


def measures_named(message: str) -> list[tuple[str, int | None]]:
    """Return the number and any movement of each measure that ``measures_text`` put in a message.

    >>> measures_named('"Horn", measures 3, 7 of movement 2, 1 of movement 3 and 4 more: too low.')
    [('3', 2), ('7', 2), ('1', 3)]
    """
    name = rf"X?\d\w{{0,9}}(?:{_OF}\d{{1,9}})?"
    found = []
    for listed in re.findall(rf"\bmeasures? ({name}(?:, {name})*)", message):
        movement = None
        for each in reversed(listed.split(", ")):
            number, _, own = each.partition(_OF)
            found.append((number, movement := int(own) if own else movement))
    return found[::-1]


class MeasureWarnings:
    """Collects a part's warnings, so that each is given once with all its measures."""

    def __init__(self, location: str, movements: Movements = tuple) -> None:
        self.measure: MeasureAt = (0, "?")  # the current one, which the caller sets
        self._location = location
        self._movements = movements
        self._found: dict[str, dict[MeasureAt, None]] = {}

    def add(self, message: str) -> None:
        self._found.setdefault(message, {})[self.measure] = None

    def names(self, measures: Collection[MeasureAt]) -> list[str]:
        """Name some measures. The movements are only worked out if there are any to name."""
        return measure_names(measures, self._movements() if measures else ())

    def report(self) -> None:
        for message, measures in self._found.items():
            warn(f"{self._location}, {measures_text(self.names(measures))}: {message}")
