"""A lead sheet's lines and tempo, read from the printed page."""

import shutil

import pytest

from ooloi_music21 import parts
from tests.engraving.test_pages import printed_words
from tests.extraction.support import barline, direction, note, score

pytest.importorskip("verovio")
pytestmark = pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs poppler-utils")

CHORD = "<harmony><root><root-step>G</root-step></root><kind>major</kind></harmony>"
BAR = CHORD + note(4, inside="<type>whole</type>")
UPBEAT = note(1, inside="<type>quarter</type>")
NEW_LINE = '<print new-system="yes"/>'
LETTER = direction("<rehearsal>B</rehearsal>")
FIRST = barline('<ending number="1" type="start"/>', "left") + BAR
FIRST += barline('<ending number="1" type="stop"/><repeat direction="backward"/>')
SECOND = barline('<ending number="2" type="start"/>', "left") + BAR
SECOND += barline('<ending number="2" type="discontinue"/>')


def above(text):
    words = f"<direction-type><words>{text}</words></direction-type>"
    return f'<direction placement="above">{words}</direction>'


def line_starts(music, folder):
    (page,) = printed_words(music, folder)
    return sorted(int(text) for text, left, *_ in page if text.isdigit() and left < 46)


@pytest.mark.parametrize(
    ("bars", "starts"),
    [
        pytest.param([BAR] * 12, [1, 5, 9], id="four bars"),
        pytest.param([*[BAR] * 6, NEW_LINE + BAR, *[BAR] * 4], [1, 7], id="its own lines"),
        pytest.param(
            [*[BAR] * 3, NEW_LINE + BAR, *[BAR] * 23],
            [1, 4, 8, 12, 16, 20, 24],
            id="a line that is too long",
        ),
        pytest.param([*[BAR] * 6, LETTER + BAR, *[BAR] * 7], [1, 5, 7, 11], id="a letter"),
        pytest.param([BAR, BAR, above("Chorus") + BAR, *[BAR] * 3], [1, 3], id="a named section"),
        pytest.param([UPBEAT, *[BAR] * 8], [1, 6], id="an upbeat"),
        pytest.param([BAR, LETTER + BAR, *[BAR] * 7], [1, 6], id="a whole bar that leads in"),
        pytest.param(
            [*[BAR] * 7, FIRST, SECOND, LETTER + BAR, *[BAR] * 3], [1, 5, 10], id="two endings"
        ),
    ],
)
@pytest.mark.parametrize("as_part", [False, True])
def test_the_lines(bars, starts, as_part, tmp_path):
    music = score(bars)
    assert line_starts(parts(music)["01-Flute"] if as_part else music, tmp_path) == starts


def test_a_few_chords_make_no_lead_sheet(tmp_path):
    bars = [BAR, *[BAR.removeprefix(CHORD)] * 39]
    assert len(line_starts(score(bars), tmp_path)) < 6


@pytest.mark.parametrize("tempo", ["Ballad", "Slow"])
@pytest.mark.parametrize("first", [BAR, UPBEAT])
def test_the_tempo_stands_above_the_chords(tempo, first, tmp_path):
    (page,) = printed_words(score([above(tempo) + first, *[BAR] * 3]), tmp_path)
    tops = {text: top for text, _, top, _ in page}
    assert tops[tempo] < tops["G"] - 8
