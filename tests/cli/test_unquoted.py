import os

import pytest

from ooloi_music21 import load, pitches


@pytest.mark.parametrize(
    ("line", "wanted"),
    [
        ("song.musicxml --to-key E flat", "G4"),
        ("--to-key E flat song.musicxml", "G4"),
        ("song.musicxml --TO-KEY=Mi bemolle maggiore", "G4"),
        ("song.musicxml --by fourth down", "E4"),
        ("song.musicxml --interval down 1 1/2 steps", "F#4"),
        ("song.musicxml --by -3 semitones", "F#4"),
        ("song.musicxml --interval -m3", "F#4"),
        ("song.musicxml --by up an octave --by down a tone", "G5"),
        ("song.musicxml --interval M2 --interval M2", "C#5"),
        ("song.musicxml --semitones 5 --semitones -3", "B4"),
    ],
)
def test_every_word_counts(run, line, wanted):
    run("transpose", *line.split(), "-o", "out.xml")
    assert pitches(load("out.xml"))[0] == wanted  # the song is in F, and starts on A4


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("transpose song.musicxml down a tone", 'Did you mean --by "down a tone"'),
        ("transpose song.musicxml to E flat", 'Did you mean --to-key "E flat"'),
        ("transpose song.musicxml --semitones 2 down", '--by "down 2 semitones"'),
        ("transpose --to-key E song.musicxml flat", "'flat' is not a file"),
        ("transpose song.musicxml --to-key E falt", "Did you mean 'E flat'"),
        ("transpose song.musicxml --to-key E --to-key F", "'E' and 'F'. Keep one"),
        ("transpose song.musicxml --to-key E minor", '--to-key "E minor" with the quotes'),
        ("written song.musicxml for viola", 'Did you mean --instrument "viola"'),
    ],
)
def test_stray_words_are_refused_before_anything_is_written(run, line, message):
    os.mkdir("minor")
    before = sorted(os.listdir())
    assert message in run(*line.split(), status=2).stderr
    assert sorted(os.listdir()) == before


def test_a_folder_after_an_option_is_still_an_input(run):
    os.renames("song.musicxml", "minor/song.musicxml")
    run("transpose", "--to-key", "G", "minor", "-o", "out")
    assert pitches(load("out/song.musicxml"))[0] == "B4"


def test_pitches_are_not_taken_for_words(run):
    lines = run("pitch", "--by", "down", "a", "tone", "C4", "E♭4").stdout.splitlines()
    assert [line.split()[0] for line in lines] == ["Bb3", "Db4"]
