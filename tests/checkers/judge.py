"""Judge a converted score or an exported MIDI file from the files alone.

    python -m tests.checkers.judge moved BEFORE AFTER STEPS SEMITONES  # up a tone is 1 2
    python -m tests.checkers.judge same-sound BEFORE AFTER             # concert and written
    python -m tests.checkers.judge midi SCORE MIDI                     # made with --no-repeats
    python -m tests.checkers.judge notes MIDI                          # what a synthesiser plays

The exit status is 1 if there are faults.
"""

import sys

from .midi_faults import compare_midi
from .midi_player import play
from .score_faults import compare
from .score_reader import load, read
from .validity import NO_SCHEMA, is_valid, schema

__all__ = ["compare", "compare_midi", "is_valid", "load", "play", "read", "schema"]


def main(*arguments):
    match arguments:
        case "moved", before, after, steps, semitones:
            faults = compare(load(before), load(after), int(steps), int(semitones))
        case "same-sound", before, after:
            faults = compare(load(before), load(after))
        case "midi", score, midi:
            faults, _ = compare_midi(load(score), play(midi))
        case "notes", midi:
            print(*play(midi), sep="\n")
            return 0
        case _:
            return __doc__
    if arguments[0] != "midi" and schema() is None:
        print(NO_SCHEMA)
    for kind, found in faults.items():
        print(f"{kind}: {len(found)}", *found[:3], sep="\n  ")
    print(f"{sum(map(len, faults.values()))} faults")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
