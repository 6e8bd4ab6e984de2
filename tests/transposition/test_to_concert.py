import pytest
from lxml import etree

from ooloi_music21 import OoloiWarning, pitches, to_concert, to_written, transpose
from tests.scores import (
    attributes,
    backup,
    clef,
    fifths,
    key,
    no_warnings,
    note,
    part,
    printed,
    records,
    score,
    shift,
    tag,
    texts,
)


def solo(name, record, notes="C5", signature=0):
    return part(name, [attributes(key(signature), clef("treble"), record), notes])


def there_and_back(music):
    concert = to_concert(music)
    back = to_written(concert)
    assert (pitches(back), fifths(back)) == (pitches(music), fifths(music))
    assert texts(back, "//clef/*") == texts(music, "//clef/*")
    assert not back.root.xpath("//concert-score | //for-part")
    assert concert.root.xpath("defaults/concert-score")
    assert not concert.root.xpath("//attributes[transpose][for-part]")
    assert all(record[:2] == (0, 0) for record in records(concert))
    return concert


@pytest.mark.parametrize(
    ("name", "record", "wanted", "signature", "sign"),
    [
        ("Clarinet in B♭", (-1, -2, 0), "Bb4", -2, "G"),
        ("Horn in F", (-4, -7, 0), "F4", -1, "G"),
        ("Trumpet in D", (1, 2, 0), "D5", 2, "G"),
        ("Bass Clarinet", (-1, -2, -1), "Bb3", -2, "F"),
        ("Baritone Sax", (-5, -9, -1), "Eb3", -3, "F"),
        pytest.param("Horn", (-6, -10, 0), "D4", 2, "G", id="the record outranks the name"),
        pytest.param("Trumpet", (-3, -6.5, 0), "Gb4-50", -6, "G", id="a fractional record"),
    ],
)
def test_concert_pitch(name, record, wanted, signature, sign):
    concert = there_and_back(score(solo(name, shift(*record))))
    assert (pitches(concert), fifths(concert)) == ([wanted], [signature])
    assert records(concert, "part-transpose") == [record]
    assert texts(concert, "//clef/sign") == [sign]


@pytest.mark.parametrize("record", [shift(None, -2), shift(0, -2), shift(-1, -14, 1)])
def test_a_record_with_missing_or_wrong_steps_is_read_by_its_sound(record):
    assert pitches(to_concert(score(solo("Clarinet", record)))) == ["Bb4"]


def test_octave_transpositions_stay():
    concert = there_and_back(score(solo("Piccolo", shift(0, 0, 1))))
    assert (pitches(concert), records(concert)) == (["C5"], [(0, 0, 1)])


def test_a_part_joins_the_key_as_the_others_spell_it():
    music = score(solo("Flute", "", "Db5", -5), solo("Clarinet in A", shift(-2, -3), "E5", 4))
    concert = there_and_back(music)
    assert (pitches(concert), fifths(concert)) == (["Db5", "Db5"], [-5, -5])


def test_transposing_parts_alone_agree_on_a_key():
    music = score(
        solo("Clarinet", shift(-1, -2), "Eb5", -3), solo("Clarinet", shift(-2, -3), "E5", 4)
    )
    assert fifths(there_and_back(music)) == [-5, -5]


def test_changes_of_instrument():
    bars = [
        [attributes(key(0), shift(0, 0, 1)), "C5"],
        [attributes(key(1), shift(-3, -5)), "C5", attributes(shift(-1, -2)), "C5"],
        [attributes(key(0), shift(0, 0, 1)), "C5"],
    ]
    music = score(part("Reeds", *bars))
    concert = there_and_back(music)
    assert (pitches(concert), fifths(concert)) == (["C5", "G4", "Bb4", "C5"], [0, 2, -1, 0])
    assert records(to_written(concert)) == records(music)


def test_each_staff_may_have_its_own_record():
    opening = attributes(key(0), tag("staves", 2), shift(-1, -2, number=2))
    music = score(part("Duo", [opening, note("C5", staff=1), backup(1), note("C5", staff=2)]))
    concert = to_concert(music)
    assert (pitches(concert), fifths(concert)) == (["C5", "Bb4"], [0, -2])
    assert texts(concert, "//for-part/@number") == ["1", "2"]
    assert pitches(to_written(concert)) == ["C5", "C5"]


def test_a_doubling_survives():
    concert = there_and_back(score(solo("Clarinets", shift(-1, -2, double="<double/>"))))
    assert len(concert.root.xpath("//transpose/double")) == 1
    assert len(to_written(concert).root.xpath("//transpose[chromatic = -2]/double")) == 1


def test_a_keyless_horn_stays_keyless():
    horn = part("Horn", [attributes(key(0, "none"), shift(-4, -7)), "F4"])
    concert = there_and_back(score(horn))
    assert (pitches(concert), fifths(concert), printed(concert)) == (["Bb3"], [0], ["flat"])


def test_a_concert_score_is_left_as_it_is():
    once = to_concert(score(solo("Bass Clarinet", shift(-1, -2, -1))))
    with no_warnings():
        assert etree.tostring(to_concert(once).root) == etree.tostring(once.root)


def test_a_name_alone_moves_nothing():
    with pytest.warns(OoloiWarning, match='--instrument "Clarinet in A=clarinet-a"'):
        concert = to_concert(score(solo("Clarinet in A", "")))
    assert pitches(concert) == ["C5"]
    assert pitches(to_concert(concert, instrument={"Clarinet in A": "clarinet-a"})) == ["A4"]


def test_the_user_outranks_the_record():
    music = score(solo("Clarinet", shift(-1, -2)))
    assert pitches(to_concert(music, instrument=["P1=clarinet-a"])) == ["A4"]
    with pytest.warns(OoloiWarning, match="concert pitch already"):
        told = to_concert(to_concert(music), instrument="clarinet-a")
    assert (pitches(told), pitches(to_written(told))) == (["Bb4"], ["Db5"])


def test_old_horn_notation_has_its_own_octave_in_the_bass_clef():
    horn = part("Corno", [attributes(clef("treble")), "C4"], [attributes(clef("bass")), "C2"])
    assert pitches(to_concert(score(horn), instrument="natural-horn-f")) == ["F3", "F2"]


def test_transposing_a_concert_score_keeps_its_parts_playable():
    concert = to_concert(score(solo("Alto Sax", shift(-5, -9), "A4", 3)))
    back = to_written(transpose(concert, interval="M3+"))
    assert (fifths(back), pitches(back)) == ([-5], ["Db5"])


def test_an_older_file_is_declared_version_4():
    music = score(solo("Clarinet", shift(-1, -2)))
    music.root.set("version", "3.1")
    assert to_concert(music).root.get("version") == "4.0"


def test_natural_brass_without_a_signature_stays_without_one():
    strings = solo("Violin", "", "C5", -3)
    music = score(strings, solo("Horn in F", shift(-4, -7), "F4"), solo("Horn", shift(-5, -9)))
    concert = there_and_back(music)
    assert (fifths(concert), printed(concert)) == ([-3, 0, -3], [None, "flat", None])


def test_a_change_of_crook_in_mid_bar_does_not_wipe_the_accidentals():
    opening = attributes(key(0, "none"), shift(-4, -7))
    music = score(part("Horn", [opening, "Bb4!", attributes(shift(-5, -8)), "C5"]))
    concert = there_and_back(music)
    assert (pitches(concert), printed(concert)) == (["Eb4", "E4"], ["flat", "natural"])


def test_the_farthest_keys_come_back():
    clarinet = solo("Clarinet", shift(-1, -2), "C#5", 7)
    assert pitches(there_and_back(score(solo("Flute", "", "Cb5", -7), clarinet))) == ["Cb5", "Cb5"]


def test_notes_that_stay_are_read_after_those_that_moved():
    opening = attributes(key(0, "none"), shift(-4, -7))
    music = score(part("Horn", [opening, "F4", attributes(shift(0, 0)), "B3"]))
    assert printed(to_concert(music)) == ["flat", "natural"]


def test_a_change_from_a_respelt_clarinet_to_an_oboe_stays_in_the_concert_key():
    flute = part("Flute", [attributes(key(6)), "F#4"], "F#4")
    clarinet, oboe = attributes(key(-4), shift(-1, -2)), attributes(key(6), shift(0, 0))
    concert = to_concert(score(flute, part("Reed", [clarinet, "Ab4"], [oboe, "F#4"])))
    assert set(fifths(concert)) == {6} and pitches(concert) == ["F#4"] * 4


def test_a_double_bass_keeps_its_octave_in_the_tenor_clef():
    low, high = attributes(clef("bass"), shift(0, 0, -1)), attributes(clef("tenor"))
    concert = to_concert(score(part("Double Bass", [low, "C3"], [high, "G4"])))
    assert pitches(concert) == ["C3", "G4"] and not concert.root.xpath("//clef-octave-change")
