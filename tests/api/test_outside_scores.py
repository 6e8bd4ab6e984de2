"""Real scores and the format's test suite, judged without our code."""

import pytest

from ooloi_music21 import (
    OoloiError,
    load,
    make_transposer,
    pitches,
    save,
    to_concert,
    to_written,
    transpose,
)
from tests.scores import fifths
from tests.support import MALFORMED, outside_scores

MOVES = {"M2+": (1, 2), "m3-": (-2, -3), "A4+": (3, 6), "P8-": (-7, -12)}


@pytest.fixture
def faults(judge, tmp_path):
    def compare(path, result, *move):
        save(result, tmp_path / "result.musicxml")
        return judge.compare(judge.load(path), judge.load(tmp_path / "result.musicxml"), *move)

    return compare


@pytest.mark.parametrize("interval", ["M2+", "m3-"])
@pytest.mark.parametrize("path", outside_scores("orchestra", "songs"))
def test_real_scores_transpose(faults, path, interval):
    assert faults(path, transpose(load(path), interval=interval), *MOVES[interval]) == {}


@pytest.mark.parametrize("path", outside_scores("quartets"))
def test_quartets_transpose(faults, path):
    assert faults(path, transpose(load(path), interval="m3-"), *MOVES["m3-"]) == {}


@pytest.mark.parametrize("path", outside_scores("orchestra", "songs", "suite"))
def test_concert_and_back(faults, path):
    music = load(path)
    concert = to_concert(music)
    back = to_written(concert)
    assert faults(path, concert) == {}
    assert faults(path, back) == {}
    assert pitches(back) == pitches(music)


@pytest.mark.parametrize("interval", MOVES)
@pytest.mark.parametrize("path", outside_scores("suite"))
def test_the_suite_transposes_and_comes_back(faults, path, interval):
    music, there = load(path), make_transposer(interval=interval)
    moved = transpose(music, there)
    steps, semitones = MOVES[interval]
    assert faults(path, moved, steps, semitones) == {}
    sharps = 7 * semitones - 12 * steps
    if all(max(abs(key), abs(key + sharps)) <= 7 for key in fifths(music)):  # none is respelt
        assert pitches(transpose(moved, there.inverse())) == pitches(music)
    exact = transpose(transpose(music, there, keys="exact"), there.inverse(), keys="exact")
    assert pitches(exact) == pitches(music)


@pytest.mark.parametrize("keys", ["simplest", "keep"])
@pytest.mark.parametrize("path", outside_scores("songs", "suite"))
def test_the_other_key_policies_read_right(faults, path, keys):
    assert faults(path, transpose(load(path), interval="m2+", keys=keys), 1, 1) == {}


def test_the_malformed_file_is_refused(outside):
    with pytest.raises(OoloiError, match=f"{MALFORMED}, line \\d+: .*not well-formed"):
        load(outside / "scores" / "suite" / MALFORMED)
