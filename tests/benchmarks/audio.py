"""Audio beside FluidSynth alone on the same MIDI: python audio.py SCORE... [FONT.sf2]"""

import sys
import tempfile
from pathlib import Path

ALONE = "import os, sys; os.execvp('fluidsynth', ['fluidsynth', '-niq', '-F', *sys.argv[1:]])"


def main(arguments, rounds=3):
    from processes import medians, run

    from ooloi_music21.adapters.audio.installed import find_soundfont

    fonts = [each for each in arguments if each.endswith((".sf2", ".sf3"))]
    font = find_soundfont(fonts[0] if fonts else None)
    with tempfile.TemporaryDirectory() as folder:
        midi, audio = Path(folder, "in.mid"), Path(folder, "out.wav")
        for score in (each for each in arguments if each not in fonts):
            ours = ("-m", "ooloi_music21", "midi", score)
            run(*ours, "-o", midi)
            jobs = {"ours": (*ours, "--soundfont", font, "-o", audio)}
            results = medians(jobs | {"alone": ("-c", ALONE, audio, font, midi)}, rounds)
            (seconds, memory), (floor, floor_memory) = results["ours"], results["alone"]
            print(
                f"{Path(score).name}, {Path(font).name}: {seconds:.1f} s, {memory / 1024:.0f} MB;"
                f" {seconds / floor:.2f} times FluidSynth's time, in {floor_memory / 1024:.0f} MB"
            )


if __name__ == "__main__":
    main(sys.argv[1:])
