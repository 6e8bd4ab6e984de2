import pytest

from ooloi_music21 import OoloiError, OoloiWarning, make_transposer, pitches, transpose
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
    tune,
)


@pytest.mark.parametrize(
    ("before", "given", "interval", "keys", "after", "wanted"),
    [
        pytest.param(-4, "Ab4", "P8-", "playable", -4, "Ab3", id="A flat down an octave"),
        pytest.param(5, "D#4", "M3+", "playable", -3, "G4", id="B major up a third is E flat"),
        pytest.param(5, "D#4", "M3+", "exact", 9, "F##4", id="exact never respells"),
        pytest.param(5, "B4", "M2+", "playable", 7, "C#5", id="seven sharps are playable"),
        pytest.param(5, "B4", "M2+", "simplest", -5, "Db5", id="five flats are simpler"),
        pytest.param(4, "E4", "M2+", "simplest", 6, "F#4", id="six stays as it is spelt"),
        pytest.param(-5, "Db4", "m3+", "playable", 4, "E4", id="F flat major is E major"),
        pytest.param(2, "F#4", "m3+", "keep", 2, "A4", id="keep leaves the signature"),
    ],
)
def test_key_policies(before, given, interval, keys, after, wanted):
    moved = transpose(tune(given, fifths=before), interval=interval, keys=keys)
    assert (fifths(moved), pitches(moved)) == ([after], [wanted])


def test_each_key_change_is_judged_by_itself():
    bars = [[attributes(key(k)), pitch] for k, pitch in [(0, "C4"), (5, "B4"), (1, "G4")]]
    moved = transpose(score(part("Music", *bars)), interval="M3+")
    assert (fifths(moved), pitches(moved)) == ([4, -3, 5], ["E4", "Eb5", "B4"])


def test_a_tie_across_a_respelt_key_keeps_its_spelling():
    first = [attributes(key(1)), note("B4", tie="start")]
    second = [attributes(key(5)), note("B4", tie="stop"), "B4"]
    assert pitches(transpose(score(part("Music", first, second)), interval="M3+")) == [
        "D#5",
        "D#5",
        "Eb5",
    ]


def test_a_part_with_no_key_is_in_c_and_gets_one():
    moved = transpose(score(part("Music", "C4 E4")), interval="M2+")
    assert (fifths(moved), printed(moved)) == ([2], [None, None])


def test_keyless_stays_keyless():
    moved = transpose(tune("C4 E4", mode="none"), interval="M2+")
    assert (fifths(moved), printed(moved)) == ([0], [None, "sharp"])


def test_each_staff_has_its_own_key():
    opening = attributes(key(0, number=1), key(5, number=2), tag("staves", 2))
    bar = [opening, note("C5", staff=1), backup(1), note("B3", staff=2)]
    moved = transpose(score(part("Piano", bar)), interval="M3+")
    assert (fifths(moved), pitches(moved)) == ([4, -3], ["E5", "Eb4"])


def test_a_cancellation_names_the_key_as_it_now_is():
    cancelling = tag("key", tag("cancel", 5) + tag("fifths", 1))
    music = score(part("Music", [attributes(key(5)), "B4"], [attributes(cancelling), "G4"]))
    assert texts(transpose(music, interval="M3+"), "//cancel") == ["-3"]


def test_a_non_traditional_signature_takes_its_whole_scale_along():
    # D Hijaz (B flat, E flat, F sharp) up a tone is E Hijaz, with G sharp alone.
    entries = "".join(
        tag("key-step", s) + tag("key-alter", a) for s, a in [("B", -1), ("E", -1), ("F", 1)]
    )
    music = score(part("Oud", [attributes(tag("key", entries)), "D4 Eb4 F#4 G4 A4 Bb4 C5"]))
    moved = transpose(music, interval="M2+")
    assert texts(moved, "//key/*") == ["G", "1"]
    assert printed(moved) == [None] * 7
    lower = transpose(music, interval="M2-")
    assert texts(lower, "//key/*") == ["A", "-1", "D", "-1", "B", "-1"]


def test_key_octaves_stay_with_their_letters():
    drawn = tag("fifths", 2) + tag("key-octave", 4, number=1) + tag("key-octave", 4, number=2)
    music = score(part("Music", [attributes(tag("key", drawn)), "D4"]))
    assert texts(transpose(music, interval="P4+"), "//key-octave/@number") == ["1"]
    assert texts(transpose(music, interval="m3+"), "//key-octave") == []


def band(concert, written, record):
    flute = part("Flute", [attributes(key(concert)), "C5"])
    return score(flute, part("Reed", [attributes(key(written), shift(*record)), "C5"]))


@pytest.mark.parametrize(
    ("before", "record", "interval", "after", "wanted"),
    [
        pytest.param((0, 2), (-1, -2), "M2+", [2, 4], (-1, -2), id="nothing is respelt"),
        pytest.param((4, 6), (-1, -2), "M2+", [6, -4], (-2, -2), id="only the clarinet is"),
        pytest.param((5, 7), (-1, -2), "M3+", [-3, -1], (-1, -2), id="both are"),
        pytest.param((-5, -4), (-4, -7), "m3+", [4, 5], (-4, -7), id="the horn follows the others"),
        pytest.param((-5, -2), (-5, -9), "m3+", [4, -5], (-6, -9), id="the sax keeps the easier"),
        pytest.param((6, -4), (-2, -2), "M2+", [-4, -2], (-1, -2), id="a plain record returns"),
    ],
)
def test_a_transposing_parts_record_keeps_it_in_the_concert_key(
    before, record, interval, after, wanted
):
    moved = transpose(band(*before, record), interval=interval)
    assert (fifths(moved), records(moved)) == (after, [(*wanted, 0)])


@pytest.mark.parametrize(
    ("before", "semitones", "after", "wanted"),
    [(0, 1, -5, "Db4"), (-3, 1, 4, "C#4"), (0, -3, 3, "A3"), (2, 6, -4, "Gb4"), (7, 12, 7, "C5")],
)
def test_semitones_give_the_simplest_key(before, semitones, after, wanted):
    for moved in (
        transpose(tune("C4", fifths=before), semitones=semitones),
        transpose(tune("C4", fifths=before), make_transposer(chromatic=semitones)),
    ):
        assert (fifths(moved), pitches(moved)) == ([after], [wanted])


@pytest.mark.parametrize(
    ("before", "mode", "name", "after", "wanted"),
    [
        (0, "major", "Eb", -3, "Eb4"),
        (0, "major", "A", 3, "A3"),
        (0, "major", "G", 1, "G3"),
        (0, "major", "f", -1, "F4"),
        (0, "major", "b♭ major", -2, "Bb3"),
        (0, "major", "bb", -2, "Bb3"),
        (0, "major", "B", 5, "B3"),
        pytest.param(0, "major", "B-", -2, "Bb3", id="as music21 writes B flat"),
        (0, "major", "E- major", -3, "Eb4"),
        (0, "major", "E-flat", -3, "Eb4"),
        (0, "major", "E-major", 4, "E4"),
        (0, "major", "DM", 2, "D4"),
        (0, "major", "C", 0, "C4"),
        (0, "minor", "C", -3, "Eb4"),
        (0, None, "F#m", 3, "A3"),
        (0, "dorian", "E", 2, "D4"),
    ],
)
def test_to_key_goes_the_nearest_way(before, mode, name, after, wanted):
    with no_warnings():
        moved = transpose(tune("C4", fifths=before, mode=mode), to_key=name)
    assert (fifths(moved), pitches(moved)) == ([after], [wanted])


def test_the_opening_key_is_the_one_that_most_staves_show():
    trumpet = part("Trumpet in C", [attributes(key(0)), "C5"])
    violin = part("Violin", [attributes(key(-3, "minor")), "C5"])
    assert pitches(transpose(score(trumpet, violin), to_key="Dm")) == ["D5", "D5"]
    assert fifths(transpose(score(trumpet, violin, violin), semitones=1), 2) == [4]


def test_to_key_says_what_it_assumed_about_the_mode():
    with pytest.warns(OoloiWarning, match="taken as Eb major"):
        transpose(tune("C4", fifths=-3), to_key="D")
    with pytest.warns(OoloiWarning, match="cannot change a mode"):
        assert fifths(transpose(tune("C4", mode="major"), to_key="Dm")) == [-1]


def test_only_the_named_parts_move():
    music = band(0, 2, (-1, -2))
    assert pitches(transpose(music, interval="P8-", part="reed")) == ["C5", "C4"]
    assert pitches(transpose(music, interval="P8-", part=["P1"])) == ["C4", "C5"]
    assert pitches(music) == ["C5", "C5"]


def test_percussion_never_moves():
    hit = "<note><unpitched><display-step>C</display-step><display-octave>5</display-octave>"
    hit += "</unpitched><duration>1</duration></note>"
    music = score(
        part("Snare", [attributes(key(0), clef("percussion")), hit, "E4"]),
        part("Cymbal", [attributes(clef("treble")), hit]),
        part(
            "Player",
            [attributes(key(0), clef("percussion")), hit, "E4"],
            [attributes(clef("treble")), "E5"],
        ),
    )
    moved = transpose(music, interval="M2+")
    assert texts(moved, "//step") == ["E", "E", "F"] and pitches(moved) == ["F#5"]
    assert [fifths(moved, n) for n in (1, 2, 3)] == [[0], [], [0, 2]]
    assert set(texts(moved, "//display-step")) == {"C"}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "Say how far"),
        ({"interval": "M2+", "semitones": 2}, "only one"),
        ({"transposer": abs}, "not a transposer"),
        ({"to_key": "X"}, "not a key"),
        ({"interval": "M2+", "keys": "easy"}, "playable, simplest"),
        ({"interval": "M2+", "part": "Oboe"}, "no part 'Oboe'.*\"Music\" \\(P1\\)"),
        ({"interval": "P43+"}, 'part "Music", measure 1: a note would become C10'),
    ],
)
def test_errors(options, message):
    with pytest.raises(OoloiError, match=message):
        transpose(tune("C4"), **options)


def chord_symbol(step, alter):
    root = tag("root", tag("root-step", step) + tag("root-alter", alter))
    return tag("harmony", root + tag("kind", "major"))


def test_a_diminished_second_respells_the_key_notes_and_chords():
    moved = transpose(tune(chord_symbol("F", 1), "F#4", fifths=6), interval="d2+")
    assert (fifths(moved), pitches(moved)) == ([-6], ["Gb4"])
    assert texts(moved, "//root/*") == ["G", "-1"]


def test_a_chord_symbol_gets_no_triple_sharp():
    moved = transpose(tune(chord_symbol("F", 2), "C4"), interval="A1+")
    assert texts(moved, "//root/*") == ["G", "1"]


def test_each_instrument_of_a_doubling_player_keeps_its_own_key():
    clarinet = [attributes(key(2), shift(-1, -2)), "D4"]
    saxophone = [attributes(key(3), shift(-5, -9)), "A4"]
    moved = transpose(score(part("Reed", clarinet, saxophone)), interval="M2-")
    assert (fifths(moved), pitches(moved)) == ([0, 1], ["C4", "G4"])


def test_a_natural_lasts_for_its_bar_in_the_new_key():
    moved = transpose(tune("F4! F4 F#4! F4!", fifths=1), interval="m2+")
    assert printed(moved) == ["flat", None, "natural", "flat"]


def test_nine_semitones_from_e_major_is_spelt_in_flats():
    moved = transpose(tune("E4 F#4 G4!", fifths=4), semitones=9)
    assert (fifths(moved), pitches(moved)) == ([-5], ["Db5", "Eb5", "Fb5"])
