"""Compare SymbolicPower with fractions.Fraction. Run: python tests/benchmarks/exact.py"""

import random
import time
import timeit
import tracemalloc
from fractions import Fraction

from ooloi_music21.exact import SymbolicPower

ROUNDS = 40
CHAIN = 1_000_000


def operands(kind, seed, count=2000):
    """Return varied musical values, so that the result does not depend on one pair."""
    pick = random.Random(seed).randint

    def ratio():
        return Fraction(pick(1, 1000), pick(1, 1000))

    def step(prime, divisions):
        return SymbolicPower.from_power(prime, Fraction(pick(1, divisions - 1), divisions))

    make = {
        "Fraction": ratio,
        "rational": lambda: SymbolicPower(ratio()),
        "53-edo step": lambda: step(2, 53),
        "ratio and one root": lambda: ratio() * step(2, 53),
        "ratio and two roots": lambda: ratio() * step(2, 53) * step(3, 13),
    }[kind]
    return [make() for _ in range(count)]


def multiplier(kind):
    pairs = list(zip(operands(kind, 1), operands(kind, 2), strict=True))

    def run():
        for left, right in pairs:
            left * right

    return run


def side_by_side(jobs):
    """Return each job's best time. They take turns, so that a busy machine slows all alike."""
    best = dict.fromkeys(jobs, float("inf"))
    for _ in range(ROUNDS):
        for name, job in jobs.items():
            best[name] = min(best[name], timeit.timeit(job, number=1))
    return best


def walk(value, step, steps):
    for _ in range(steps):
        value *= step
        if value >= 2:
            value /= 2
    return value


def chain(divisions=53):
    """Return the cost of a step after a million, over its cost at the start, and the time taken."""
    start, step = SymbolicPower(1), SymbolicPower.from_power(2, Fraction(1, divisions))
    began = time.perf_counter()
    end = walk(start, step, CHAIN)
    seconds = time.perf_counter() - began
    assert end == step ** (CHAIN % divisions)
    lap = 20 * divisions
    times = side_by_side({0: lambda: walk(start, step, lap), 1: lambda: walk(end, step, lap)})
    return times[1] / times[0], seconds


def bytes_per_value(kind):
    """Return the memory that each product holds on to, without its place in the list."""
    pairs = list(zip(operands(kind, 1, 10_000), operands(kind, 2, 10_000), strict=True))
    products = [None] * len(pairs)
    # Python keeps freed tuples for reuse, and tracemalloc would not see those being taken.
    spent = [(n,) for n in range(3000)] + [(n, n) for n in range(3000)]
    spent += [(n, n, n) for n in range(3000)]
    tracemalloc.start()
    for index, (left, right) in enumerate(pairs):
        products[index] = left * right
    size = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    return size / len(products)


def main():
    kinds = ["Fraction", "rational", "53-edo step", "ratio and one root", "ratio and two roots"]
    times = side_by_side({kind: multiplier(kind) for kind in kinds})
    print(f"{'Multiplication':<22}{'x Fraction (at most 2)':>24}{'bytes per value':>18}")
    for kind in kinds:
        print(f"{kind:<22}{times[kind] / times['Fraction']:>24.2f}{bytes_per_value(kind):>18.0f}")
    growth, seconds = chain()
    print(
        f"After {CHAIN:,} steps of 53-edo within the octave ({seconds:.1f} s, ending exactly), "
        f"a step costs {growth:.2f} times what it did at the start."
    )


if __name__ == "__main__":
    main()
