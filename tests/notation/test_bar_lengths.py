"""How long each bar lasts, in the MIDI of a score and of its parts."""

import re

import pytest
from music21 import converter

from ooloi_music21 import OoloiWarning, load, parts, to_midi
from ooloi_music21.adapters.musicxml.read_write import read_document
from tests.playback.support import attributes, listen, score, score_text, time, timed
from tests.support import CORPUS, outside_scores

COMMON = time(4, 4)
FOUR_BARS = attributes("<measure-style><multiple-rest>4</multiple-rest></measure-style>")


def starts(music):
    """Return when the notes of each part start, in quarter notes."""
    files = to_midi(music, split=True, repeats=False).values()
    return [sorted({now for now, _, each in timed(f, "note_on") if each.velocity}) for f in files]


def starts_in_parts(music):
    return [own for each in parts(music).values() for own in starts(each)]


BARS = {
    "an empty bar lasts its metre": ([f"{COMMON} C4:4 | | D4"], [[0, 8]]),
    "so do the empty bars of a long rest": (
        [f"{COMMON} C4:4 | {FOUR_BARS} r:4 | | | | D4"], [[0, 20]],
    ),
    "a short measure waits for the others": (
        [f"{COMMON} C4:4 | D4:4", f"{COMMON} E4:2 | F4:4"], [[0, 4], [0, 4]],
    ),
    "a long measure holds the others up": (
        [f"{COMMON} C4:6 | D4:4", f"{COMMON} E4:4 | F4:4"], [[0, 6], [0, 6]],
    ),
    "a bar's rest does not lengthen a pickup": (
        [f"{COMMON} C4 | D4:4", f"{COMMON} r:4 | F4:4"], [[0, 1], [1]],
    ),
}  # fmt: skip


@pytest.mark.parametrize("name", BARS)
def test_notes_start_on_their_beats(name):
    music, beats = BARS[name]
    assert starts(score(*music)) == starts_in_parts(score(*music)) == beats


def test_a_part_that_lacks_a_measure_rests_there():
    text = score_text(f"{COMMON} C4:4 | D4:4 | E4:4", f"{COMMON} E4:4 | | G4:4")
    music = read_document(text.replace('<measure number="2"></measure>', "").encode(), "t.xml")
    with pytest.warns(OoloiWarning, match="measure 2: missing from this part"):
        assert starts(music) == starts_in_parts(music) == [[0, 4, 8], [0, 8]]


def test_bars_that_do_not_control_the_others_run_on():
    text = score_text(f"{COMMON} C5:4 | C5:4 | C5:4", f"{time(3, 4)} E4:3 | E4:3 | E4:3 | E4:3")
    first, second = re.split('(?=<part id="P1")', text)
    text = first + second.replace("<measure ", '<measure non-controlling="yes" ')
    heard = listen(to_midi(read_document(text.encode(), "t.xml")))
    assert [each.start for each in heard] == [0, 0, 3, 4, 6, 8, 9]


@pytest.mark.parametrize(
    "path",
    [
        *(pytest.param(path, id=path.stem) for path in sorted(CORPUS.glob("*.musicxml"))),
        *outside_scores("suite", "songs", "quartets", "orchestra"),
    ],
)
def test_each_parts_notes_start_where_they_do_in_the_score(path):
    music = load(path)
    assert starts_in_parts(music) == starts(music)


def test_a_streams_part_rests_through_a_missing_change_of_metre():
    text = score_text(f"{COMMON} C4:4 | {time(3, 4)} D4:3 | E4:3", f"{COMMON} E5:4 | | G5:3")
    music = converter.parse(text.replace('<measure number="2"></measure>', ""), format="musicxml")
    assert [each.start for each in listen(to_midi(music)) if each.key > 70] == [0, 7]
