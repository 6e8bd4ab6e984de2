import pytest
from lxml import etree

from ooloi_music21.extraction.system_text import shared_types
from tests.extraction.support import direction

BOLD, BOXED = 'font-weight="bold"', 'enclosure="rectangle"'
TEMPO = '<sound tempo="72"/>'


def is_shared(text, style="", attributes="", after="", top=False, file_marks_system=False):
    mark = direction(f"<words {style}>{text}</words>", after=after, attributes=attributes)
    return bool(shared_types(etree.fromstring(mark), top, file_marks_system))


@pytest.mark.parametrize(
    ("text", "context", "shared"),
    [
        ("rit.", {}, True),
        ("rit.", {"attributes": 'system="none"'}, False),
        ("gracieux", {"attributes": 'system="only-top"'}, True),
        ("Maestoso", {"top": True}, True),
        ("Maestoso", {}, False),
        ("tranquillo", {"top": True}, False),
        ("With a lilt", {"top": True, "style": BOLD}, True),
        ("With a lilt", {"top": True, "style": BOLD, "file_marks_system": True}, False),
        ("With a lilt", {"after": TEMPO}, True),
        ("dolce", {"top": True, "after": TEMPO}, False),
        ("Solo", {"top": True, "style": f"{BOLD} {BOXED}"}, False),
        ("B", {"top": True, "style": BOXED}, True),
        ("Selon le caractère d'un récitatif, mais in tempo", {}, False),
    ],
)
def test_which_words_are_for_every_player(text, context, shared):
    assert is_shared(text, **context) is shared
