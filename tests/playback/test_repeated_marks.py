import pytest

from tests.playback.support import attributes, direction, dynamic, part, play, words

P, F, FF = dynamic("p"), dynamic("f"), dynamic("ff")


def sign(bars=1):
    style = f'<measure-repeat type="start">{bars}</measure-repeat>'
    return attributes(f"<measure-style>{style}</measure-style>")


@pytest.mark.parametrize(
    ("music", "wanted"),
    [
        pytest.param(f"{F} C4 {P} C4 | {sign()} r:2 | r:2", [96, 49] * 3, id="a pattern"),
        pytest.param(f"{F} C4 | {P} C4 | {sign(2)} r | r", [96, 49] * 2, id="of two bars"),
        pytest.param(f"{P} C4 {dynamic('sf')} C4 | {sign()} r:2", [49, 96] * 2, id="an accent"),
        pytest.param(
            f"{F} C4 {P} C4 | {sign()} {FF} r:2 | r:2", [96, 49] + [112] * 4, id="a new mark"
        ),
    ],
)
def test_dynamics_under_a_bar_repeat_sign(music, wanted):
    assert [note.velocity for note in play(music)] == wanted


def test_pizzicato_and_pedalling_are_repeated():
    violin = part(f"{words('pizz.')} C4 {words('arco')} C4 | {sign()} r:2", program=41)
    assert [note.program for note in play(violin)] == [45, 40] * 2
    down, up = (direction(f'<pedal type="{kind}"/>') for kind in ("start", "stop"))
    piano = f"{down} C4 E4 {up} G4 | {sign()} r:3"
    assert [note.release for note in play(piano)] == [2, 2, 3, 5, 5, 6]
