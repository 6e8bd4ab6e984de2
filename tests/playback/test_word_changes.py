import pytest

from tests.playback.support import export, part, play, timed, words


@pytest.mark.parametrize(
    ("text", "quarters"),
    [
        ("Allegro ♩ = 80", 80),
        ("♩. = 60", 90),
        ("Lento (♪ = ca. 100)", 50),
        ("q = 72-78", 75),
        ("h = 50", 100),
        ("a = 440", 120),
        ("pitch = 442", 120),
        ("e = 82 Hz", 120),
    ],
)
def test_a_metronome_mark_may_be_typed_as_text(text, quarters):
    [(_, _, message)] = timed(export(f"{words(text)} C4"), "set_tempo")
    assert message.tempo == round(60_000_000 / quarters)


@pytest.mark.parametrize("text", ["arco", "coll'arco", "col legno", "mit dem Bogen", "archet"])
def test_any_word_for_the_bow_ends_a_pizzicato(text):
    violin = part(f"{words('pizz.')} gD4 C4 {words(text)} C4", program=41)
    assert [note.program for note in play(violin)] == [45, 45, 40]
