"""``notate`` beside MuseScore 3, how it grows with the music, and how well it spells.

The orchestral movement and the spelling need the scores under OOLOI_TEST_DATA.
"""

import os
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
import warnings
from collections import defaultdict
from importlib.util import find_spec
from itertools import accumulate
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[2]))  # for the tests' checker and MIDI builders

SCORES = Path(os.environ.get("OOLOI_TEST_DATA", ""), "scores")
FIFTH = SCORES / "orchestra" / "Beethoven_Op.67_1.mxl"


def piano(times, by_hand):
    """The Maple Leaf Rag several times over on one track, perhaps unevenly and with pedal."""
    from ooloi_music21 import load, to_midi
    from tests.midi.support import control, metre, midi, note, timed

    rag = to_midi(
        load(Path(find_spec("music21").origin).parent / "corpus/joplin/maple_leaf_rag.mxl")
    )
    struck, notes = {}, []
    for tick, message in timed(rag, "note_on", "note_off"):
        if message.type == "note_on" and message.velocity:
            struck[message.note] = tick / rag.ticks_per_beat, message.velocity
        elif message.note in struck:
            start, velocity = struck.pop(message.note)
            notes.append((message.note, start, tick / rag.ticks_per_beat - start, velocity))
    length = 2 * round(max(start for _, start, _, _ in notes) / 2 + 1)
    pick, events = random.Random(0), metre(2, 4)
    for offset in range(0, times * length, length):
        for key, start, held, velocity in notes:
            if by_hand:
                start, held = max(start + pick.gauss(0, 0.02), 0), held * pick.uniform(0.7, 1.05)
                velocity += pick.randint(-10, 10)
            events += note(key, offset + start, held, velocity=velocity)
    for beat in range(0, times * length * by_hand, 2):
        events += control(64, 127, beat + 0.2) + control(64, 0, beat + 2.02)
    return midi(events)


def held_notes(bars):
    from tests.midi.support import midi, note

    return midi(*(note(key, 0, 4 * bars) for key in range(60, 80)))


def write_inputs(folder):
    from ooloi_music21 import load, save, to_midi

    save(piano(2, by_hand=False), folder / "piano, sequenced.mid")
    save(piano(2, by_hand=True), folder / "piano, uneven.mid")
    save(held_notes(990), folder / "20 long notes.mid")
    if FIFTH.exists():
        save(to_midi(load(FIFTH), repeats=False), folder / "orchestra.mid")


def run(*arguments):
    """Return a process's wall time, CPU time and peak memory."""
    start, quiet = time.perf_counter(), {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    process = subprocess.Popen(
        arguments, env={"QT_QPA_PLATFORM": "offscreen", **os.environ}, **quiet
    )
    _, process.returncode, usage = os.wait4(process.pid, 0)
    if process.returncode:
        raise SystemExit(f"This failed: {arguments}")
    return time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss


def beside_musescore(musescore, folder, rounds=5):
    # In a process of its own: a child's peak memory starts from its parent's.
    run(sys.executable, __file__, folder)
    commands = (sys.executable, "-m", "ooloi_music21", "notate"), (musescore,)
    print("notate beside MuseScore 3, whole process (at most 3 x time and 1.5 x memory)")
    for path in sorted(folder.glob("*.mid")):
        output = folder / "out.musicxml"
        runs = [[run(*each, path, "-o", output) for each in commands] for _ in range(rounds)]
        ours, theirs = (
            [statistics.median(values) for values in zip(*each, strict=True)]
            for each in zip(*runs, strict=True)
        )
        wall, cpu, memory = (a / b for a, b in zip(ours, theirs, strict=True))
        print(
            f"  {path.stem:18}{wall:5.2f} x time {cpu:5.2f} x CPU {memory:5.2f} x memory  "
            f"(MuseScore: {theirs[0]:.2f} s, {theirs[2] / 1024:.0f} MB)"
        )


def growth():
    from ooloi_music21 import notate
    from ooloi_music21.api.gc_pause import gc_paused

    def seconds(file):
        with gc_paused():  # as in the command
            start = time.process_time()
            notate(file)
            return time.process_time() - start

    pairs = {"notes": (piano(1, True), piano(10, True)), "bars": (held_notes(99), held_notes(990))}
    for name, pair in pairs.items():
        short, long = (min(seconds(file) for _ in range(3)) for file in pair)
        print(f"ten times the {name}: {long / short:.1f} x time (at most 12)")


def letters(document):
    """Return the letters of the notes that are struck, by their time and MIDI key."""
    from tests.checkers import judge

    notes, _, lengths = judge.read(document.root)
    barlines, found = [0, *accumulate(lengths.values())], defaultdict(set)
    for each in notes:
        if each.sounding is not None and each.element.find("tie[@type='stop']") is None:
            found[barlines[each.measure] + each.onset, each.sounding].add(each.letter % 7)
    return found


def spelling(paths):
    """Export each score, notate it again, and compare the notes that both have."""
    from mido import MetaMessage

    from ooloi_music21 import load, notate, to_concert, to_midi

    right = {"with": [], "without": []}
    for path in paths:
        score = to_concert(load(path))
        wanted, file = letters(score), to_midi(score, repeats=False)
        for results in right.values():
            found = letters(notate(file))
            results += (found[at] <= wanted[at] for at in found.keys() & wanted.keys())
            for track in file.tracks:
                track[:] = [
                    MetaMessage("text", time=each.time) if each.type == "key_signature" else each
                    for each in track
                ]
    for name, results in right.items():
        share = statistics.mean(results)
        print(
            f"spelt as in the score, {name} key signatures: {share:.2%} of {len(results):,} notes"
        )


def main():
    if musescore := shutil.which("musescore3"):
        with tempfile.TemporaryDirectory() as folder:
            beside_musescore(musescore, Path(folder))
    else:
        print("Install MuseScore 3 to compare notate with it.")
    growth()
    if FIFTH.exists():
        paths = [
            p for name in ("songs", "quartets", "orchestra") for p in (SCORES / name).iterdir()
        ]
        spelling([path for path in paths if "Op.125" not in path.name])  # all but the long Ninth


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    write_inputs(Path(sys.argv[1])) if sys.argv[1:] else main()
