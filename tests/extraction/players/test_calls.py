import pytest

from ooloi_music21.extraction.players.calls import read_call


@pytest.mark.parametrize(
    ("texts", "players", "remainder"),
    [
        ("a 2|a2|à 2|zu 2|a due|(a 2)|tutti|Tutti|unis.|1. 2.|I, II|both", (0, 1), ""),
        ("1.|1|I.|I|1°|1st|Imo|1er|primo|Fl. 1|Fl. I|1st only", (0,), ""),
        ("2.|II.|2nd|IIdo|2e|secondo|(2.)|Flute 2", (1,), ""),
        ("solo|1. solo|I solo|solo I", (0,), "solo"),
        ("2. con sord.", (1,), "con sord."),
        ("a 2 dolce", (0, 1), "dolce"),
        ("soli", (0, 1), "soli"),
        ("div.", (), ""),
    ],
)
def test_who_is_called(texts, players, remainder):
    for text in texts.split("|"):
        assert read_call(text, [1, 2], "Flutes 1, 2")[:2] == (players, remainder), text


@pytest.mark.parametrize(
    "text",
    [
        "Tempo I",
        "a tempo",
        "2nd time only",
        "2 x",
        "Var. II",
        "2 bars",
        "Cl. 1",
        "muta in Fl. 2",
        "5",
        "dolce",
    ],
)
def test_other_words_call_nobody(text):
    assert read_call(text, [1, 2], "Flutes 1, 2") is None


def test_players_are_called_by_their_own_numbers_or_else_by_their_places():
    assert [read_call(text, [2, 4]).players for text in ("2.", "4.", "1.")] == [(0,), (1,), (0,)]
