"""Every score in corpus/, through every job, judged by checkers that use none of our code."""

import pytest

from ooloi_music21 import load, parts, save, to_concert, to_midi, to_written, transpose
from tests.checkers import judge, sightread
from tests.support import CORPUS

MOVES = {"m2+": (1, 1), "M2+": (1, 2), "m3-": (-2, -3), "A4+": (3, 6), "P8-": (-7, -12)}


@pytest.fixture(params=sorted(CORPUS.glob("*.musicxml")), ids=lambda path: path.stem)
def path(request):
    return request.param


@pytest.fixture
def saved(tmp_path):
    """Save music, and return the file as the judge reads it."""

    def save_and_load(music):
        save(music, tmp_path / "result.musicxml")
        return judge.load(tmp_path / "result.musicxml")

    return save_and_load


def notes(root):
    """Return each note's time, spelling and sound."""
    return [(n.measure, n.onset, n.letter, n.alter, n.sounding) for n in judge.read(root)[0]]


def reads_right(root):
    return judge.is_valid(root) and not any(note.misread for note in judge.read(root)[0])


def test_the_score_itself_reads_right(path):
    assert reads_right(judge.load(path))


@pytest.mark.parametrize("keys", ["playable", "simplest", "exact", "keep"])
@pytest.mark.parametrize("interval", MOVES)
def test_transpose(path, saved, interval, keys):
    moved = saved(transpose(load(path), interval=interval, keys=keys))
    assert judge.compare(judge.load(path), moved, *MOVES[interval]) == {}


def test_concert_and_back(path, saved):
    written = to_written(load(path))
    concert = to_concert(written)
    for result in (written, concert, to_written(concert), to_concert(load(path))):
        assert judge.compare(judge.load(path), saved(result)) == {}
    assert not saved(concert).xpath("//transpose[chromatic != 0]")
    assert notes(saved(to_written(concert))) == notes(saved(written))


@pytest.mark.parametrize(("instrument", "semitones"), [("clarinet-a", 3), ("alto-sax-eb", 9)])
def test_written_for_another_instrument(path, saved, instrument, semitones):
    written = saved(to_written(load(path), instrument={"P1": instrument}))
    assert reads_right(written)
    assert [note[-1] for note in notes(written)] == [note[-1] for note in notes(judge.load(path))]
    assert written.findtext("part[@id='P1']//transpose/chromatic") == str(-semitones)


def test_the_parts_hold_every_written_note(path, saved):
    singles = [saved(part) for part in parts(load(path)).values()]
    assert all(reads_right(single) for single in singles)
    in_parts = [note for single in singles for note in notes(single)]
    assert in_parts == notes(saved(to_written(load(path))))


@pytest.mark.parametrize("mode", ["bend", "mpe", "mts"])
def test_midi(path, tmp_path, mode):
    save(to_midi(load(path), mode=mode, repeats=False), tmp_path / "result.mid")
    faults, judged = judge.compare_midi(judge.load(path), judge.play(tmp_path / "result.mid"))
    assert faults == {} and judged


def test_the_printed_page_reads_right(path, saved, tmp_path):
    music = transpose(to_concert(load(path)), interval="M2+")
    save(music, tmp_path / "page.svg")
    faults, read = sightread.misread(saved(music), tmp_path / "page.svg")
    assert faults == [] and read
