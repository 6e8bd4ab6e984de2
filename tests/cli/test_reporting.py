import csv
import json
from pathlib import Path

import pytest

from tests.scores import attributes, part, score_xml, shift


def test_pitches_as_data(run):
    name = '=HYPERLINK("x"), ♭'
    Path("s.xml").write_text(score_xml(part(name, [attributes(shift(-1, -2)), "C4 B4"])), "utf-8")
    wanted = {"part": name, "measure": 1, "beat": 2, "pitch": "B4", "sounding": "A4", "hertz": 440}
    assert json.loads(run("pitches", "s.xml", "--format", "JSON").stdout)[1] == wanted
    rows = list(csv.reader(run("pitches", "s.xml", "--format", "csv").stdout.splitlines()))
    assert (rows[0], rows[2]) == (list(wanted), ["'" + name, "1", "2", "B4", "A4", "440.0"])


def test_only_the_table_marks_irrational_frequencies(run):
    Path("s.xml").write_text(score_xml(part("Flute", "A4 E5")))
    _, fixed, fifth = map(
        str.split, run("pitches", "s.xml", "--tuning", "12-EDO").stdout.splitlines()
    )
    assert (fixed[-2:], fifth[-2:]) == (["440.000", "440"], ["≈659.255", "440*2^(7/12)"])
    pure = json.loads(
        run("pitches", "s.xml", "--tuning", "pythagorean", "--a4", "415", "--format", "json").stdout
    )
    assert (pure[1]["hertz"], pure[1]["exact"]) == (622.5, "1245/2")


def test_pitch(run):
    lines = run("pitch", "g4", "E♭4+25", "C-1", "--interval", "M2+").stdout.splitlines()
    assert [line.split()[0] for line in lines] == ["A4", "F4+25", "D-1"]
    assert lines[0].split()[1:] == ["440.000", "Hz"]
    rows = json.loads(run("pitch", "G♯4", "Ab4", "--tuning", "19-edo", "--format", "json").stdout)
    assert [row["hertz"] for row in rows] == pytest.approx([440 * 2 ** (-n / 19) for n in (2, 1)])
    assert "'H4' is not a pitch" in run("pitch", "H4", status=1).stderr


def test_check(run):
    Path("s.xml").write_text(score_xml(part("Violin", "G3", "F3")))
    assert run("check", "s.xml").stdout.splitlines()[1].split()[:3] == ["Violin", "2", "F3"]
    assert "in range" in run("check", "quintet.musicxml").stdout


def test_instruments(run):
    listed = run("instruments", "Klarinette").stdout
    assert "clarinet-bb" in listed
    assert "horn-f" not in listed
    assert "No instrument matches" in run("instruments", "zorblat", status=1).stderr


def test_tunings(run):
    assert {"19-edo", "bohlen-pierce", "N-edo"} <= set(run("tunings").stdout.split())
    fifth = run("tunings", "pythagorean").stdout.splitlines()[8].split()
    assert fifth[:3] == ["7", "3/2", "701.955"]
    run("tunings", "pythagorean", "-o", "pure.scl")
    assert "3/2" in Path("pure.scl").read_text().split()
    assert "never changed" in run("tunings", "pure.scl", "-o", "pure.scl", status=1).stderr


def test_a_scale_on_another_tonic_is_exported_with_its_mapping(run):
    assert run("tunings", "just:Eb", "-o", "x.scl").stdout.split() == ["x.scl", "x.kbm"]
    # A is 45/32 above E flat, so E flat is 440 * 32/45 hertz.
    assert "312.889" in run("tunings", "x.scl", "--kbm", "x.kbm").stdout.splitlines()[1]
    assert run("tunings", "just", "--kbm", "x.kbm", "-o", "x.scl").stdout.split() == ["x.scl"]
