"""Things on a part's page that a person should look at, gathered into one warning a kind."""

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
    def __init__(self, place: str) -> None:
        self.measure = "?"  # whoever walks the part keeps this up
        self._place = place
        self._found: dict[str, dict[str, None]] = {}

    def add(self, remark: str) -> None:
        self._found.setdefault(remark, {})[self.measure] = None

    def report(self) -> None:
        for remark, measures in self._found.items():
            warn(f"{self._place}, {measures_text(list(measures))}: {remark}")
