import pytest

from tests.playback.support import CLOSE, direction, play, sound

DOWN, CHANGE, UP = (direction(f'<pedal type="{kind}"/>') for kind in ("start", "change", "stop"))
RESUME, BREAK_OFF = (direction(f'<pedal type="{kind}"/>') for kind in ("resume", "discontinue"))


def releases(*parts, **options):
    return [note.release for note in play(*parts, **options)]


@pytest.mark.parametrize(
    ("music", "wanted"),
    [
        (f"{DOWN} C4 D4 {UP} E4", [2, 2, 3]),
        (f"{DOWN} C4 D4 {CHANGE} E4 F4 {UP}", [2, 2, 4, 4]),
        (f"{DOWN} C4 D4 {DOWN} E4 F4 {UP}", [2, 2, 4, 4]),
        (f"{DOWN} C4 D4 {UP} | {DOWN} E4 F4 {UP}", [2, 2, 4, 4]),
        (f"{RESUME} C4 D4 {UP} E4", [2, 2, 3]),
        (f"{DOWN} C4 D4 {BREAK_OFF} E4 F4", [2, 2, 3, 4]),
        (f"{DOWN} C4 {RESUME} D4 {UP} E4", [2, 2, 3]),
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


def test_a_release_that_is_placed_by_an_offset():
    later = direction('<pedal type="stop"/>', '<offset sound="yes">1680</offset>')
    assert releases(f"{DOWN} {later} C4 D4 E4") == [2, 2, 3]
