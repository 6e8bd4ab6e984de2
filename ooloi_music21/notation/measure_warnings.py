"""Warnings that list the measures they apply to."""

from ..errors import warn


def measures_text(measures: list[str], shown: int = 8) -> str:
    """Name the first few measures.

    >>> measures_text(["3"]), measures_text(["3", "7"])
    ('measure 3', 'measures 3, 7')
    """
    listed = ", ".join(measures[:shown])
    more = f" and {len(measures) - shown} more" if len(measures) > shown else ""
    return f"measure{'s' * (len(measures) > 1)} {listed}{more}"


class MeasureWarnings:
    """Collects a part's warnings, so that each is given once with all its measures."""

    def __init__(self, location: str) -> None:
        self.measure = "?"  # the current measure's number, which the caller sets
        self._location = location
        self._found: dict[str, dict[str, None]] = {}

    def add(self, message: str) -> None:
        self._found.setdefault(message, {})[self.measure] = None

    def report(self) -> None:
        for message, measures in self._found.items():
            warn(f"{self._location}, {measures_text(list(measures))}: {message}")
