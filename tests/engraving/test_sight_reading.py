"""Printed pages, read by the sight-reader, which uses none of our code."""

import warnings

import pytest
from lxml import etree

from ooloi_music21 import load, parts, to_concert, to_written, transpose
from ooloi_music21.engraving import Printing, engrave_all
from ooloi_music21.engraving.processes import Workers
from tests.checkers import sightread
from tests.engraving.random_scores import random_score
from tests.support import CORPUS, outside_scores

pytest.importorskip("verovio")

JOBS = (
    lambda music: [transpose(music, interval="m3+")],
    lambda music: [to_concert(music)],
    lambda music: [to_written(music)],
    lambda music: list(parts(music).values()),
)
# The bars where the page is right, although the sight-reader finds a wrong note.
READER_ERRS = {
    "03ab-Rhythm-Durations": ["1", "3", "6"],  # it does not know the square heads of long notes
    "22b-Staff-Notestyles": ["1", "1", "1", "2"],  # the file asks for slashes in place of the notes
    "32a-Notations": ["2"],  # it takes a sign above a note for the note's own
}
# What the proofreader has to report.
NOT_DRAWN = {
    "01g-Pitches-AllArrowAccidentals": "measure 5: a note",  # moved past the triple flat
    "14a-StaffDetails-LineChanges": "change of staff lines",
    "22a-Noteheads": '"cluster"',
    "22b-Staff-Notestyles": "change of staff lines",
    "32ae-Notations6": "hole",
}
MOST_NOTES = 40_000


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    """Print documents. Return the faults in each, the number of notes read, and any misprints."""
    page = tmp_path_factory.mktemp("pages") / "page.svg"

    def print_and_read(documents):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            pages = engrave_all(documents, ".svg", Printing(workers=workers))
        readings = []
        for document, svg in zip(documents, pages, strict=True):
            page.write_bytes(svg)
            readings.append(sightread.misread(document.root, page))
        faults, counts = zip(*readings, strict=True)
        said = [str(each.message) for each in caught]
        return faults, sum(counts), [each for each in said if "to turn the page" not in each]

    with Workers() as workers:
        yield print_and_read


def results(path):
    """Return what the four jobs make of a score, leaving out any with the same music as another.

    To save time, the jobs share out the parts of a very long score between them.
    """
    found = {}
    for turn, job in enumerate(JOBS):
        music = load(path)
        if music.root.xpath("count(part/measure/note)") > MOST_NOTES:
            for number, part in enumerate(music.root.findall("part")):
                if number % len(JOBS) != turn:
                    music.root.remove(part)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # such as notes out of range
            for result in job(music):
                found[b"".join(map(etree.tostring, result.root.iter("part")))] = result
    return list(found.values())


@pytest.mark.parametrize(
    "path",
    [
        *(pytest.param(path, id=path.stem) for path in sorted(CORPUS.glob("*.musicxml"))),
        *outside_scores("suite", "songs", "quartets", "orchestra"),
    ],
)
def test_every_note_reads_right_after_every_job(path, read):
    documents = results(path)
    faults, count, said = read(documents)
    for found in faults:
        assert [each.split()[3] for each in found] == READER_ERRS.get(path.stem, []), found
    assert count or not documents[0].root.xpath("//pitch[not(//clef/sign = 'TAB')]")
    if path.stem in NOT_DRAWN:
        assert said and all(NOT_DRAWN[path.stem] in each for each in said)
    else:
        assert said == []


@pytest.mark.parametrize("seed", range(12))
def test_random_changes_of_key_clef_and_octave_read_right(seed, read):
    faults, count, said = read([random_score(seed, bars=100 if seed == 0 else 16)])
    # The reader wants an 8vb line to end past a note. Here a third voice's note is over the hook.
    reader_errs = ["part P3 measure 12 staff 2: F5 with alter 0"] * (seed == 1)
    assert (faults, said) == ((reader_errs,), []) and count > 150
