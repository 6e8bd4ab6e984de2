import random

import pytest

from ooloi_music21 import notate, to_midi
from tests.midi.support import meta, midi, note, timed
from tests.transcription.support import C, marks, notated

pytestmark = pytest.mark.filterwarnings("error")

PPP, PP, P, MP, MF, F, FF, FFF = 16, 33, 49, 64, 80, 96, 112, 126  # the usual velocities


def played(velocities, start=0, length=1, key=72, channel=0):
    return [
        event
        for at, velocity in enumerate(velocities)
        for event in note(key + at % 2 * 2, start + at * length, length, channel, round(velocity))
    ]


def ramp(first, last, count):
    return [first + (last - first) * at / count for at in range(count)]


def dynamics(root, part=1):
    return marks(root, "dynamics", "wedge", "words", part=part)


@pytest.mark.parametrize(
    ("velocities", "wanted"),
    [
        pytest.param([100] * 16, [], id="one velocity says nothing"),
        pytest.param([P] * 6 + [F] * 6 + [PP] * 4, [(0, "p"), (6, "f"), (12, "pp")], id="terraces"),
        pytest.param([MF + 16, MF, MF, MF] * 4, [(0, "mf")], id="accented downbeats"),
        pytest.param([98, 100, 94, 97] * 4, [(0, "f")], id="slight differences"),
        pytest.param(
            [P] * 4 + ramp(P, F, 8) + [F] * 4,
            [(0, "p"), (4, "crescendo"), (12, "stop"), (12, "f")],
            id="a hairpin, not a mark at each step",
        ),
        pytest.param(
            ramp(FF, PP, 24) + [PP] * 4, [(0, "ff"), (0, "dim."), (24, "pp")], id="a long fall"
        ),
    ],
)
def test_dynamics(velocities, wanted):
    assert dynamics(notated(C + played(velocities))) == wanted


def test_every_dynamic_and_hairpin_plays_back_as_it_was():
    levels = [each for each in (PPP, FFF, PP, FF, P, F, MF, MP) for _ in range(4)]
    velocities = [*levels, *ramp(MP, F, 8), F, F]
    again = timed(to_midi(notate(midi(C + played(velocities)))), "note_on")
    assert [message.velocity for _, message in again if message.velocity] == velocities


@pytest.mark.parametrize("seed", range(10))
def test_an_uneven_player_gets_only_the_broad_changes(seed):
    pick = random.Random(seed)
    velocities = [pick.gauss(level, 7) for level in (P, F, P) for _ in range(64)]
    found = marks(notated(C + played(velocities, length=0.5)), "dynamics")
    assert found == [(0, "p"), (32, "f"), (64, "p")]


def test_each_part_has_its_own_and_a_piano_follows_its_melody():
    piano = played([F] * 4, length=4) + played([P] * 16, key=43)
    root = notated(C + piano, played([PP] * 16, channel=1))
    assert (dynamics(root), dynamics(root, 2)) == ([(0, "f")], [(0, "pp")])
    between = root.xpath("part[1]//direction[@placement='below'][.//dynamics]/staff/text()")
    assert between == ["1"]


def test_a_dynamic_is_repeated_after_a_long_rest():
    root = notated(C + played([P] * 4 + [F] * 4) + played([F] * 4, 12) + played([F] * 4, 48))
    assert dynamics(root) == [(0, "p"), (4, "f"), (48, "f")]


def test_a_singers_dynamics_are_above_the_staff():
    root = notated(C + meta("lyrics", text="Ah") + played([P] * 4 + [F] * 4))
    assert root.xpath(".//direction[.//dynamics]/@placement") == ["above"] * 2
