"""Reading, transposing and notating a MIDI file, beside mido and music21."""

import io
import sys
import time
import warnings
from pathlib import Path

import mido

from ooloi_music21 import load, make_transposer, notate, transpose
from ooloi_music21.adapters.mido_objects import midi_bytes


def best(*jobs, rounds):
    def seconds(job):
        start = time.process_time()
        job()
        return time.process_time() - start

    return map(min, zip(*([seconds(job) for job in jobs] for _ in range(rounds)), strict=True))


def main():
    import music21
    from music21.musicxml.m21ToXml import GeneralObjectExporter

    warnings.simplefilter("ignore")
    path = sys.argv[1] if sys.argv[1:] else Path(music21.__file__).parent / "omr/k525MIDIMvt1.mid"
    up = make_transposer(interval="M2+")
    ours, theirs = best(
        lambda: midi_bytes(transpose(load(path), up)),
        lambda: mido.MidiFile(path).save(file=io.BytesIO()),
        rounds=5,
    )
    print(f"load, transpose and save: {ours / theirs:.2f} x mido's load and save ({theirs:.3f} s)")
    ours, theirs = best(
        lambda: notate(load(path)),
        lambda: GeneralObjectExporter().parse(music21.converter.parse(path, forceSource=True)),
        rounds=1,
    )
    print(f"notate: {ours / theirs:.2f} x music21's MIDI to MusicXML ({theirs:.1f} s)")


if __name__ == "__main__":
    main()
