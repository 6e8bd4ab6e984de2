from fractions import Fraction
from itertools import pairwise

import pytest

from ooloi_music21 import OoloiError
from tests.playback.support import attributes, key, notations, part, pitches, play, sound, spans


def ornament(inner):
    return notations(f"<ornaments>{inner}</ornaments>")


def sign(name, placement=""):
    return f"<accidental-mark{placement and f' placement={placement!r}'}>{name}</accidental-mark>"


def tremolo(beams, value, kind="single"):
    mark = f'<ornaments><tremolo type="{kind}">{beams}</tremolo></ornaments>'
    return f"[<type>{value}</type><notations>{mark}</notations>]"


def marked(name):
    return notations(f"<articulations><{name}/></articulations>")


TRILL = ornament("<trill-mark/>")
CLARINET = attributes("<transpose><diatonic>-1</diatonic><chromatic>-2</chromatic></transpose>")


@pytest.mark.parametrize(
    ("music", "main", "upper"),
    [
        pytest.param(f"E4{TRILL}", 64, 65, id="E to F in C major"),
        pytest.param(f"{key(1)} E4{TRILL}", 64, 66, id="E to F sharp in G major"),
        pytest.param(f"E4{ornament('<trill-mark/>' + sign('sharp'))}", 64, 66, id="its own sharp"),
        pytest.param(f"{key(-2)} A4{ornament('<trill-mark/>' + sign('natural'))}", 69, 71, id="♮"),
        pytest.param(f"F#4 E4{TRILL}", 64, 66, id="a sharp earlier in the bar"),
        pytest.param(f"F#4 | E4{TRILL}", 64, 65, id="a sharp in the bar before"),
        pytest.param(f"F#5 E4{TRILL}", 64, 65, id="a sharp in another octave"),
        pytest.param(f"{CLARINET} {key(2)} B4{TRILL}", 69, 71, id="read at written pitch"),
        pytest.param(f"E4+20{TRILL}", 64.2, 65.2, id="cents travel with the note"),
        pytest.param(f"E4{ornament('<trill-mark/>' + sign('quarter-sharp'))}", 64, 65.5, id="¼"),
        pytest.param("C4" + ornament('<trill-mark trill-step="half"/>'), 60, 61, id="trill-step"),
    ],
)
def test_a_trill_takes_the_right_neighbour(music, main, upper):
    notes = play(music)[-7:]
    assert pitches(notes) == [main, upper] * 3 + [main]
    assert notes[-1].end - notes[0].start == 1
    assert all(a.end == b.start for a, b in pairwise(notes))


@pytest.mark.parametrize(
    ("inner", "wanted"),
    [
        ("<mordent/>", [67, 65, 67]),
        ("<inverted-mordent/>", [67, 69, 67]),
        ('<inverted-mordent long="yes"/>', [67, 69, 67, 69, 67]),
        ("<mordent/>" + sign("sharp"), [67, 66, 67]),
        ("<turn/>", [69, 67, 65, 67]),
        ("<inverted-turn/>", [65, 67, 69, 67]),
        ("<turn/>" + sign("sharp", "below"), [69, 67, 66, 67]),
        ("<turn/>" + sign("flat", "above") + sign("sharp", "below"), [68, 67, 66, 67]),
        ("<delayed-turn/>", [67, 69, 67, 65, 67]),
        ("<schleifer/>", [64, 65, 67]),
        ('<trill-mark start-note="upper"/>', [69, 67] * 4),
    ],
)
def test_ornaments_on_g(inner, wanted):
    notes = play(f"G4{ornament(inner)}")
    assert pitches(notes) == wanted
    assert (notes[0].start, notes[-1].end) == (0, 1)


@pytest.mark.parametrize("tempo", [40, 72, 120, 208])
def test_a_trill_has_a_playable_speed_at_any_tempo(tempo):
    notes = play(sound(f'tempo="{tempo}"') + f" C5:4{TRILL}")
    assert 8 <= len(notes) / (4 * 60 / tempo) <= 19


def test_a_trill_goes_on_through_a_tie_and_under_a_wavy_line():
    assert len(play(f"C5~{TRILL} | ~C5")) == 15
    start, stop = (ornament(f'<wavy-line type="{kind}"/>') for kind in ("start", "stop"))
    notes = play(f"C5{start} | D5 | E5{stop} G5")
    assert [{n.key for n in notes if n.start // 1 == beat} for beat in range(4)] == [
        {72, 74},
        {74, 76},
        {76, 77},
        {79},
    ]


def test_a_trill_on_the_timpani_is_a_roll():
    assert pitches(play(part(f"D3{TRILL}", program=48))) == [50] * 8


@pytest.mark.parametrize(
    ("note", "strokes"),
    [
        (f"C4:2{tremolo(1, 'half')}", 4),
        (f"C4:1{tremolo(2, 'quarter')}", 4),
        (f"C4:1{tremolo(3, 'quarter')}", 8),
        (f"C4:1/2{tremolo(1, 'eighth')}", 2),
        (f"C4:3/2{tremolo(1, 'quarter').replace('</type>', '</type><dot/>')}", 3),
        (f"C4:1{tremolo(1, 'quarter').replace('</type>', '</type><dot/>')}", 3),  # a triplet
        (f"C4:1{tremolo(0, 'quarter', 'unmeasured')}", 8),
    ],
)
def test_a_tremolo_is_counted_from_its_beams(note, strokes):
    notes = play(note)
    assert len(notes) == strokes
    assert len({note.end - note.start for note in notes}) == 1


def test_a_tremolo_on_one_note_of_a_chord_is_on_all():
    assert pitches(play(f"C4{tremolo(1, 'quarter')} &E4")) == [60, 64, 60, 64]


def test_two_notes_alternate():
    notes = play(f"C4{tremolo(2, 'half', 'start')} G4{tremolo(2, 'half', 'stop')}")
    assert pitches(notes) == [60, 67] * 4
    assert [note.start for note in notes] == [Fraction(n, 4) for n in range(8)]


def test_two_chords_alternate_in_the_written_note_value():
    notes = play(f"C4{tremolo(2, 'half', 'start')} &E4 G4{tremolo(2, 'half', 'stop')} &B4")
    assert pitches(notes) == [60, 64, 67, 71] * 4
    assert [note.start for note in notes[::2]] == [Fraction(n, 4) for n in range(8)]


def test_half_a_two_note_tremolo_stays_in_its_own_time():
    notes = play(f"G4{tremolo(1, 'quarter', 'stop')}")
    assert spans(notes) == [(0, 0.5), (0.5, 1)]


def test_an_endless_trill_is_refused():
    with pytest.raises(OoloiError, match="measure 1.*limit"):
        play(f"C4:900000{TRILL}")


def test_articulations():
    plain, short, shorter, accent, tenuto = play(
        " ".join(
            ["C4", *(f"C4{marked(n)}" for n in ("staccato", "staccatissimo", "accent", "tenuto"))]
        )
    )
    assert [n.end - n.start for n in (plain, short, shorter, accent, tenuto)] == [
        1,
        0.5,
        0.25,
        1,
        1,
    ]
    assert accent.velocity > plain.velocity == short.velocity


@pytest.mark.parametrize("chord", ["C4{} &E4 &G4", "C4 &E4 &G4{}"])
def test_a_staccato_is_for_the_whole_chord(chord):
    assert spans(play(chord.format(marked("staccato")))) == [(0, 0.5)] * 3


def test_a_staccato_shortens_only_the_last_of_tied_notes():
    assert spans(play(f"C4:2~ ~C4{marked('staccato')}")) == [(0, 2.5)]


@pytest.mark.parametrize("holder", ["{}", "<ornaments>{}</ornaments>"])
def test_an_accidental_beside_the_ornament_is_its_own(holder):
    sign = holder.format("<accidental-mark>flat</accidental-mark>")
    trill = notations(f"<ornaments><trill-mark/></ornaments>{sign}")
    assert set(pitches(play(f"A4{trill}"))) == {69, 70}
