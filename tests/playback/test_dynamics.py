from itertools import pairwise

import pytest

from tests.playback.support import (
    CLOSE,
    OPEN,
    direction,
    dynamic,
    ending,
    in_both_forms,
    notations,
    play,
    words,
)

P, MF, F = dynamic("p"), dynamic("mf"), dynamic("f")
LOUDER, SOFTER, STOP = (
    direction(f'<wedge type="{kind}"/>') for kind in ("crescendo", "diminuendo", "stop")
)


def velocities(*parts):
    return [note.velocity for note in play(*parts)]


def rising(values):
    return all(a < b for a, b in pairwise(values))


def level(mark):
    return velocities(f"{mark} C4")[0]


def test_each_dynamic_is_louder_than_the_last():
    marks = ("pppp", "ppp", "pp", "p", "mp", "mf", "f", "ff", "fff")
    assert rising(velocities(" ".join(f"{dynamic(mark)} C4" for mark in marks)))


def test_the_scores_own_velocity_is_a_percentage_of_90():
    assert level(dynamic("p", '<sound dynamics="50"/>')) == 45
    note = "<pitch><step>C</step><octave>4</octave></pitch><duration>1</duration>"
    assert velocities(f'{P} {{<note dynamics="100">{note}</note>}} D4') == [90, level(P)]


@pytest.mark.parametrize("rest", ["", '<sound dynamics="124"/>'])
def test_a_sforzando_is_for_one_note(rest):
    before, struck, after = velocities(f"{P} C4 {dynamic('sf', rest)} C4 C4")
    assert before == after < level(MF) < struck


def test_a_sforzando_stands_out_of_a_fortissimo():
    assert rising(velocities(f"{dynamic('ff')} C4 {dynamic('sf')} C4"))


def test_forte_piano():
    assert velocities(f"{dynamic('fp')} C4 C4") == [level(F), level(P)]


@pytest.mark.parametrize(
    "hairpin", [f"{LOUDER} C4 C4 | C4 C4 {STOP}", f"{words('cresc.')} C4 C4 | C4 C4"]
)
def test_a_crescendo_leads_to_the_next_mark(hairpin):
    found = velocities(f"{P} {hairpin} | {F} C4")
    assert rising(found) and (found[0], found[-1]) == (level(P), level(F))
    assert found[2] == pytest.approx((level(P) + level(F)) / 2, abs=1)


def test_a_hairpin_with_no_goal_goes_one_step_and_stays():
    found = velocities(f"{F} {SOFTER} C4 C4 C4 {STOP} C4 C4")
    assert rising(found[3::-1]) and found[3:] == [level(MF)] * 2


def test_a_crescendo_into_a_sudden_piano_still_rises():
    found = velocities(f"{MF} {LOUDER} C4 C4 C4 {STOP} {P} C4")
    assert rising(found[:3]) and found[3] == level(P)


def test_a_swell_comes_back():
    found = velocities(f"{P} {LOUDER} C4 C4 {STOP} {SOFTER} C4 C4 {STOP} C4")
    assert rising(found[:3]) and rising(found[:1:-1]) and found[0] == found[-1]


def test_a_part_keeps_its_own_dynamics():
    assert velocities(f"{P} C4", f"{F} E4") == [level(P), level(F)]


def test_one_mark_applies_to_both_hands_unless_each_has_its_own():
    low, upper, lower = "C3[<staff>2</staff>]", "<staff>1</staff>", "<staff>2</staff>"
    music = f"{dynamic('p', upper)} C5 < {low} | "
    music += f"{dynamic('f', upper)} C5 < {dynamic('mf', lower)} {low}"
    assert velocities(music) == [level(P), level(P), level(MF), level(F)]


def test_the_first_endings_dynamic_does_not_carry_into_the_second():
    music = f"{P} C4 | {OPEN} D4 | {ending(1, F + ' E4')} | {ending(2, 'F4', False)}"
    assert velocities(music) == [level(mark) for mark in (P, P, F, P, P)]


def test_forte_the_first_time_and_piano_the_second():
    marks = '{<sound dynamics="100" time-only="1"/><sound dynamics="50" time-only="2"/>}'
    assert velocities(f"{marks} C4 {CLOSE}") == [90, 45]


def test_a_dynamic_may_be_attached_to_a_note():
    assert velocities(f"C4{notations('<dynamics><p/></dynamics>')} D4") == [level(P)] * 2


F_THEN_P = direction(
    "</direction-type><direction-type>".join(
        ["<dynamics><f/></dynamics>", "<words>-</words>", "<dynamics><p/></dynamics>"]
    )
)
TO_NOTHING = direction('<wedge type="stop" niente="yes"/>')
FROM_NOTHING = direction('<wedge type="crescendo" niente="yes"/>')
SF, FP = dynamic("sf"), dynamic("fp")


@pytest.mark.parametrize(
    ("music", "wanted"),
    [
        pytest.param(f"{F} {SOFTER} C4 C4 {TO_NOTHING} r {F} C4", [96, 56, 96], id="al niente"),
        pytest.param(f"{FROM_NOTHING} C4 C4 {STOP} {F} C4", [16, 56, 96], id="dal niente"),
        pytest.param(
            f"{dynamic('mp')} C4 {SF} {SOFTER} C4 C4 {STOP} C4",
            [64, 96, 80, 64],
            id="a hairpin falls from a sforzando to the level before it",
        ),
        pytest.param(f"{FP} C4 C4 {FP} C4 C4", [96, 49, 96, 49], id="one fp after another"),
        pytest.param(f"{F_THEN_P} C4 C4 {CLOSE}", [96, 96, 49, 49], id="f-p in a repeat"),
        pytest.param(f"{F_THEN_P} C4 C4", [96, 49], id="f-p outside one"),
        pytest.param(f"{LOUDER} C4 C4 {STOP} {P} C4", [80, 88, 49], id="subito piano"),
        pytest.param(
            f"C4 | {ending(1, 'C4')} | {ending(2, f'{SOFTER} C4 C4 {STOP}', False)}",
            [80, 80, 80, 80, 72],
            id="a hairpin in the second ending",
        ),
    ],
)
def test_marks_that_depend_on_their_neighbours(music, wanted):
    assert [note.velocity for note in play(music)] == wanted


@pytest.mark.parametrize(("clef", "wanted"), [("percussion", [80, 40]), ("G", [80, 80])])
def test_a_drum_note_in_brackets_is_a_ghost_note(clef, wanted):
    music = f"{{<attributes><clef><sign>{clef}</sign></clef></attributes>}} C5 "
    music += 'C5[<notehead parentheses="yes">normal</notehead>]'
    assert [note.velocity for note in play(music)] == wanted


def test_a_roll_follows_a_hairpin():
    roll = notations("<ornaments><tremolo>1</tremolo></ornaments>")
    played = play(f"{dynamic('mp')} {LOUDER} C4:2{roll} {STOP} {F} C4")
    assert [note.velocity for note in played] == [64, 72, 80, 88, 96]


@in_both_forms
@pytest.mark.parametrize("order", [1, -1])
def test_a_real_mark_outranks_a_typed_one_on_its_beat(build, order):
    marks = " ".join([dynamic("p"), words("f")][::order])
    assert [note.velocity for note in play(build(f"{marks} C4 {words('f')} C4"))] == [49, 96]
