"""Transposing a stream, beside Stream.transpose."""

import gc
import time
import warnings

from ooloi_music21 import make_transposer, transpose


def seconds(job):
    gc.collect()
    start = time.perf_counter()
    job()
    return time.perf_counter() - start


def main():
    from music21 import corpus

    warnings.simplefilter("ignore")
    for work in ("bach/bwv66.6", "mozart/k155/movement1", "beethoven/opus18no1/movement1.mxl"):
        score = corpus.parse(work)
        jobs = (
            lambda score=score: transpose(score, make_transposer(interval="M2+")),
            lambda score=score: score.transpose("M2"),
        )
        ours, theirs = map(
            min, zip(*([seconds(job) for job in jobs] for _ in range(9)), strict=True)
        )
        print(
            f"{work}: {ours / theirs:.2f} x Stream.transpose, which takes {theirs:.3f} s (under 1)"
        )


if __name__ == "__main__":
    main()
