import pytest

from ooloi_music21.extraction.players.calls import Sense, read_call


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
        ("a1|a 1|one player|1 player|one only|un seul|nur 1.|first player|1st Flute", (0,), ""),
        ("2 players|two players|2 Fl.", (0, 1), ""),
        ("Solo.", (0,), "Solo."),
        ("1. senza sord.", (0,), "senza sord."),
        ("2 soli", (0, 1), "soli"),
        ("1. molto espr.", (0,), "molto espr."),
        ("solo ad lib.", (0,), "solo ad lib."),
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
        "1st time f",
        "2nd time pp",
        "2. Mal p",
        "2a volta p",
        "p 2nd time",
        "2 bars cresc.",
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


@pytest.mark.parametrize(
    ("texts", "sense"),
    [
        ("2. tacet|II tace|senza 2.|2nd out|Fl. 2 tacet", Sense.REST),
        ("+2.|+ II|add 2nd|+Fl. 2", Sense.JOIN),
        ("2. con sord.|2nd open", Sense.MANNER),
        ("2. muta in Picc.|2nd to Piccolo", Sense.ASIDE),
    ],
)
def test_what_the_second_player_is_told(texts, sense):
    for text in texts.split("|"):
        call = read_call(text, [1, 2], "Flutes 1, 2")
        assert (call.players, call.sense) == ((1,), sense), text


@pytest.mark.parametrize(
    "text",
    [
        *("2. ossia", "1. Vln. cue", "2. tacet 1st time", "solo 2nd time", "1st time a2"),
        *("with solo violin", "half the players", "a 2, a tempo", "-2.", "2. tacet ad lib."),
        "a 2 (1. con sord.)",
    ],
)
def test_words_that_are_not_understood_stay_whole_and_call_everyone(text):
    call = read_call(text, [1, 2], "Flutes 1, 2")
    assert (call.players, call.remainder, call.sense) == ((0, 1), text, Sense.UNCLEAR)
