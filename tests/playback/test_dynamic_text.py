import pytest

from tests.playback.support import direction, play, words


def in_font(text, font):
    return direction(f'<words font-family="{font}">{text}</words>')


@pytest.mark.parametrize(
    ("mark", "wanted"),
    [
        *((words(text), [33, 33]) for text in ("pp", "sub. pp", "sempre pp", "pp dolce")),
        (words("p, espress."), [49, 49]),
        (words("sffzpp"), [112, 33]),
        (words("\ue52f"), [112, 112]),
        (direction("<dynamics><other-dynamics>\ue521\ue520</other-dynamics></dynamics>"), [64, 64]),
        (in_font("π", "Maestro"), [33, 33]),
        (in_font("P", "Maestro"), [64, 64]),
        (in_font("Í", "Petrucci"), [96, 49]),
        (in_font("p", "Opus Text"), [49, 49]),
        *((words(text), [80, 80]) for text in ("p", "p i m a", "P", "f moll", "pp. 4-5")),
    ],
)
def test_a_dynamic_that_is_typed_as_text(mark, wanted):
    assert [note.velocity for note in play(f"{mark} C4 C4")] == wanted
