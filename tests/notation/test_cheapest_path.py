import random
from itertools import pairwise, product

import pytest

from ooloi_music21.notation.cheapest_path import cheapest_path


@pytest.mark.parametrize("seed", range(20))
def test_no_other_path_is_cheaper(seed):
    pick = random.Random(seed)
    costs = [[pick.randrange(6) for _ in range(3)] for _ in range(seed % 6)]
    changes = [pick.randrange(5) for _ in costs]

    def total(path):
        moves = zip(pairwise(path), changes[1:], strict=True)
        staying = sum(row[state] for row, state in zip(costs, path, strict=True))
        return staying + sum(cost for (old, new), cost in moves if old != new)

    best = min(map(total, product(range(3), repeat=len(costs))))
    assert total(cheapest_path(costs, changes)) == best
