import pytest

from ooloi_music21 import OoloiError
from tests.playback.support import CLOSE, direction, export, part, play, sound, timed

DOWN, CHANGE, UP = (direction(f'<pedal type="{kind}"/>') for kind in ("start", "change", "stop"))


def releases(*parts, **options):
    return [note.release for note in play(*parts, **options)]


def lyric(*verses, syllabic="single"):
    inner = (
        f'<lyric number="{n}"><syllabic>{syllabic}</syllabic><text>{text}</text></lyric>'
        for n, text in enumerate(verses, 1)
    )
    return f"[{''.join(inner)}]"


@pytest.mark.parametrize(
    ("music", "wanted"),
    [
        (f"{DOWN} C4 D4 {UP} E4", [2, 2, 3]),
        (f"{DOWN} C4 D4 {CHANGE} E4 F4 {UP}", [2, 2, 4, 4]),
        (f"{DOWN} C4 D4 {DOWN} E4 F4 {UP}", [2, 2, 4, 4]),
        (f"{DOWN} C4 D4 {UP} | {DOWN} E4 F4 {UP}", [2, 2, 4, 4]),
        (f"C4 {DOWN} D4 E4 r", [1, 4, 4]),
        (f"C4 {DOWN} D4 E4 {CLOSE}", [1, 3, 3, 4, 6, 6]),
        (sound('damper-pedal="yes"') + " C4 D4 " + sound('damper-pedal="no"') + " E4", [2, 2, 3]),
    ],
)
@pytest.mark.parametrize("mode", ["bend", "mpe", "mts"])
def test_the_pedal_holds_until_it_is_lifted(music, wanted, mode):
    assert releases(music, mode=mode) == wanted


def test_a_pedal_holds_its_own_parts_bent_notes_and_no_other_part():
    assert releases(f"{DOWN} C4 D4+50 r {UP}", "C5 D5+50 r") == [3, 1, 3, 2]


def test_each_time_through_sings_its_own_verse():
    music = f"C4{lyric('Ой', 'Эй', syllabic='begin')} | D4{lyric('да')} {CLOSE}"
    sung = [(at, m.text) for at, _, m in timed(export(music), "lyrics")]
    assert sung == [(0, "Ой-"), (1, "да"), (2, "Эй-"), (3, "да")]


def test_a_note_beyond_midi_is_named():
    with pytest.raises(OoloiError, match='part "Piccolo", measure 2: A9 .*0 to 127'):
        export(part("G9 | A9", "Piccolo", 73))


def test_a_very_long_rest_is_still_a_valid_file():
    assert [note.start for note in play("C4 r:100000 D4")] == [0, 100001]
    with pytest.raises(OoloiError, match="limit"):
        export("C4 r:100000000 D4")
