"""Time extracting a score's parts beside reading and writing it: python parts.py SCORE..."""

import sys
import time
import warnings

from ooloi_music21 import load
from ooloi_music21.adapters.musicxml.read_write import document_bytes
from ooloi_music21.api.parts import parts_in_place


def best_of_three(job, path):
    times = []
    for _ in range(3):
        start = time.perf_counter()
        job(path)
        times.append(time.perf_counter() - start)
    return min(times)


def copying(path):
    return document_bytes(load(path))


def extracting(path):
    return [document_bytes(part) for part in parts_in_place(load(path), None, None).values()]


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for path in sys.argv[1:]:
        floor, ours = best_of_three(copying, path), best_of_three(extracting, path)
        print(f"{path}: {ours:.2f} s, {ours / floor:.1f} times reading and writing it")
