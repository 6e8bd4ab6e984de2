"""Time arranging parts for a band beside plain parts: python bands.py QUARTET...

Each ratio is of CPU time: for the whole command, and then for the job alone in one process.
"""

import os
import subprocess
import sys
import tempfile
import time
import warnings

from ooloi_music21 import load
from ooloi_music21.api.gc_pause import gc_paused
from ooloi_music21.api.jobs import make_job, run_job

JOBS = (
    {},
    {"octave": "fit"},
    {"instrument": ["1=soprano-sax-bb", "2=alto-sax-eb", "3=tenor-sax-bb", "4=baritone-sax-eb"]},
    {"players": "saxophone quartet"},
    {"players": "flute, 2 clarinets, alto sax, trumpet, trombone, tuba"},
)


def command_time(path, options):
    values = {name: [own] if isinstance(own, str) else own for name, own in options.items()}
    flags, before = [f"--{name}={each}" for name in values for each in values[name]], os.times()
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "ooloi_music21", "parts", path, *flags, "-o", folder]
        subprocess.run(command, check=True, capture_output=True)
    return sum(os.times()[2:4]) - sum(before[2:4])


def job_time(path, options):
    start = time.process_time()
    with gc_paused():
        for output in run_job(make_job("parts", options), load(path), path):
            output.content()
    return time.process_time() - start


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for path in sys.argv[1:]:
        for timer in (command_time, job_time):
            plain, *others = (min(timer(path, own) for _ in range(3)) for own in JOBS)
            for options, taken in zip(JOBS[1:], others, strict=True):
                print(f"{path}, {timer.__name__}, {options}: {taken / plain:.1f} x {plain:.2f} s")
