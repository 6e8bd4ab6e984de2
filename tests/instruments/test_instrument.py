import copy
import pickle

import pytest

from ooloi_music21 import Instrument, OoloiError, make_transposer
from ooloi_music21.pitch.intervals import Interval


def pipe(**fields):
    return Instrument(
        **{"id": "pipe", "name": "Pipe", "sounding_to_written": ("interval", "M2+"), **fields}
    )


@pytest.mark.parametrize(
    ("words", "interval", "written_c4_sounds"),
    [
        (("interval", "M2+"), Interval(1, 2), "Bb3"),
        (("down", "minor", "sixth"), Interval(-5, -8), "Ab4"),
        (("up", "major", "ninth"), Interval(8, 14), "Bb2"),
        (("interval", "A1+"), Interval(0, 1), "Cb4"),
        (("perfect", "unison"), Interval(0, 0), "C4"),
        (("cents", 50), Interval(0, 0, 50), "C4-50"),
        (["chromatic", 2], Interval(1, 2), "A#3"),
        (("chromatic", 6, "cents", 50), Interval(3, 6, 50), "F#3-50"),
    ],
)
def test_written_to_sounding_defaults_to_the_inverse(words, interval, written_c4_sounds):
    instrument = pipe(sounding_to_written=words)
    assert instrument.sounding_to_written == tuple(words)
    assert instrument.written_interval() == instrument.written_interval("F") == interval
    assert make_transposer(*instrument.written_to_sounding)("C4") == written_c4_sounds


@pytest.mark.parametrize("back", [("down", "major", "second"), ("chromatic", -2)])
def test_a_correct_written_to_sounding_is_kept(back):
    assert pipe(written_to_sounding=back).written_to_sounding == back


def test_old_notation_applies_only_in_the_bass_clef():
    horn = pipe(
        sounding_to_written=("interval", "P5+"), bass_clef_sounding_to_written=("interval", "P4-")
    )
    assert [horn.written_interval(sign).name for sign in "GCF"] == ["P5+", "P5+", "P4-"]


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("name", ""),
        ("name", None),
        ("name", "Pipe\x00"),
        ("name", "Two\nlines"),
        ("sounding_to_written", "M2+"),
        ("sounding_to_written", None),
        ("sounding_to_written", ()),
        ("sounding_to_written", ("minor", "fourth")),
        ("sounding_to_written", ("chromatic", 1.0)),
        ("sounding_to_written", ("interval", ["M2+"])),
        ("written_to_sounding", ("interval", "M2+")),
        ("written_to_sounding", ("interval", "d3-")),  # the right sound on the wrong letter
        ("written_to_sounding", ("interval", "M2-", "cents", 1)),
        ("bass_clef_sounding_to_written", ("interval", "P5+")),
        ("aliases", "Fife"),
        ("aliases", ("Fife", 3)),
        ("aliases", (" ",)),
        ("family", 3),
        ("sound", ""),
        ("program", 0),
        ("program", 129),
        ("program", True),
        ("drum_key", 128),
        ("names", ["Pfeife"]),
        ("names", {"de": None}),
        ("written_clefs", "treble"),
        ("written_clefs", ("G",)),
        ("concert_clefs", (["bass"],)),
        ("professional_range", ("C6", "C4")),
        ("professional_range", ("H4", "C6")),
        ("amateur_range", (60, 72)),
        ("amateur_range", ("C4",)),
        ("amateur_range", ([], [])),
    ],
)
def test_a_bad_field_is_refused_by_name(field, value):
    with pytest.raises(OoloiError, match=f"^Instrument 'pipe': {field} "):
        pipe(**{field: value})


@pytest.mark.parametrize("id", ["", "two words", "a=b", None, 3])
def test_an_id_is_one_word_without_an_equals_sign(id):
    with pytest.raises(OoloiError, match="id is"):
        pipe(id=id)


def test_an_instrument_is_a_frozen_value():
    names, aliases = {"de": "Pfeife"}, ["Fife"]
    instrument = pipe(names=names, aliases=aliases, written_clefs=["treble-8va"], program=75)
    names.clear()
    aliases.clear()
    assert (instrument.names["de"], instrument.aliases) == ("Pfeife", ("Fife",))
    assert instrument.concert_clefs == ("treble-8va",)
    with pytest.raises(AttributeError):
        instrument.name = "Tabor"
    with pytest.raises(AttributeError):
        del instrument.name
    with pytest.raises(TypeError):
        instrument.names["de"] = "Trommel"
    copies = {instrument, pickle.loads(pickle.dumps(instrument)), copy.deepcopy(instrument)}
    assert copies == {instrument}
    assert instrument != pipe()
