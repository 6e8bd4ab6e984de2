import pytest

from tests.playback.support import in_both_forms, part, play, words

TRUMPET, MUTED_TRUMPET, VIOLIN = 57, 60, 41


def programs(*parts, **options):
    return [note.program + 1 for note in play(*parts, **options)]


@in_both_forms
@pytest.mark.parametrize(
    ("on", "off"),
    [
        ("con sord.", "senza sord."),
        ("mit Dämpfer", "Dämpfer ab"),
        ("mettez la sourdine", "ôtez la sourdine"),
        ("straight mute", "open"),
        ("Harmon, stem out", "mute out"),
    ],
)
def test_a_muted_trumpet(build, on, off):
    music = build(part(f"C4 {words(on)} C4 {words(off)} C4", "Trumpet in C", TRUMPET))
    assert programs(music) == [TRUMPET, MUTED_TRUMPET, TRUMPET]
    assert programs(music, strict=True) == [TRUMPET] * 3


def test_the_mute_element_lasts_in_a_sound_and_not_on_a_note():
    mute = "<play><mute>cup</mute></play>"
    music = part(f"C4[{mute}] C4 {{<sound>{mute}</sound>}} C4 C4", program=TRUMPET)
    assert programs(music) == [MUTED_TRUMPET, TRUMPET, MUTED_TRUMPET, MUTED_TRUMPET]


def test_muted_strings_are_softer_and_a_piano_is_not():
    music = f"C4 {words('con sordino')} C4"
    assert [n.velocity < 80 for n in play(part(music, program=VIOLIN))] == [False, True]
    assert [n.velocity for n in play(part(music, program=1))] == [80, 80]
