import random
import re
import unicodedata

import pytest

from ooloi_music21.extraction.file_names import file_stem


@pytest.mark.parametrize(
    ("name", "wanted"),
    [
        ("Flute 1", "01-Flute-1"),
        ("Horn in F♯", "01-Horn-in-F♯"),
        ("../../etc/passwd", "01-etc-passwd"),
        ('C:\\a*b?"<c>|', "01-C-a-b-c"),
        ("CON", "01-CON"),
        ("-rf .", "01-rf"),
        ("Vln.\n\x00I\u202e", "01-Vln-I"),
        ("Flo\u0308te", "01-Flöte"),
        ("Скрипка", "01-Скрипка"),
        ("बाँसुरी", "01-बाँसुरी"),
        ("尺八", "01-尺八"),
        ("", "01-Part"),
        (" . ", "01-Part"),
    ],
)
def test_a_stem_is_safe_and_recognisable(name, wanted):
    assert file_stem(name, 0, 5) == wanted


@pytest.mark.parametrize("seed", range(20))
def test_stems_are_short_distinct_and_in_score_order(seed):
    pick = random.Random(seed)
    names = [
        "".join(pick.choices("aA./\\ 한é\0𝄞-", k=pick.choice([0, 1, 400]))) for _ in range(120)
    ]
    stems = [file_stem(name, index, len(names)) for index, name in enumerate(names)]
    assert stems == sorted(stems)
    assert len({unicodedata.normalize("NFD", stem).casefold() for stem in stems}) == len(stems)
    for stem in stems:
        assert re.fullmatch(r"\d{3}(-\w+)+", stem)
        assert len(unicodedata.normalize("NFD", f"{stem}.musicxml").encode()) <= 255
