import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import CORPUS


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["-o", "a.pdf", "--paper", "a9"], "a4, letter, a3, b4, tabloid"),
        (["-o", "a.svg", "--staff-size", "large"], "from 2 to 20"),
        (["-o", "a.mxl", "--paper", "a4"], "only to printed pages"),
        (["--staff-size", "7"], "only to printed pages"),
    ],
)
def test_a_bad_page_option_is_wrong_usage(run, arguments, message):
    assert message in run("written", "song.musicxml", *arguments, status=2).stderr


@pytest.mark.parametrize(
    "arguments",
    [
        ["transpose", "song.musicxml", "--interval=M2"],
        ["concert", "song.musicxml", "quarters.musicxml"],
        ["written", "song.musicxml", "quarters.musicxml", "--jobs=2"],
        ["parts", "quintet.musicxml"],
        ["notate", "song.mid"],
    ],
)
def test_every_command_that_prints_takes_the_paper(run, arguments):
    pytest.importorskip("verovio")
    run("midi", "song.musicxml")
    done = run(*arguments, "--format=pdf", "--paper=9x12in", "--staff-size=6")
    sizes = {b"[0 0 648.00 864.00]" in Path(name).read_bytes() for name in done.stdout.splitlines()}
    assert sizes == {True} and "printing" not in done.stderr


def test_a_terminal_shows_the_progress(tmp_path):
    pytest.importorskip("verovio")
    ours, theirs = pytest.importorskip("pty").openpty()
    command = ["parts", CORPUS / "wind-quintet.musicxml", "--format=svg", "-o", tmp_path]
    subprocess.run([sys.executable, "-m", "ooloi_music21", *command], stderr=theirs, check=True)
    shown = os.read(ours, 10_000)
    os.close(ours), os.close(theirs)
    assert b"printing 20%" in shown and b"printing 100%" in shown
