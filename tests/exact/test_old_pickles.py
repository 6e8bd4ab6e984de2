"""Values that version 1.0 pickled must still load. The JSON file holds its bytes, in hex."""

import json
import pickle
import subprocess
import sys
from pathlib import Path

import pytest

from ooloi_music21 import ExactNote, Instrument, SymbolicPower, Tuning, make_transposer

PICKLES = json.loads(Path(__file__).with_name("pickles_1_0.json").read_text())
SUM = 4 + SymbolicPower("2^(1/2)")
VALUES = {
    "transposer": make_transposer(interval="M2+", cents=-10),
    "chromatic transposer": make_transposer(chromatic=3).then(make_transposer(interval="P5-")),
    "power": SymbolicPower("440*2^(7/12)"),
    "sum": SUM,
    "note": ExactNote(SUM, "1/2", 440, 120, 4, 2, "A4", "Oboe", "3"),
    "instrument": Instrument(
        "pipe",
        "Pipe",
        ("interval", "M2+"),
        names={"de": "Pfeife"},
        written_clefs=("treble",),
        professional_range=("C4", "C6"),
    ),
    "equal octave": Tuning.equal(19),
    "equal twelfth": Tuning.equal(13, 3),
    "meantone": Tuning.from_fifth("m", "M", "5^(1/4)"),
    "just": Tuning.just("Eb"),
    "ratios": Tuning.from_ratios("r", "R", ["3/2", 2]),
}


def load(name):
    return pickle.loads(bytes.fromhex(PICKLES[name]))


@pytest.mark.parametrize("name", VALUES)
def test_an_old_pickle_equals_the_value_made_today(name):
    assert load(name) == VALUES[name]


def test_an_old_scala_tuning_keeps_its_keyboard_mapping():
    # Three keys to the octave, with middle C at 256 Hz.
    assert [load("scala").key_frequency(key) for key in (57, 60, 63)] == [128, 256, 512]


def test_an_old_module_name_loads_before_the_package_is_imported():
    code = f"import pickle; print(pickle.loads(bytes.fromhex({PICKLES['sum']!r})))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "4 + 2^(1/2)"
