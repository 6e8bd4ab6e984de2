import pytest
from music21 import converter

from ooloi_music21 import OoloiWarning, check, to_midi, to_written, transpose
from ooloi_music21.api.formats import wrap
from tests.playback.support import listen
from tests.scores import attributes, no_warnings, part, score, score_xml, shift, tag

TREBLE_8VB = tag("clef", "<sign>G</sign><line>2</line><clef-octave-change>-1</clef-octave-change>")
BASS_8VB = tag("clef", "<sign>F</sign><line>4</line><clef-octave-change>-1</clef-octave-change>")
TAB = tag("clef", "<sign>TAB</sign>")


def stream(part):
    return converter.parseData(score_xml(part), format="musicxml")


@pytest.fixture(params=[score, stream])
def staff(request):
    def build(name, clef, notes):
        opening = attributes(tag("divisions", 1), clef, shift(0, 0, -1))
        return request.param(part(name, [opening, notes]))

    return build


def keys(music):
    return [note.key for note in listen(to_midi(music))]


def test_a_tenor_is_not_lowered_twice(staff):
    tenor = staff("Tenor", TREBLE_8VB, "C3 G3 C4 G4")
    with no_warnings():
        assert keys(tenor) == [48, 55, 60, 67]
        assert [note.sounding for note in wrap(tenor).notes()] == ["C3", "G3", "C4", "G4"]
        assert check(tenor) == []
        assert keys(to_written(tenor, instrument="trombone")) == [48, 55, 60, 67]


def test_transposing_removes_the_contradiction(staff):
    with pytest.warns(OoloiWarning, match="out of range"):
        higher = transpose(staff("Tenor", TREBLE_8VB, "C3 G3 C4 G4"), interval="P8")
    assert keys(higher) == [60, 67, 72, 79]


def test_notes_that_need_the_transposition_keep_it(staff):
    with no_warnings():
        assert keys(staff("Tenor", TREBLE_8VB, "C4 G4 C5 G5")) == [48, 55, 60, 67]


def test_notes_that_fit_either_way_get_a_warning(staff):
    with pytest.warns(OoloiWarning, match='"Contrabass": both its clef and its transposition'):
        assert keys(staff("Contrabass", BASS_8VB, "A2 D3")) == [33, 38]


def test_tablature_at_sounding_pitch(staff):
    with no_warnings():
        assert keys(staff("Guitar", TAB, "A2 E3")) == [45, 52]
