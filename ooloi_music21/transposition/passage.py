"""Transposing only some bars. They are planned alone, and the other bars then stay."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from ..notation.bar_numbers import Spans, find_ranges
from ..notation.measure_warnings import MeasureWarnings
from ..notation.movements import movement_starts, repeated
from ..notation.note_list import PlacedTone
from ..notation.staff_settings import Moment, PartSettings, Plan, StaffChange
from .score_adapter import ScoreAdapter

_TIE = "a tie into this measure crossed the passage's edge, and was cut."
_REPEAT = "a repeat or jump crosses the passage's edge here. It was kept: check the change of key."


class Passage:
    """An adapter that shows only some of a score's bars. ``parts`` are the whole ones, as read."""

    def __init__(self, score: ScoreAdapter, parts: list[PartSettings], spans: Spans) -> None:
        self._score, self._whole, self._signs = score, parts, score.signs()
        self._starts = movement_starts(self._signs)
        ranges = find_ranges(spans, [bar.number for bar in self._signs], self._starts, score.name)
        bars = {bar for each in ranges for bar in each}
        # By part: the bar of each measure, since it may lack some, and its measures in the passage.
        self._own = dict(enumerate(score.measure_bars(), 1))
        self._inside = {
            n: frozenset(at for at, bar in enumerate(self._own.get(n) or [0]) if bar in bars)
            for n in (part.number for part in parts)
        }
        self.parts = list(map(self._narrowed, parts))

    def __getattr__(self, name: str) -> Any:
        return getattr(self._score, name)

    def _edges(self, part: PartSettings) -> list[int]:
        """Return the measures at which a part enters or leaves the passage."""
        inside, count = self._inside[part.number], len(self._own.get(part.number, ()))
        return [at for at in range(1, count) if (at in inside) != (at - 1 in inside)]

    def _moments(self, part: PartSettings) -> tuple[Moment, ...]:
        """Return a whole part's moments, with one at each edge."""
        return part.moments_with((at, 0) for at in self._edges(part))

    def _narrowed(self, part: PartSettings) -> PartSettings:
        inside = (each for each in self._moments(part) if each.at[0] in self._inside[part.number])
        return part._replace(moments=tuple(inside) or part.moments[:1])

    def titles(self) -> list[str]:
        return []  # they name the key of the whole piece

    def tones(self, only: PartSettings | None = None) -> Iterator[PlacedTone]:
        for part in [only] if only else self.parts:
            inside = self._inside[part.number]
            yield from (each for each in self._score.tones(part) if each.at[0] in inside)

    def rewrite(self, plans: list[Plan]) -> list[tuple[str, list[str]]]:
        """Follow plans for the passage, and warn of what crosses its edges."""
        plans = list(map(self._whole_plan, plans))
        new_key = any(c.old.key != c.new.key for p in plans for row in p.changes for c in row)
        loops = [bars[1:] for _, bars in repeated(self._signs, self._starts)]
        for part in (plan.part for plan in plans if new_key or not plan.changes_nothing):
            movements = partial(self._score.movements_in, part)
            ties, repeats = (MeasureWarnings(at, movements) for at in (part.location, self.name))
            for at in self._edges(part):
                bar = self._own[part.number][at]
                ties.measure = repeats.measure = at, self._signs[bar].number
                if self._score.separate(part, at, new_key):
                    ties.add(_TIE)
                if any(bar in bars for bars in loops):
                    repeats.add(_REPEAT)
            ties.report()
            repeats.report()
            loops = []  # once is enough
        return self._score.rewrite(plans)

    def _whole_plan(self, plan: Plan) -> Plan:
        inside, rows = self._inside[plan.part.number], {}
        for moment in self._moments(self._whole[plan.part.number - 1]):
            stated = [each.as_stated() for each in moment.staves]
            rows[moment.at] = moment, tuple(map(StaffChange, stated, stated))
        for moment, row in zip(plan.part.moments, plan.changes, strict=True):
            if moment.at[0] in inside:
                rows[moment.at] = moment, tuple(map(_still_keyless, row))
        moments, changes = zip(*map(rows.__getitem__, sorted(rows)), strict=True)
        part = plan.part._replace(moments=moments)
        return plan._replace(part=part, changes=changes, measures=inside)


def _still_keyless(change: StaffChange) -> StaffChange:
    """Give a staff that has no signature no key change at the edges either."""
    new = change.new
    return change._replace(new=new._replace(key=change.old.key)) if new.key.keyless else change
