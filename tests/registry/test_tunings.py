from contextlib import contextmanager

import pytest

from ooloi_music21 import (
    OoloiError,
    OoloiWarning,
    SymbolicPower,
    Tuning,
    get_tuning,
    hookimpl,
    list_tunings,
    register_plugin,
    unregister_plugin,
)
from ooloi_music21.exact import TuningFamily
from ooloi_music21.registry.tunings import list_tuning_families


@contextmanager
def offering(*offers):
    class Plugin:
        @hookimpl
        def ooloi_tunings(self):
            return offers

    plugin = Plugin()
    register_plugin(plugin)
    try:
        yield
    finally:
        unregister_plugin(plugin)


@pytest.mark.parametrize(
    ("id", "spellings"),
    [
        ("19-edo", ["19-EDO", "19edo", " 19 tet ", "19-ed2", "19-ed4/2"]),
        ("1000003-edo", ["1000003-edo"]),
        ("13-ed3", ["13-ED3", "13edt"]),
        ("9-ed3/2", ["9-ed3/2", "9-ed1.5", "9-edf"]),
        ("bohlen-pierce", ["Bohlen–Pierce", "bohlen_pierce"]),
        ("quarter-comma-meantone", ["Meantone", "quarter-comma meantone"]),
        ("just", ["JUST", "just intonation"]),
        ("just:Eb", ["just:Eb", "just-Eb", "JUST:EB", "just: E♭", "just e flat"]),
        ("just:F#", ["just:f♯", "just-F-sharp"]),
        ("just:B", ["just:b"]),
        ("just:Bb", ["just:bb"]),
    ],
)
def test_ids_as_people_type_them(id, spellings):
    assert {get_tuning(spelling).id for spelling in spellings} == {id}


def test_each_listed_tuning_is_found_by_its_id():
    tunings = list_tunings()
    assert {"12-edo", "72-edo", "pythagorean", "just"} <= {tuning.id for tuning in tunings}
    assert [get_tuning(tuning.id) for tuning in tunings] == tunings
    assert get_tuning(tunings[0]) is tunings[0]
    assert "N-edo" in [family.id for family in list_tuning_families()]


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("pythagorian", "Did you mean pythagorean"),
        ("mean tone", "Did you mean quarter-comma-meantone"),
        ("bohlen", "Did you mean bohlen-pierce"),
        ("41", "Did you mean 41-edo"),
        ("edo17", r"Did you mean 17-edo\?"),
        ("just:H", "Did you mean just.*just:TONIC"),
        ("", "no tuning ''"),
        ("0-edo", "'0-edo': The number of equal steps"),
        ("9" * 50 + "-edo", "limit"),
        ("5-ed1", "above 1"),
        ("5-ed3/0", "'5-ed3/0': Division by zero"),
        ("absent.SCL", "absent.SCL: cannot be read"),
        ("keys.kbm", "keyboard mapping, not a scale"),
        ("a\0b", "no tuning"),
        (19, "19 is not a tuning"),
    ],
)
def test_an_unknown_tuning_is_explained(name, words):
    with pytest.raises(OoloiError, match=words):
        get_tuning(name)


@pytest.mark.parametrize("name", ["Fünf Töne.SCL", "saved.scl.txt"])
def test_a_scala_file_by_its_path(tmp_path, name):
    path = tmp_path / name
    path.write_text("Fifths\n2\n3/2\n2/1\n")
    assert (
        get_tuning(path).frequency("G#4") * 3 == get_tuning(str(path)).frequency("G#4") * 3 == 880
    )


def test_a_keyboard_mapping_works_with_any_tuning(tmp_path):
    (tmp_path / "linear.kbm").write_text("0\n0\n127\n60\n60\n256\n19\n")
    tuning = get_tuning("19-edo", kbm=tmp_path / "linear.kbm")
    assert [tuning.key_frequency(key) for key in (41, 60, 79)] == [128, 256, 512]


def test_a_plugin_replaces_a_built_in_and_its_aliases_until_unregistered():
    mine = Tuning.from_fifth("Quarter-Comma-Meantone", "Mine", "3/2")
    before = list_tunings()
    with offering(mine, mine.named("41-edo")):
        assert get_tuning("meantone") is mine
        assert get_tuning("41-edo").name == "Mine"
        assert len(list_tunings()) == len(before) + 1 and mine in list_tunings()
    assert list_tunings() == before


def test_a_plugin_can_offer_a_family():
    def make(id):
        if id.startswith("fifth:"):
            return Tuning.from_fifth(id, "A chain", SymbolicPower.from_cents(id[6:]))

    with offering(TuningFamily("fifth:CENTS", "Any fifth", make)):
        assert get_tuning("FIFTH:696.5").frequency("E5") == 440 * SymbolicPower("2^(696.5/1200)")
        assert get_tuning("19-edo") == Tuning.equal(19)


@pytest.mark.parametrize("make", [lambda id: 1 / 0, lambda id: "nonsense"])
def test_a_broken_family_is_named_and_stops_no_other(make):
    with (
        offering(TuningFamily("broken", "Broken", make)),
        pytest.warns(OoloiWarning, match="'broken' of plugin '.*test_tunings'"),
    ):
        assert get_tuning("41-edo") == Tuning.equal(41)
