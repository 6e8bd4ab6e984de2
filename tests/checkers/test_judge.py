"""The judge passes sound files, and reports each kind of damage."""

import subprocess
import sys

import mido
import pytest
from lxml import etree
from mido import Message, MetaMessage

from tests.checkers import judge
from tests.support import CORPUS, ROOT


def note(step, octave=4, alter=0, more=""):
    pitch = f"<step>{step}</step><alter>{alter}</alter><octave>{octave}</octave>"
    return f"<note><pitch>{pitch}</pitch><duration>1</duration>{more}</note>"


def bar(fifths, root, *notes):
    return (
        '<score-partwise version="4.0"><part-list><score-part id="P1"><part-name>Flute</part-name>'
        '</score-part></part-list><part id="P1"><measure number="1"><attributes>'
        f"<divisions>1</divisions><key><fifths>{fifths}</fifths></key></attributes>"
        f"<harmony><root><root-step>{root}</root-step></root><kind>major</kind></harmony>"
        f"{''.join(notes)}</measure></part></score-partwise>"
    )


SHARP, LYRIC = "<accidental>sharp</accidental>", "<lyric><text>la</text></lyric>"
G_SHARP = note("G", alter=1, more=SHARP)
IN_C = bar(0, "C", note("C", more=LYRIC), note("E"), note("F", alter=1, more=SHARP))
IN_D = bar(2, "D", note("D", more=LYRIC), note("F", alter=1), G_SHARP)
FOR_CLARINET = IN_D.replace(
    "</key>", "</key><transpose><diatonic>-1</diatonic><chromatic>-2</chromatic></transpose>"
)


def kinds(before, after, *move):
    return set(judge.compare(etree.fromstring(before), etree.fromstring(after), *move))


def test_a_true_transposition_has_no_faults():
    assert kinds(IN_C, IN_D, 1, 2) == kinds(IN_D, IN_C, -1, -2) == set()


def test_a_transposing_part_is_compared_by_its_sound():
    assert kinds(IN_C, FOR_CLARINET) == set()
    assert kinds(IN_C, IN_D) == {"sound", "chords"}


@pytest.mark.parametrize(
    ("right", "wrong", "wanted"),
    [
        pytest.param(G_SHARP, "", {"notes", "kept"}, id="a note is lost"),
        pytest.param(G_SHARP, note("G", 5, 1, SHARP), {"sound"}, id="wrong octave"),
        pytest.param(G_SHARP, note("G", 4, 1.01, SHARP), {"sound"}, id="a cent sharp"),
        pytest.param(
            G_SHARP, note("A", 4, -1, "<accidental>flat</accidental>"), {"spelling"}, id="respelt"
        ),
        pytest.param(SHARP, "", {"page"}, id="an accidental is not printed"),
        pytest.param(">sharp<", ">flat<", {"page"}, id="the wrong accidental is printed"),
        pytest.param("<fifths>2", "<fifths>0", {"page"}, id="the key stayed behind"),
        pytest.param("<root-step>D", "<root-step>C", {"chords"}, id="the chord stayed behind"),
        pytest.param(">major<", ">none<", {"chords", "kept"}, id="a chord is lost"),
        pytest.param(LYRIC, "", {"kept"}, id="a lyric is lost"),
        pytest.param("<duration>1", "<duration>2", {"kept"}, id="the rhythm changed"),
        pytest.param('number="1"', 'number="2"', {"kept"}, id="the bar number changed"),
    ],
)
def test_damage_to_a_score_is_reported(right, wrong, wanted):
    assert kinds(IN_C, IN_D.replace(right, wrong), 1, 2) == wanted


def test_an_invalid_score_is_reported(outside):
    assert kinds(IN_C, IN_D.replace(SHARP, SHARP + "<stem>left</stem>"), 1, 2) == {"schema"}


def on(key, time=0, channel=0):
    return Message("note_on", note=key, time=time, channel=channel)


def off(key, time=480, channel=0):
    return Message("note_off", note=key, time=time, channel=channel)


def bend(amount, time=0):
    return Message("pitchwheel", pitch=amount, time=time)


def parameter(number, value):
    pairs = ((101, 0), (100, number), (6, value))
    return [Message("control_change", control=control, value=value) for control, value in pairs]


@pytest.fixture
def midi(tmp_path):
    def write(*tracks):
        file = mido.MidiFile(ticks_per_beat=480, tracks=[mido.MidiTrack(each) for each in tracks])
        file.save(tmp_path / "a.mid")
        return tmp_path / "a.mid"

    return write


@pytest.mark.parametrize(
    ("last_note", "wanted"),
    [
        pytest.param([on(66), off(66)], set(), id="right"),
        pytest.param([bend(4096), on(65), off(65)], set(), id="right, through a bend"),
        pytest.param([], {"missing"}, id="left out"),
        pytest.param([on(65), off(65)], {"missing"}, id="a semitone flat"),
        pytest.param([bend(41), on(66), off(66)], {"missing"}, id="a cent sharp"),
        pytest.param([on(66, time=120), off(66)], {"missing"}, id="a 16th late"),
        pytest.param([on(66, channel=9), off(66, channel=9)], {"missing"}, id="played as a drum"),
        pytest.param([on(66)], {"stuck"}, id="never released"),
        pytest.param([on(66), bend(900, time=9), off(66)], {"rebent"}, id="bent while held"),
    ],
)
def test_damage_to_an_export_is_reported(midi, last_note, wanted):
    sounds = judge.play(midi([on(60), off(60), on(64), off(64), *last_note]))
    faults, judged = judge.compare_midi(etree.fromstring(IN_C), sounds)
    assert (set(faults), judged) == (wanted, 3)


TUNE_MIDDLE_C = Message("sysex", data=(0x7F, 0x7F, 8, 2, 5, 1, 60, 61, 32, 0))


@pytest.mark.parametrize(
    ("messages", "pitch"),
    [
        pytest.param([bend(2048), on(60)], 60.5, id="the default bend range"),
        pytest.param([*parameter(0, 48), bend(2048), on(60)], 72, id="a declared bend range"),
        pytest.param([on(60), bend(2048)], 60.5, id="a bend on the note's own tick"),
        pytest.param([*parameter(3, 5), TUNE_MIDDLE_C, on(60)], 61.25, id="a tuning change"),
        pytest.param([TUNE_MIDDLE_C, on(60)], 60, id="a tuning that the channel does not use"),
    ],
)
def test_the_player_follows_bends_and_tunings(midi, messages, pitch):
    assert [sound.pitch for sound in judge.play(midi(messages))] == [pitch]


def test_a_bend_reaches_another_port_only_when_ports_are_merged(midi):
    path = midi([MetaMessage("midi_port", port=1), bend(4096)], [on(60), off(60)])
    assert [judge.play(path, ports)[0].pitch for ports in (True, False)] == [60, 61]


def test_the_command_exits_with_1_for_faults(tmp_path, midi, capsys):
    before, after = tmp_path / "c.xml", tmp_path / "d.xml"
    before.write_text(IN_C)
    after.write_text(IN_D)
    assert judge.main("moved", before, after, "1", "2") == 0
    assert judge.main("midi", before, midi([on(60), off(60)])) == 1
    assert "missing: 2" in capsys.readouterr().out
    command = [sys.executable, "-m", "tests.checkers.judge", "same-sound", before, after]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 1
    assert "part P1 measure 1: 60.0 became 62.0" in done.stdout


def test_the_checkers_use_none_of_the_product():
    """They run with the product blocked, and no line of theirs names it."""
    score = str(CORPUS / "wind-quintet.musicxml")
    code = (
        "import sys; sys.modules.update(ooloi_music21=None, music21=None)\n"
        "from tests.checkers import judge, sightread\n"
        f"sys.exit(judge.main('same-sound', {score!r}, {score!r}))"
    )
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True)
    for path in (ROOT / "tests" / "checkers").glob("*.py"):
        if not path.name.startswith("test_"):
            source = path.read_text("utf-8")
            assert "ooloi_" not in source and "from tests" not in source, path.name
