import pytest

from ooloi_music21.extraction.title_block import Credit, heading_of, lay_out, paper_for


def test_credits_without_a_role_are_told_by_their_place():
    credits = [
        Credit("Score in C", align="left"),
        Credit("for winds", align="center", size=12),
        Credit("Suite", align="center", size=24),
        Credit("Anon.", align="right"),
        Credit("Public domain", align="center", low=True),
        Credit("1", low=True),
    ]
    assert heading_of(credits, {}) == {
        "title": ["Suite"],
        "subtitle": ["for winds"],
        "composer": ["Anon."],
        "rights": ["Public domain"],
    }


def test_what_is_printed_outranks_what_is_recorded():
    facts = {"title": ["Untitled"], "subtitle": ["Air"], "composer": ["Anon."]}
    assert heading_of([Credit("Suite: Air", "title")], facts) == {
        "title": ["Suite: Air"],
        "composer": ["Anon."],
    }


def test_lines_on_one_side_do_not_overlap():
    lines, depth = lay_out(
        {"title": ["a"], "lyricist": ["b"], "composer": ["c"], "arranger": ["d"]}
    )
    title, lyricist, composer, arranger = (line.top for line in lines)
    assert title < lyricist == composer < arranger < depth


@pytest.mark.parametrize(
    ("size", "width"), [(None, 210), ((297, 420), 210), ((432, 279), 215.9), ((216, 279), 215.9)]
)
def test_paper(size, width):
    assert paper_for(size)[0] == width
