"""The sight-reader passes true pages, and reports each kind of damage.

The pages are drawn here in the form that Verovio uses, so that they do not depend on our printing.
"""

import subprocess
import sys

import pytest
from lxml import etree

from tests.checkers import sightread
from tests.scores import attributes, backup, clef, key, note, part, score_xml
from tests.support import ROOT

TREBLE, TENOR_TREBLE, BASS, SHARP, EIGHT, BAR_REPEAT = (
    "E050", "E052", "E062", "E262", "E510", "E500",
)  # fmt: skip
UPPER, LOWER = 1000, 3000  # the y of each staff's bottom line
STEP = 90


def group(name, *content):
    return f'<g class="{name}">{"".join(content)}</g>'


def glyph(code, x, y):
    return f'<use href="#{code}" transform="translate({x}, {y}) scale(0.72, 0.72)"/>'


def staff(bottom, *content):
    lines = (f'<path d="M0 {y} L9000 {y}"/>' for y in range(bottom - 8 * STEP, bottom + 1, 180))
    return group("staff", *lines, *content)


def clef_sign(code, x=100, bottom=UPPER):
    return group("clef", glyph(code, x, bottom - STEP * (6 if code == BASS else 2)))


def head(x, steps, sign=None, bottom=UPPER):
    """Draw a note so many steps above the bottom line."""
    y = bottom - STEP * steps
    accidental = group("accid", glyph(sign, x - 200, y)) if sign else ""
    return group("note", group("notehead", glyph("E0A4", x, y)), accidental)


def octave_line(start, end, y=0, below=False):
    line_y = y if below else y - 230
    line = f'<path d="M{start + 200} {line_y} L{end} {line_y}"/>'
    return group("octave", glyph(EIGHT, start, y), line)


def measure(*content):
    return group("measure", *content)


def treble_bar(*content):
    return measure(staff(UPPER, clef_sign(TREBLE), *content))


@pytest.fixture
def read(tmp_path):
    def sight_read(parts, *systems):
        page = "".join(group("system", system) for system in systems)
        (tmp_path / "page.svg").write_text(f'<svg xmlns="http://www.w3.org/2000/svg">{page}</svg>')
        (tmp_path / "score.xml").write_text(score_xml(*parts))
        return sightread.sight_read(etree.fromstring(score_xml(*parts)), tmp_path / "page.svg")

    return sight_read


def names(reading):
    """Return the misread notes' letters and octaves, having checked that all were paired."""
    assert reading.read and not reading.unpaired
    return " ".join(fault.split(": ")[1].split()[0] for fault in reading.misread)


ONE_SHARP = group("keySig", glyph(SHARP, 500, UPPER - 8 * STEP))
IN_G = [part("Flute", [attributes(key(1)), "F#4 C#5! C#5"])]
TRUE_BAR = treble_bar(ONE_SHARP, head(1000, 1), head(2000, 5, SHARP), head(3000, 5))


@pytest.mark.parametrize(
    ("right", "wrong", "wanted"),
    [
        pytest.param("", "", "", id="a true page"),
        pytest.param(ONE_SHARP, "", "F4", id="no key signature"),
        pytest.param(head(2000, 5, SHARP), head(2000, 5), "C5 C5", id="no accidental"),
        pytest.param(head(2000, 5, SHARP), head(4000, 5, SHARP), "C5", id="a late accidental"),
        pytest.param(head(3000, 5), "", "C5", id="a note left out"),
        pytest.param(head(1000, 1), head(1000, 2), "F4", id="a step too high"),
        pytest.param(head(1000, 1), head(1000, 8), "F4", id="an octave too high"),
        pytest.param(clef_sign(TREBLE), clef_sign(BASS), "F4 C5 C5", id="the wrong clef"),
        pytest.param(TREBLE, TENOR_TREBLE, "F4 C5 C5", id="an octave clef"),
        pytest.param(clef_sign(TREBLE), "", "F4 C5 C5", id="no clef"),
        pytest.param(ONE_SHARP, ONE_SHARP + clef_sign(BASS, 2500), "C5", id="a clef too early"),
    ],
)
def test_damage_to_a_page_is_reported(read, right, wrong, wanted):
    assert names(read(IN_G, TRUE_BAR.replace(right, wrong))) == wanted


def test_each_line_needs_its_own_key_signature(read):
    music = [part("Flute", [attributes(key(1)), "F#4"], "F#4")]
    first = treble_bar(ONE_SHARP, head(1000, 1))
    assert names(read(music, first, first)) == ""
    assert names(read(music, first, treble_bar(head(1000, 1)))) == "F4"


@pytest.mark.parametrize(
    ("line", "wanted"),
    [
        pytest.param(octave_line(1920, 3340), "", id="a true line"),
        pytest.param("", "A5 B5", id="no line"),
        pytest.param(octave_line(920, 3340), "G4", id="it starts early"),
        pytest.param(octave_line(2920, 3340), "A5", id="it starts late"),
        pytest.param(octave_line(1920, 4340), "C5", id="it ends late"),
        pytest.param(octave_line(1920, 3340, 1500, below=True), "A5 B5", id="8vb for 8va"),
    ],
)
def test_an_8va_line_may_start_in_mid_bar_and_cross_a_barline(read, line, wanted):
    first = measure(staff(UPPER, clef_sign(TREBLE), head(1000, 2), head(2000, 3)), line)
    second = measure(staff(UPPER, head(3000, 4), head(4000, 5)))
    assert names(read([part("Flute", "G4 A5", "B5 C5")], first + second)) == wanted


def two_staves(upper, lower, *more):
    bass = clef_sign(BASS, bottom=LOWER)
    return measure(staff(UPPER, clef_sign(TREBLE), upper), staff(LOWER, bass, lower), *more)


def test_an_8va_line_between_staves_belongs_to_the_one_that_it_faces(read):
    notes = head(1000, 2), head(1000, 2, bottom=LOWER)
    over_the_lower = two_staves(*notes, octave_line(920, 1340, 1500))
    under_the_upper = two_staves(*notes, octave_line(920, 1340, 2000, below=True))
    assert names(read([part("A", "G4"), part("B", "B3")], over_the_lower)) == ""
    assert names(read([part("A", "G3"), part("B", "B2")], under_the_upper)) == ""


def test_a_note_on_another_players_staff_is_misread(read):
    page = two_staves(head(1000, -1), head(1000, 9, bottom=LOWER))
    assert names(read([part("A", "D4"), part("B", "B3")], page)) == ""
    assert names(read([part("A", "B3"), part("B", "D4")], page)) == "B3 D4"


def test_a_cross_staff_note_is_read_by_the_staff_whose_ledger_line_it_has(read):
    clefs = attributes("<staves>2</staves>", clef("treble", 1), clef("bass", 2))
    piano = [part("Piano", [clefs, note("G4", staff=1), backup(1), note("C4", staff=2)])]
    ledger_line = group("ledgerLines above", '<path d="M950 2100 L1280 2100"/>')
    right_hand = head(1000, 2) + head(1000, 10, bottom=LOWER)
    assert names(read(piano, two_staves(right_hand, ledger_line))) == ""
    assert names(read(piano, two_staves(right_hand, ""))) == "C4"


def test_an_empty_staff_may_be_hidden(read):
    music = [part("Flute", "<note><rest/><duration>1</duration></note>"), part("Oboe", "G4")]
    assert names(read(music, treble_bar(head(1000, 2)))) == ""
    assert names(read(music, treble_bar(head(1000, 3)))) == "G4"


def test_a_tied_note_needs_no_accidental_but_must_be_in_its_place(read):
    music = [part("Flute", note("G#4!", tie="start"), note("G#4", tie="stop"))]
    first = treble_bar(head(1000, 2, SHARP))
    assert names(read(music, first + measure(staff(UPPER, head(2000, 2))))) == ""
    assert names(read(music, first + measure(staff(UPPER, head(2000, 3))))) == "G4"


def test_a_bar_repeat_sign_is_read_as_the_bar_before_it(read):
    sign = measure(staff(UPPER, group("mRpt", glyph(BAR_REPEAT, 3000, UPPER - 4 * STEP))))
    page = treble_bar(head(1000, 2)) + measure(staff(UPPER, head(2000, 3))) + sign + sign
    assert names(read([part("Flute", "G4", "A4", "A4", "A4")], page)) == ""
    assert names(read([part("Flute", "G4", "A4", "G4", "A4")], page)) == "G4"


def test_a_lost_bar_is_reported_and_the_others_are_still_read(read, tmp_path):
    music = [part("Flute", "E4", "F4 F4", "G4", "A4", "B4")]
    reading = read(music, *(treble_bar(head(1000, steps)) for steps in (0, 2, 7, 4)))
    assert reading.misread == ["part P1 measure 4 staff 1: A4 with alter 0"]
    assert (reading.read, len(reading.unpaired)) == (4, 2)
    faults, _ = sightread.misread(etree.fromstring(score_xml(*music)), tmp_path / "page.svg")
    assert faults[-1] == "2 notes could not be paired with the page, from part P1 measure 2"


@pytest.mark.parametrize(
    ("page", "status", "said"),
    [
        pytest.param(TRUE_BAR, 0, "0 of 3 notes misread", id="true"),
        pytest.param(TRUE_BAR.replace(ONE_SHARP, ""), 1, "1 of 3 notes misread", id="damaged"),
        pytest.param("", 1, "3 more could not be paired", id="blank"),
    ],
)
def test_the_command(read, tmp_path, page, status, said):
    read(IN_G, page)
    files = tmp_path / "score.xml", tmp_path / "page.svg"
    command = [sys.executable, "-m", "tests.checkers.sightread", *files]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == status
    assert said in done.stdout
