import pytest

from ooloi_music21 import OoloiWarning, to_concert, transpose
from tests.scores import attributes, clef, note, shift, tag, texts, tune

OPEN = dict(zip(range(1, 7), (64, 59, 55, 50, 45, 40), strict=True))


def staff(*strings):
    lines = (
        tag("staff-tuning", tag("tuning-step", s[0]) + tag("tuning-octave", s[1]), line=line)
        for line, s in enumerate(strings, 1)
    )
    return attributes(
        clef("tab"), tag("staff-details", tag("staff-lines", len(strings)) + "".join(lines))
    )


GUITAR = staff("E2", "A2", "D3", "G3", "B3", "E4")


def fretted(pitch, string, fret, **more):
    return note(
        pitch, notations=tag("technical", tag("string", string) + tag("fret", fret)), **more
    )


def stops(document):
    return [
        (int(s), int(f))
        for s, f in zip(texts(document, "//string"), texts(document, "//fret"), strict=True)
    ]


@pytest.mark.parametrize(
    ("tuning", "given", "interval", "wanted"),
    [
        pytest.param(GUITAR, ("D3", 4, 0), "m3-", (5, 2), id="open D down a minor third"),
        (GUITAR, ("D3", 4, 0), "M2+", (4, 2)),
        (GUITAR, ("G4", 3, 12), "M9+", (2, 22)),
        pytest.param(attributes(), ("D3", 4, 0), "m3-", (5, 2), id="a tuning that is only implied"),
        pytest.param(staff("D2", "A2", "D3"), ("A2", 2, 0), "P4-", (3, 2), id="dropped D"),
    ],
)
def test_refretting(tuning, given, interval, wanted):
    moved = transpose(tune(tuning, fretted(*given)), interval=interval)
    assert stops(moved) == [wanted]
    assert texts(moved, "//tuning-step") == texts(tune(tuning), "//tuning-step")


def test_a_chords_notes_each_get_a_string():
    chord = fretted("F3", 4, 3), fretted("G3", 3, 0, chord=True)
    assert stops(transpose(tune(GUITAR, *chord), interval="M2-")) == [(5, 6), (4, 3)]


def test_a_tied_note_stays_on_its_string():
    first = fretted("F3", 4, 3, tie="start"), fretted("G3", 3, 0, chord=True)
    moved = transpose(tune(GUITAR, *first, fretted("F3", 4, 3, tie="stop")), interval="M2-")
    assert stops(moved) == [(5, 6), (4, 3), (5, 6)]


def test_a_note_below_the_instrument_loses_its_fret_and_is_reported():
    with pytest.warns(OoloiWarning, match="measure 1: no free string"):
        assert stops(transpose(tune(GUITAR, fretted("E2", 6, 0)), interval="M2-")) == []


def test_frets_stay_where_the_sound_does():
    assert stops(to_concert(tune(attributes(shift(1, 2)), fretted("D3", 4, 0)))) == [(4, 0)]


def test_fingerings_are_reported():
    with pytest.warns(OoloiWarning, match="measure 1: fingerings"):
        transpose(tune(note("C4", notations=tag("technical", tag("fingering", 1)))), interval="M2+")


def diagram(root, shape):
    notes = (
        tag("frame-note", tag("string", 6 - index) + tag("fret", fret) + tag("fingering", 1))
        for index, fret in enumerate(shape)
        if fret != "x"
    )
    frame = tag("frame", tag("frame-strings", 6) + tag("frame-frets", 4) + "".join(notes))
    return tag("harmony", tag("root", tag("root-step", root)) + tag("kind", "major") + frame)


def shape_of(document):
    frets = dict(stops(document))
    return "".join(str(frets.get(string, "x")) for string in range(6, 0, -1))


@pytest.mark.parametrize(
    ("root", "given", "interval", "wanted"),
    [
        ("C", "x32010", "M2+", "xx0232"),
        ("C", "x32010", "m3-", "x02220"),
        ("D", "xx0232", "M2+", "022100"),
        ("E", "022100", "m2+", "133211"),
        ("F", "133211", "M3+", "577655"),
        ("G", "320003", "P8+", "320003"),
    ],
)
def test_a_diagram_becomes_the_grip_that_a_guitarist_knows(root, given, interval, wanted):
    assert shape_of(transpose(tune(diagram(root, given), "C4"), interval=interval)) == wanted


@pytest.mark.parametrize("semitones", range(-11, 12))
@pytest.mark.parametrize(("root", "given"), [("C", "x32310"), ("G", "320003"), ("B", "x24432")])
def test_a_diagram_always_shows_the_moved_chord_within_its_frame(root, given, semitones):
    music = tune(diagram(root, given), "C4")
    moved = transpose(music, semitones=semitones)
    sounds = [{(OPEN[s] + f) % 12 for s, f in stops(each)} for each in (music, moved)]
    assert sounds[1] == {(sound + semitones) % 12 for sound in sounds[0]}
    first, shown = (int(moved.root.findtext(f".//{t}") or 1) for t in ("first-fret", "frame-frets"))
    assert all(first <= fret < first + shown for _, fret in stops(moved) if fret)
