"""The start-up time that recognising a score's parts adds, compared with importing pluggy.

Run: python tests/benchmarks/instruments.py
"""

import os
import statistics
import subprocess
import sys
import tempfile

COLD_START = """
from time import process_time
import ooloi_music21
start = process_time()
import pluggy
middle = process_time()
from ooloi_music21.registry.instruments import recognise
for name in (
    "Piccolo|Flute 1|Flute 2|Oboe 1|Oboe 2|Bb Clarinet 1|Bb Clarinet 2|Bassoon 1|Bassoon 2|"
    "Eb Horn 1|Eb Horn 2|C Trumpet 1|C Trumpet 2|Alto Trombone|C, G Timpani|Violin 1|Violin 2|"
    "Viola|Violoncello|Contrabass"
).split("|"):
    assert recognise(name)
print(middle - start, process_time() - middle)
"""


def main():
    with tempfile.TemporaryDirectory() as cache:
        # An installed package has its bytecode, so the first run, which writes it, is dropped.
        environment = {**os.environ, "PYTHONPYCACHEPREFIX": cache, "PYTHONDONTWRITEBYTECODE": ""}
        runs = [
            subprocess.check_output([sys.executable, "-c", COLD_START], env=environment).split()
            for _ in range(32)
        ][1:]
    pluggy, ours = ([1000 * float(run[column]) for run in runs] for column in (0, 1))
    ratio = statistics.median(b / a for a, b in zip(pluggy, ours, strict=True))
    for label, times in (("import pluggy", pluggy), ("plugins, table and 20 names", ours)):
        print(f"{label:28} median {statistics.median(times):5.1f} ms, best {min(times):5.1f} ms")
    print(f"ratio {ratio:.2f}")


if __name__ == "__main__":
    main()
