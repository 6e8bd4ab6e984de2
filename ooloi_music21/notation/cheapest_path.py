"""Choose a state for each step, such as a key for each bar, where a change has a cost."""

from collections.abc import Iterable, Sequence


def cheapest_path(costs: Iterable[Sequence[float]], changes: Iterable[float]) -> list[int]:
    """Return the state at each step that gives the least total cost (a Viterbi search).

    ``costs`` has each state's cost at each step, and ``changes`` the cost of arriving at that
    step from another state. State 1 is worth a change only where it is cheaper for long enough:

    >>> cheapest_path([[0, 2], [2, 0], [0, 2], [0, 2], [2, 0], [2, 0]], [3] * 6)
    [0, 0, 0, 0, 1, 1]
    """
    totals: Sequence[float] = ()
    steps = []  # the totals before each step, and the total of changing from the best of them
    for row, change in zip(costs, changes, strict=True):
        totals = totals or [0.0] * len(row)
        steps.append((totals, changed := min(totals) + change))
        totals = [
            cost + (total if total <= changed else changed)
            for total, cost in zip(totals, row, strict=True)
        ]
    path, state = [], totals.index(min(totals)) if totals else 0
    for before, changed in reversed(steps):
        path.append(state)
        if before[state] > changed:
            state = before.index(min(before))
    return path[::-1]
