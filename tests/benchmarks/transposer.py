"""Compare a cached transposer call with a dict look-up and with music21."""

import random
import timeit

from ooloi_music21 import make_transposer


def main():
    from music21 import interval, pitch

    pick = random.Random(0).choice
    names = [pick("CDEFGAB") + pick(["b", "", "#"]) + pick("23456") for _ in range(2000)]
    transposer = make_transposer(interval="M2+")
    table = {name: transposer(name) for name in names}
    theirs = [pitch.Pitch(name[0] + name[1:].replace("b", "-")) for name in names[:200]]
    second = interval.Interval("M2")

    def look_up(table=table):
        for name in names:
            table[name]

    def call(transposer=transposer):
        for name in names:
            transposer(name)

    def with_music21():
        for each in theirs:
            each.transpose(second)

    jobs = [(look_up, 20, len(names)), (call, 20, len(names)), (with_music21, 1, len(theirs))]
    rounds = [
        [timeit.timeit(job, number=n) / n / count for job, n, count in jobs] for _ in range(25)
    ]
    bare, ours, music21 = map(min, zip(*rounds, strict=True))
    print(f"warm call: {ours / bare:.2f} x a dict look-up of {bare * 1e9:.0f} ns (at most 4)")
    print(f"music21 Pitch.transpose: {music21 / bare:,.0f} x")


if __name__ == "__main__":
    main()
