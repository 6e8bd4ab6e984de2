import pytest

from ooloi_music21 import OoloiError
from ooloi_music21.notation.part_selection import find_parts

NAMES = [
    *("Flûte", "Cor anglais", "Clarinet in B♭ 1", "Clarinet in B♭ 2", "Clarinet in E♭", "Bassoon"),
    *("Corni in Fa", "Trumpet in C", "Violino I", "Violino II", "Viola", "Violoncello"),
    *("Contrabass", "Narrator"),
]
PARTS = [(f"P{number}", name) for number, name in enumerate(NAMES, 1)]


@pytest.mark.parametrize(
    ("words", "wanted"),
    [
        ("flute", "Flûte"),
        ("English horn", "Cor anglais"),
        ("clarinet 2", "Clarinet in B♭ 2"),
        ("1st B flat clarinet", "Clarinet in B♭ 1"),
        ("Eb clarinet", "Clarinet in E♭"),
        ("horn", "Corni in Fa"),
        ("French horn", "Corni in Fa"),
        ("trumpet", "Trumpet in C"),
        ("violin I", "Violino I"),
        ("second violins", "Violino II"),
        ("vln 2", "Violino II"),
        ("cello", "Violoncello"),
        ("bass", "Contrabass"),
        ("narr", "Narrator"),
        ("6", "Bassoon"),
        (6, "Bassoon"),
        ("p6", "Bassoon"),
    ],
)
def test_words_that_fit_one_part(words, wanted):
    assert find_parts(words, PARTS, "x") == [NAMES.index(wanted)]


def test_a_whole_name_outranks_words_and_numbers():
    parts = [("P1", "Bass Clarinet"), ("P2", "Clarinet"), ("P3", "1")]
    assert [find_parts(each, parts, "x") for each in ("clarinet", "1", 1)] == [[1], [2], [0]]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("violin", 'fits 2 parts: 9 "Violino I" .P9., 10 "Violino II" .P10.. Give'),
        ("clarinet", "fits 3 parts"),
        ("clarinet in A", "no part 'clarinet in A'"),
        ("violin 3", "no part 'violin 3'"),
        ("basson 2", "no part"),
        ("narator", 'Did you mean "Narrator"'),
        ("15", "no part '15'.*14 \"Narrator\""),
        (0, "no part 0"),
        (True, "no part True"),
    ],
)
def test_other_words_list_the_parts(words, message):
    with pytest.raises(OoloiError, match=message):
        find_parts(words, PARTS, "x")
