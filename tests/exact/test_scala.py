import codecs
import random
import re
from fractions import Fraction
from pathlib import Path

import pytest

from ooloi_music21 import OoloiError, OoloiWarning, SymbolicPower, Tuning
from ooloi_music21.errors import gather_warnings
from ooloi_music21.exact import UnmappedPitch, scala
from tests.exact.support import mutate

pytestmark = pytest.mark.filterwarnings("error::ooloi_music21.OoloiWarning")

cents = SymbolicPower.from_cents
MAJOR = "! major.scl\n!\nPtolémée\n 7\n!\n 9/8\n 5/4\n 4/3\n 3/2\n 5/3\n 15/8\n 2/1\n"
WHITE_KEYS = (
    "! white.kbm\n12\n0\n127\n60\n60\n256.0\n7\n! keys\n0\nx\n1\nx\n2\n3\nX\n4\nx\n5\nx\n6\n"
)


@pytest.fixture
def load(tmp_path):
    def load(scl=MAJOR, kbm=None):
        for name, content in (("a.scl", scl), ("a.kbm", kbm or "")):
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        tuning = Tuning.from_scala(tmp_path / "a.scl")
        return tuning if kbm is None else tuning.with_kbm(tmp_path / "a.kbm")

    return load


def ratios(tuning):
    return [row.ratio for row in tuning.degrees()[1:]]


def mapping(*values):
    return "\n".join(map(str, values))


@pytest.mark.parametrize(
    ("line", "wanted"),
    [
        ("81/64", Fraction(81, 64)),
        ("5", 5),
        ("10/20", Fraction(1, 2)),
        ("408.", cents(408)),
        ("-5.0", cents(-5)),
        (".5", cents(Fraction(1, 2))),
        ("701.955 cents", cents(Fraction(701955, 1000))),
        ("1200.0", 2),
        ("\t5/4   E\\", Fraction(5, 4)),
        ("3 / 2", Fraction(3, 2)),
        ("3/2!fifth, 702.0", Fraction(3, 2)),
        ("2 1200.0", 2),
        (f"{10**80 + 1}/{10**80 - 1}", Fraction(10**80 + 1, 10**80 - 1)),
    ],
)
def test_pitch_lines(load, line, wanted):
    assert ratios(load(f"\n1\n{line}")) == [wanted]


@pytest.mark.parametrize(
    "data",
    [
        MAJOR.encode("latin-1"),
        MAJOR.encode("utf-8-sig"),
        MAJOR.encode("utf-16"),
        MAJOR.encode("utf-16-le"),
        MAJOR.encode("utf-16-be"),
        codecs.BOM_UTF16_BE + MAJOR.encode("utf-16-be"),
        MAJOR.replace("\n", "\r\n") + "\x1a",
        MAJOR.replace("\n", "\r"),
        MAJOR.replace(" 3/2", "\n  ! the fifth\n\xa03/2"),
        MAJOR.replace("major", "\x85 \x81 major").encode("latin-1"),
        MAJOR.rstrip(),
        MAJOR + "\nNotes after the scale.\n",
        "\n" + MAJOR,
    ],
    ids=range(13),
)
def test_encodings_and_layouts_of_saved_files(load, data):
    assert load(data) == load(MAJOR)
    assert load(data).name == "Ptolémée"
    assert load(data).frequency("C4") == 176  # A4 is nine keys up: an octave and 5/4


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "line 1: the file ends before the number of notes"),
        ("!\nName\nseven\n", "line 3: 'seven' is not the number of notes"),
        ("!\n2\n100.0\n2/1", "line 3: '100.0' is not the number of notes"),
        ("Name\n-1\n", "line 2: the number of notes is -1"),
        ("Name\n99999999\n", "line 2: .* limit"),
        ("Name\n3\n5/4\n2/1\n", "line 4: the file ends before pitch 3 of 3"),
        *(
            (f"Name\r\n2\r\n!\r\n{bad}\r\n2/1", f"line 4: '{bad}' is not a pitch")
            for bad in ("-3/2", "3/-2", "3/0", "0", "3//2", "3/2/1", "31/", "3/2.5", "fifth")
        ),
        ("Name\n1\n" + "9" * 5000, "line 3: .* limit"),
        ("Name\n1\n99999999999.0", "line 3: .* limit"),
    ],
    ids=lambda value: repr(value[:30]),
)
def test_scale_errors_give_the_line(load, text, words):
    with pytest.raises(OoloiError, match=rf"a\.scl, {words}"):
        load(text)


@pytest.mark.parametrize(
    ("pitches", "wanted", "words"),
    [
        ("701,955", 701, "line 3: '701,955' is read as '701'"),
        ("7\\12", 7, "line 3: .* is read as '7'"),
        ("3/2\n2/1", Fraction(3, 2), "line 4: '2/1' and any later pitches are ignored"),
    ],
)
def test_ignored_text_that_looks_like_a_pitch_gets_a_warning(load, pitches, wanted, words):
    with pytest.warns(OoloiWarning, match=words):
        assert ratios(load(f"Name\n1\n{pitches}")) == [wanted]


def test_unreadable_and_oversized_files(load, tmp_path):
    for path in (tmp_path / "absent.scl", tmp_path):
        with pytest.raises(OoloiError, match=re.escape(f"{path}: cannot be read")):
            Tuning.from_scala(path)
    with pytest.raises(OoloiError, match="limit"):
        load("!" * 4_000_001)


def test_a_period_other_than_the_octave(load):
    tuning = load("Tritave\n3\n5/3\n7/3\n3/1")
    assert [tuning.key_frequency(key) * 3 for key in range(68, 73)] == [
        Fraction(3080, 3),
        1320,
        2200,
        3080,
        3960,
    ]


def test_a_scale_of_no_notes_loads_but_plays_nothing(load):
    tuning = load("Nothing\n0\n")
    assert ratios(tuning) == []
    with pytest.raises(OoloiError, match="Tuning 'a': The scale has no notes"):
        tuning.frequency("C4")


def test_a_mapping_puts_seven_notes_on_the_white_keys(load):
    tuning = load(kbm=WHITE_KEYS)
    wanted = {"B3": 240, "C4": 256, "D4": 288, "Fb4": 320, "G4": 384, "E6": 1280, "C11": 2**15}
    assert {pitch: tuning.frequency(pitch) for pitch in wanted} == wanted
    assert tuning.frequency("C4", a4=440) == tuning.degrees(440)[0].hertz == 264
    with pytest.raises(UnmappedPitch, match=r"key 66 \(F#4\)"):
        tuning.frequency("Gb4")


def test_keys_left_off_the_end_of_a_mapping_are_unmapped(load):
    tuning = load(kbm=mapping(12, 0, 127, 60, 60, 256, 7, 0, 4))
    assert tuning.key_frequency(73) == 768
    with pytest.raises(UnmappedPitch):
        tuning.key_frequency(62)
    with pytest.raises(OoloiError, match="a4 cannot set") as caught:
        tuning.key_frequency(60, a4=440)
    assert not isinstance(caught.value, UnmappedPitch)  # or every note would be silenced


@pytest.mark.parametrize(
    ("values", "wanted"),
    [
        pytest.param((0, 0, 127, 62, 64, 500, 0), {61: 375, 62: 400, 69: 800}, id="linear"),
        pytest.param(
            (2, 0, 127, 60, 60, 240, 4, 0, 2), {58: 160, 61: 300, 63: 450}, id="by fifths"
        ),
        pytest.param((2, 0, 127, 60, 60, 240, 0, 0, 2), {62: 480}, id="no formal octave"),
        pytest.param((3, 0, 127, 60, 60, 240, 7, 0, -1, 9), {61: 225, 62: 600}, id="far degrees"),
        pytest.param((0, 60, 67, 60, 60, 256, 7), {57: 220, 67: 512, 69: 440}, id="part retuned"),
    ],
)
def test_mappings(load, values, wanted):
    tuning = load(kbm=mapping(*values))
    assert {key: tuning.key_frequency(key) for key in wanted} == wanted


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ((12, 0, 127), "line 3: the file ends before the key of degree 0"),
        ((-1,), "line 1: the size of the map is -1"),
        ((0, 60, 50), "line 3: the last key to retune is 50"),
        ((0, 0, 127, "C4"), "line 4: 'C4' is not the key of degree 0"),
        ((0, 0, 127, 60, 69, "0.0", 7), "line 6: '0.0' is not a reference frequency"),
        ((0, 0, 127, 60, 69, "440,5", 7), "line 6: '440,5' is not a reference frequency"),
        ((2, 0, 127, 60, 60, 440, 7, 0, "1.5"), "line 9: '1.5' is not a degree or x"),
        ((2, 0, 127, 60, 69, 440, 7, 0, "x"), "line 5: the reference key, 69, is unmapped"),
    ],
)
def test_mapping_errors_give_the_line(load, values, words):
    with pytest.raises(OoloiError, match=rf"a\.kbm, {words}"):
        load(kbm=mapping(*values))


def test_export_writes_ratios_where_it_can_and_cents_elsewhere():
    tuning = Tuning.from_ratios("a/b", "! Two\nlines", ["2^(-1/12)", "5^(1/4)", "5/3", 3])
    wanted = "! a-b.scl\n!\n(! Two lines)\n 4\n!\n -100.000000\n 696.578428\n 5/3\n 3/1\n"
    assert tuning.to_scl() == wanted


def test_an_exported_keyboard_tuning_plays_the_same_keys(load):
    for tuning in (Tuning.just(), Tuning.from_fifth("m", "M", "5^(1/4)"), Tuning.equal(13, 3)):
        again = load(tuning.to_scl())
        for key in range(128):
            assert abs((again.key_frequency(key) / tuning.key_frequency(key)).cents) < 1e-6


@pytest.mark.parametrize("seed", range(5))
def test_damaged_files_give_a_tuning_or_our_error(load, seed):
    rng = random.Random(seed)
    pieces = [bytes([byte]) for byte in b"0123456789/.-!x \n\r\0\xff\xfe,e"] + [b"9" * 30]
    played = 0
    for _ in range(200):
        files = [MAJOR.replace("4/3", "498.045").encode(), WHITE_KEYS.encode()]
        damaged = rng.randrange(2)
        files[damaged] = mutate(files[damaged], rng, pieces)
        try:
            with gather_warnings():
                tuning = load(*files[: 2 if damaged else 1])
            assert min(tuning.frequency(pitch) for pitch in ("C0", "F4+3", "G9")) > 0
            again = load(tuning.to_scl())
            assert ratios(again) == ratios(tuning)
        except OoloiError:
            continue
        played += 1
    assert 10 < played < 190


# Where music21's reading differs. It keeps only the digits, full stops and slashes of a whole
# line, so it loses minus signs and runs the numbers of a trailing comment into the value.
MINUS_SIGN_LOST = {
    *("bell_mt_partials", "chin_chime", "mavila12", "pelogic2", "smithgw_mush"),
    *("smithgw_tr7_13", "smithgw_tra", "smithgw_tre"),
}
COMMENT_READ_AS_DIGITS = {
    *("chin_shierlu", "dyadic53tone9div", "haverstick13", "keenan3", "keenan6", "lumma_22"),
    *("newton_15_out_of_53", "rvf1", "rvf2", "rvf3", "septenariusGG49", "shrutar"),
    *("sparschuh-442widefrench5th", "sparschuh-eleven_eyes", "sparschuh-epimoricwerck3"),
    *("sparschuh-gothic440", "sparschuh-jsbloops440", "sparschuh-squiggle_harpsichord"),
    *("sparschuh-wohltemperiert", "sparschuh2009well885Hz", "sparschuh_bach_cup"),
    "sparschuh_septenarian29",
}
INVALID = "sparschuh-stanhope"  # 697//441: a ratio has only one slash


def test_the_whole_scala_archive_agrees_with_music21():
    from music21.scale import scala as theirs

    def their_cents(text):
        data = theirs.ScalaData(text)
        try:
            data.parse()
        except ValueError:
            return None
        return pytest.approx(data.getCentsAboveTonic(), abs=1e-6)

    paths = sorted(Path(theirs.scl.__path__[0]).glob("*.scl"))
    assert len(paths) > 3900
    different = set()
    for path in paths:
        if path.stem == INVALID:
            with pytest.raises(OoloiError, match="line 12: '697//441"):
                Tuning.from_scala(path)
            continue
        tuning, text = Tuning.from_scala(path), path.read_text("latin-1")
        _, scale = scala.parse_scl(text, path.name)
        assert scala.parse_scl(tuning.to_scl(), "export")[1] == scale, path.name
        ours = [scale.ratio(degree).cents for degree in range(1, scale.size + 1)]
        if ours == their_cents(text):
            continue
        different.add(path.stem)
        # Apart from that known difference, the two readings must agree.
        if path.stem in MINUS_SIGN_LOST:
            assert [abs(value) for value in ours] == their_cents(text), path.name
        else:
            assert ours == their_cents(re.sub(r"(?m)^( *[0-9./]+).*", r"\1", text)), path.name
    assert different == MINUS_SIGN_LOST | COMMENT_READ_AS_DIGITS
