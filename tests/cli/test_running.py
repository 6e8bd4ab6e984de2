import os
from pathlib import Path

import pytest

from ooloi_music21 import batch, load, pitches
from tests.scores import part, score_xml


def test_one_part_goes_to_the_file_that_is_named(run):
    assert run("parts", "quintet.musicxml", "--part", "horn", "-o", "h.xml").stdout == "h.xml\n"
    assert load("h.xml").root.xpath("//part-name/text()") == ["Horn in F"]
    refusal = run("parts", "quintet.musicxml", "-o", "all.xml", status=2).stderr
    assert "--part, or name a folder" in refusal
    assert not list(Path().glob("all*"))


@pytest.mark.parametrize(
    ("name", "said", "first"),
    [
        ("trumpet", "Trumpet in B♭", "B4"),
        ("tenor sax", "tenor-sax-bb", "B5"),
        ("in F", "F Instrument", "E5"),
    ],
)
def test_the_command_says_which_instrument_it_took(run, name, said, first):
    result = run("written", "song.musicxml", "--instrument", *name.split(), "-o", "w.xml")
    assert (result.stderr.count(said), pitches(load("w.xml"))[0]) == (1, first)


def test_a_midi_track_by_words(run):
    run("midi", "quintet.musicxml")
    run("transpose", "quintet.mid", "--part", "horn", "--by", "octave", "-o", "up.mid")
    before, after = (
        run("pitches", f, "--format", "csv").stdout.splitlines() for f in ("quintet.mid", "up.mid")
    )
    assert {a.split(",")[0] for a, b in zip(after, before, strict=True) if a != b} == {"Horn in F"}
    assert "has no notes" in run("transpose", "quintet.mid", "--part", "1", "--by", "M2").stderr


@pytest.fixture
def duets(run):
    for name in "CDE":
        Path(f"{name}.xml").write_text(score_xml(part("Flute", f"{name}5"), part("Oboe", "G4")))


def test_a_different_file_with_the_same_name_is_kept(run, duets):
    said = [run("parts", f"{name}.xml", "-o", "out").stderr for name in "CDE"]
    assert (said[0], "01-Flute.musicxml~." in said[1], "musicxml~2." in said[2]) == ("", True, True)
    flutes = [pitches(load(f"out/01-Flute.musicxml{end}")) for end in ("~", "~2", "")]
    assert flutes == [["C5"], ["D5"], ["E5"]]


@pytest.mark.parametrize("format", ["musicxml", "mxl", "mid", "pdf"])
def test_the_same_job_again_keeps_nothing(run, duets, format):
    if format == "pdf":
        pytest.importorskip("verovio")
    for _ in range(2):
        assert run("parts", "C.xml", "-o", "out", "--format", format).stderr == ""
    assert len(os.listdir("out")) == 2


def test_only_the_name_that_the_user_gave_is_replaced(run, duets):
    for name in "CD":
        run("midi", f"{name}.xml", "-o", "x.mid")
        run("midi", f"{name}.xml", "--split", "-o", "x.mid")
        run("parts", f"{name}.xml", "--part", "1", "-o", "x.xml")
    assert [path.name for path in Path().glob("*~*")] == ["x-01-Flute.mid~"]


def test_a_batch_reports_what_it_kept(duets):
    batch("transpose", ["C.xml"], "out", by="a tone")
    (result,) = batch("transpose", ["C.xml"], "out", by="a 5th")
    assert result.warnings[0].endswith("It is now C.xml~.")
    assert (pitches(load("out/C.xml~"))[0], pitches(load("out/C.xml"))[0]) == ("D5", "G5")
