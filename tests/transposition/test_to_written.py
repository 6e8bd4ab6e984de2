import pytest

from ooloi_music21 import OoloiError, OoloiWarning, check, parts, pitches, to_written, transpose
from tests.scores import (
    attributes,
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
    tune,
)


def solo(name, notes="C4", signature=0, sign="treble", record="", entry=""):
    return part(name, [attributes(key(signature), clef(sign), record), notes], entry=entry)


@pytest.mark.parametrize(
    ("name", "sign", "wanted", "signature", "record"),
    [
        ("Klarinette in B 1", "treble", "D4", 2, (-1, -2, 0)),
        ("Cl. 2 in A", "treble", "Eb4", -3, (-2, -3, 0)),
        ("Corno in Mi♭", "treble", "A4", 3, (-5, -9, 0)),
        ("Sax ténor", "bass", "D5", 2, (-1, -2, -1)),
        ("Bass Clarinet", "bass", "D5", 2, (-1, -2, -1)),
        ("Horn", "treble", "G4", 1, (-4, -7, 0)),
    ],
)
def test_a_name_gives_the_instrument_and_that_is_said(name, sign, wanted, signature, record):
    with pytest.warns(OoloiWarning, match="assumed"):
        written = to_written(score(solo(name, sign=sign)))
    assert (pitches(written), fifths(written), records(written)) == (
        [wanted],
        [signature],
        [record],
    )
    assert texts(written, "//clef/sign | //part-name") == [name, "G"]


def test_an_unknown_name_is_left_and_reported():
    with pytest.warns(OoloiWarning, match='"Zorblat"'):
        assert pitches(to_written(score(solo("Zorblat")))) == ["C4"]


def test_names_count_only_where_the_file_records_no_real_transposition():
    horn, trumpet = solo("Horn", record=shift(-6, -10)), solo("Trumpet in B♭")
    with no_warnings():
        assert pitches(to_written(score(horn, trumpet))) == ["C4", "C4"]
    bass = solo("Double Bass", "C3", sign="bass", record=shift(0, 0, -1))
    assert pitches(to_written(score(bass, trumpet))) == ["C3", "D4"]


def test_a_key_past_six_is_respelt_and_recorded():
    written = to_written(score(solo("Clarinet in B♭", "B4", 5), solo("Flute", "C#5", 7)))
    assert (pitches(written), fifths(written)) == (["Db5", "C#5"], [-5, 7])
    assert records(written) == [(-2, -2, 0)]


@pytest.mark.parametrize(("concert", "wanted"), [(5, 7), (6, -4)])
def test_a_recorded_interval_is_used_as_it_is_while_a_signature_can_show_it(concert, wanted):
    record = tag("for-part", shift(-1, -2).replace("transpose", "part-transpose"))
    music = score(
        solo("Clarinet", "B4", concert, record=record),
        header="<defaults><concert-score/></defaults>",
    )
    assert fifths(to_written(music)) == [wanted]


VIOLA = (
    '<part-abbreviation>Vla.</part-abbreviation><score-instrument id="I1">'
    "<instrument-name>Viola</instrument-name><instrument-sound>strings.viola</instrument-sound>"
    '</score-instrument><midi-instrument id="I1"><midi-program>42</midi-program></midi-instrument>'
)


def test_viola_to_alto_sax():
    bars = [attributes(key(0), clef("alto")), "C4"], [attributes(clef("treble")), "E5"]
    written = to_written(
        score(part("Viola 2", *bars, entry=VIOLA)), instrument={"Viola 2": "alto-sax-eb"}
    )
    assert (pitches(written), fifths(written), records(written)) == (
        ["A4", "C#6"],
        [3],
        [(-5, -9, 0)],
    )
    assert texts(written, "//clef/*") == ["G", "2"]
    assert texts(written, "//instrument-sound | //midi-program") == [
        "wind.reed.saxophone.alto",
        "66",
    ]
    name, short, player = texts(written, "//part-name | //part-abbreviation | //instrument-name")
    assert all("Sax" in each for each in (name, short, player))
    assert name.endswith(" 2")


def test_horn_in_e_flat_to_horn_in_f_keeps_its_bass_clef():
    bars = (
        [attributes(key(0), clef("treble"), shift(-5, -9)), "C5"],
        [attributes(clef("bass")), "G3"],
    )
    written = to_written(score(part("Horn in E♭", *bars)), instrument="horn-f")
    assert (pitches(written), fifths(written)) == (["Bb4", "F3"], [-2])
    assert texts(written, "//part-name | //clef/sign") == ["Horn in F", "G", "F"]


def test_a_transposing_part_for_an_instrument_in_c_loses_its_record():
    written = to_written(score(solo("Clarinet", "D5", 2, record=shift(-1, -2))), instrument="flute")
    assert (pitches(written), fifths(written), records(written)) == (["C5"], [0], [])


def test_naming_a_parts_own_instrument_keeps_its_name():
    written = to_written(score(solo("Klarinette in B")), instrument="clarinet-bb")
    assert (pitches(written), texts(written, "//part-name")) == (["D4"], ["Klarinette in B"])


def test_the_quarter_tone_trumpet():
    written = to_written(score(solo("Music")), instrument="trumpet-quarter-tone")
    assert (pitches(written), records(written)) == (["F#4+50"], [(-3, -6.5, 0)])


@pytest.mark.parametrize(
    ("instrument", "message"),
    [
        ({"Oboe": "clarinet-bb"}, "no part 'Oboe'"),
        ({"Flute": "clarinet-b-falt"}, "clarinet-bb"),
        ("clarinet-bb", "say which"),
        (["Flute=oboe", "P1=viola"], "two instruments"),
        ({"Flute": "snare-drum"}, "unpitched"),
        ({"Flute": 3}, "Map each part"),
    ],
)
def test_errors(instrument, message):
    with pytest.raises(OoloiError, match=message):
        to_written(score(solo("Flute"), solo("Viola")), instrument=instrument)


def test_check_goes_by_the_sound():
    # The violin ends at G3. A B flat clarinet ends at written E3, which sounds D3.
    violin = part("Violin", "G3", "F#3")
    clarinet = solo("Clarinet", "E3 D3", record=shift(-1, -2))
    strays = check(score(violin, clarinet))
    assert [stray[:4] for stray in strays] == [
        ("Violin", "2", "F#3", "F#3"),
        ("Clarinet", "1", "D3", "C3"),
    ]


def test_the_amateur_range_is_narrower():
    music = score(solo("Trumpet in C", "G4 C6"))
    assert (check(music), [stray.pitch for stray in check(music, amateur=True)]) == ([], ["C6"])


def test_check_says_what_it_could_not_check():
    with pytest.warns(OoloiWarning, match='no range is known for "Zorblat"'):
        assert check(score(solo("Zorblat", "C1"))) == []
    assert len(check(score(solo("Zorblat", "C1")), instrument="violin")) == 1


def test_putting_notes_out_of_range_warns_in_one_line():
    music = score(part("Violin", "A3", "G3 G3"), solo("Viola", "C3", sign="alto"))
    with pytest.warns(OoloiWarning) as caught:
        transpose(music, interval="M2-")
    (message,) = (str(each.message) for each in caught)
    assert '3 notes are now out of range, in "Violin" (measure 2), "Viola" (measure 1)' in message
    with pytest.warns(OoloiWarning, match="1 note is now out of range"):
        to_written(music, instrument={"Viola": "violin"})
    with no_warnings():
        transpose(music, interval="M2+")


def test_a_tie_into_a_respelt_key_shows_the_sign_of_its_new_name():
    bars = (
        [attributes(key(2)), note("C5!", tie="start")],
        [attributes(key(4)), note("C5", tie="stop")],
    )
    written = to_written(score(part("Flute", *bars)), instrument="alto-sax-eb")
    assert (pitches(written), printed(written)) == (["A5", "Bbb5"], ["natural", "flat-flat"])


def test_an_instrument_without_a_part_goes_to_the_only_part_of_its_kind():
    in_d = attributes(shift(-6, -10))
    horn, violin = part("Horn in D", [in_d, "C5"]), part("Violin", "D4")
    assert pitches(to_written(score(violin, horn), instrument="horn-f")) == ["D4", "A4"]
    with pytest.raises(OoloiError, match='say which is for horn-f, as in --instrument "Horn'):
        to_written(score(violin, horn, horn), instrument="horn-f")


def test_an_extracted_part_stays_keyless_without_its_score():
    violin = part("Violin", [attributes(key(-3)), "Eb4"])
    horn = part("Horn in F", [attributes(key(0), shift(-4, -7)), "Bb4!"])
    with no_warnings():
        moved = transpose(parts(score(violin, horn))["02-Horn-in-F"], interval="M3+")
    assert (fifths(moved), pitches(moved)) == ([0], ["D5"])


def test_a_slash_keeps_its_line_where_only_the_clef_changes():
    slash = note("B4", stem="none", head="<notehead>slash</notehead>")
    written = to_written(tune(attributes(clef("treble")), slash), instrument="trombone")
    assert texts(written, "//pitch/*") == ["D", "3"]


@pytest.mark.parametrize(("name", "count"), [("Violin", 1), ("Piano", 0)])
def test_a_natural_harmonic_that_is_transposed_gets_a_warning(name, count, make, recwarn):
    transpose(make(part(name, note("D5", head="<notehead>diamond</notehead>"))), interval="M2+")
    assert sum("natural harmonic" in str(each.message) for each in recwarn) == count
