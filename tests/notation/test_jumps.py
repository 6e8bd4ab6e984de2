import pytest

from ooloi_music21 import parts
from ooloi_music21.notation.jumps import sign_in
from tests.playback.support import letters, part, score, time, words

TO_CODA = ["To Coda", "Go to Coda", "Da Coda", "al Coda", "À la Coda", "To 𝄌", "To Coda II"]
SIGNS = {
    "to_coda": TO_CODA,
    "coda": ["Coda", "𝄌 CODA", "Coda 2"],
    "fine": ["Fine", "Fin.", "La Fine"],
    "segno": ["Segno", "𝄋"],
    None: ["al Fine", "Finale", "D.C. al Coda", "tacet in the coda"],
}


@pytest.mark.parametrize(("text", "sign"), [(t, sign) for sign in SIGNS for t in SIGNS[sign]])
def test_the_sign_that_a_text_stands_for(text, sign):
    assert sign_in(text) == sign


@pytest.mark.parametrize("text", TO_CODA)
def test_each_part_takes_the_jump_that_the_score_takes(text):
    flute = f"C5 | D5 {words(text)} | E5 {words('D.C. al Coda')} | {words('Coda')} F5"
    oboe = "C4 | D4 | E4 | F4"
    music = score(part(f"{time(1, 4)} {flute}", "Flute"), part(f"{time(1, 4)} {oboe}", "Oboe"))
    assert [letters(each) for each in parts(music).values()] == ["CDECDF"] * 2
