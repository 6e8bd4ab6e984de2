"""Printing beside MuseScore 3, against the number of pages, and with and without page turns.

python printing.py SCORE [turns]

Later movements of WORK_1.mxl, in ../symphony, are joined to it as booklets.
"""

import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

OURS = ("-m", "ooloi_music21")
UNPLANNED = """
from ooloi_music21 import cli
from ooloi_music21.engraving import printouts
printouts.is_part = lambda document: False
cli.run()
"""


def musescore(sources, folder):
    """Return the seconds that MuseScore takes to make a PDF of each file, in one job."""
    job = [{"in": str(each), "out": str(folder / f"{each.stem}.pdf")} for each in sources]
    (folder / "job.json").write_text(json.dumps(job))
    settings = os.environ | {"QT_QPA_PLATFORM": "offscreen"}
    start = time.perf_counter()
    command = ["musescore3", "-j", folder / "job.json"]
    subprocess.run(command, env=settings, capture_output=True, check=True)
    return time.perf_counter() - start


def turns(score, rounds=5):
    """Print the parts with and without planning their turns, and read the turns from the pages."""
    from lxml import etree
    from processes import medians, report, run

    sys.path.append(str(Path(__file__).resolve().parents[2]))
    from tests.engraving.printed_turns import is_wind, printed_turns

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        run(*OURS, "parts", score, "-o", folder / "parts")
        jobs = {
            job: (*command, "parts", score, "--format", "pdf", "-o", folder / job)
            for job, command in {"unplanned": ("-c", UNPLANNED), "planned": OURS}.items()
        }
        pair = medians(jobs, rounds)
        report("page turns", pair["planned"], pair["unplanned"])
        for job in jobs:
            pages, good = 0, []
            for source in (folder / "parts").iterdir():
                pdf = (folder / job / f"{source.stem}.pdf").read_bytes()
                own, count = printed_turns(etree.parse(source).getroot(), pdf)
                pages += count
                good += [each.good for each in own if is_wind(source.stem)]
            print(f"  {job:20}{pages} pages, {sum(good)} of {len(good)} wind turns after a rest")


def main(score, rounds=5):
    import processes
    from processes import medians, report, run

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        run(*OURS, "parts", score, "-o", folder / "parts")
        whole = (*OURS, "written", score, "-o", folder / "score.pdf")
        jobs = {
            "parts": (*OURS, "parts", score, "--format", "pdf", "-o", folder / "pdf"),
            "full score": whole,
        }
        sources = {"parts": sorted((folder / "parts").iterdir()), "full score": [score]}
        work = score.stem.rpartition("_")[0]
        if later := sorted(score.parent.parent.glob(f"symphony/{work}_*.mxl")):
            for job, cues in {"booklets": (), "booklets with cues": ("--cues",)}.items():
                joined = (*OURS, "parts", score, *later, "--join", *cues)
                run(*joined, "-o", folder / job)
                jobs[job] = (*joined, "--format", "pdf", "-o", folder / "joined")
                sources[job] = sorted((folder / job).iterdir())
            # MuseScore's own job: the booklets are there, and only have to be printed.
            jobs["only printing them"] = (*OURS, "written", folder / job, *jobs[job][-4:])
            sources["only printing them"] = sources[job]
        for job in jobs if shutil.which("musescore3") else ():
            pairs = [(run(*jobs[job])[0], musescore(sources[job], folder)) for _ in range(rounds)]
            ours, theirs = map(statistics.median, zip(*pairs, strict=True))
            print(f"  {job:20}{ours / theirs:6.2f} x MuseScore 3's {theirs:.1f} s", flush=True)
        run(processes.__file__, "lengthen", score, folder / "long.mxl")
        long = (*OURS, "written", folder / "long.mxl", "-o", folder / "long.pdf")
        pair = medians({"short": whole, "long": long}, 1)
        report("ten times the pages", pair["long"], pair["short"])
    turns(score, rounds)


if __name__ == "__main__":
    (turns if sys.argv[2:] == ["turns"] else main)(Path(sys.argv[1]).resolve())
