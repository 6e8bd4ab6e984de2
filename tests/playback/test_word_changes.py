import pytest

from tests.playback.support import export, timed, words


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
