"""A chart for each instrument of a band, and one PDF of a job's parts."""

import re
import shutil
import subprocess

import pytest
from click.testing import CliRunner

from ooloi_music21 import OoloiError, load, parts, pitches, save
from ooloi_music21.cli.group import main
from tests.scores import fifths, texts, tune
from tests.support import CORPUS

LEAD_SHEET, QUINTET = CORPUS / "lead-sheet.musicxml", CORPUS / "wind-quintet.musicxml"


def run(*arguments):
    return CliRunner().invoke(main, ["parts", *map(str, arguments)], catch_exceptions=False)


def test_a_chart_for_each_instrument():
    band = ["trumpet-bb", "alto-sax-eb", "trombone"]
    charts = parts(load(LEAD_SHEET), instrument=band, octave="auto")
    assert list(charts) == ["01-Trumpet-in-B♭", "02-Alto-Saxophone-in-E♭", "03-Trombone"]
    assert [pitches(each)[0] for each in charts.values()] == ["B4", "F#5", "A3"]
    assert [fifths(each)[0] for each in charts.values()] == [1, 2, -1]
    assert [texts(each, "//root-step")[0] for each in charts.values()] == ["G", "D", "F"]


def test_a_chart_is_named_for_its_instrument_whatever_the_part_was_called():
    charts = parts(tune("C4", name="Lead"), instrument=["Bb", "flute"])
    for name, chart in zip(("B♭ Instrument", "Flute"), charts.values(), strict=True):
        assert texts(chart, "//part-name") == texts(chart, "//credit-words") == [name]


def test_charts_are_made_from_one_part():
    with pytest.raises(OoloiError, match="5 parts.*--part"):
        parts(load(QUINTET), instrument=["violin", "viola"])
    assert list(parts(load(QUINTET), part="oboe", instrument=["violin", "viola"])) == [
        "01-Violin",
        "02-Viola",
    ]


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs Poppler")
def test_each_part_of_a_book_starts_on_a_right_hand_page(tmp_path):
    result = run(LEAD_SHEET, "--instrument=trumpet", "--instrument=flute", "--book", "-o", tmp_path)
    assert result.exit_code == 0, result.output
    names = sorted(each.name for each in tmp_path.iterdir())
    assert names == ["01-Trumpet-in-B♭.pdf", "02-Flute.pdf", "All-parts.pdf"]
    text = subprocess.check_output(["pdftotext", tmp_path / names[-1], "-"], text=True)
    first, blank, third, _ = text.split("\f")
    assert ("Trumpet" in first, blank.strip(), "Flute" in third) == (True, "", True)


def test_a_named_book_is_the_only_file_and_python_makes_the_same(tmp_path):
    assert run(QUINTET, "--book", "-o", tmp_path / "book.pdf").exit_code == 0
    [book] = tmp_path.iterdir()
    assert re.search(rb"/Outlines.*?/Count 5", book.read_bytes(), re.DOTALL)
    save(parts(load(QUINTET)), tmp_path / "again.pdf")
    assert (tmp_path / "again.pdf").read_bytes() == book.read_bytes()


def test_a_book_is_a_pdf(tmp_path):
    assert "A book is a PDF" in run(QUINTET, "--book", "--format", "mxl", "-o", tmp_path).output
    with pytest.raises(OoloiError, match="only a PDF"):
        save(parts(load(QUINTET)), tmp_path / "all.musicxml")


def test_a_notebook_shows_a_page():
    assert load(LEAD_SHEET)._repr_svg_().count("<svg") == 1
