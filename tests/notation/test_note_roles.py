"""What is heard of slashes, cues, ossias, harmonics and hidden notes, in files and streams."""

import pytest
from music21 import converter

from ooloi_music21 import OoloiWarning, check, exact_notes, pitches, to_midi, transpose
from ooloi_music21.adapters.musicxml.read_write import read_document
from ooloi_music21.api.formats import wrap
from tests.playback.support import attributes, listen, notations, part, score_text
from tests.scores import no_warnings

SLASH, DIAMOND = "[<notehead>slash</notehead>]", "[<notehead>diamond</notehead>]"
CUE, LOWER = "[<cue/>]", "[<staff>2</staff>]"
PERCUSSION = attributes("<clef><sign>percussion</sign></clef>")
TRILL = notations("<ornaments><trill-mark/></ornaments>")


def document(*parts, software=None):
    text = score_text(*parts)
    if software:
        made_by = f"<identification><encoding><software>{software}</software></encoding>"
        text = text.replace("<part-list>", f"{made_by}</identification><part-list>")
    return read_document(text.encode(), "test.musicxml")


def stream(*parts):
    return converter.parseData(score_text(*parts), format="musicxml")


@pytest.fixture(params=[document, stream])
def read(request):
    return request.param


def keys(music):
    return [note.key for note in listen(to_midi(music))]


def hidden(names, quarters=1, more=""):
    def note(name):
        pitch = f"<pitch><step>{name[0]}</step><octave>{name[1]}</octave></pitch>"
        length = f"<duration>{int(840 * quarters)}</duration><voice>2</voice>"
        return f'{{<note print-object="no">{more}{pitch}{length}</note>}}'

    return " ".join(map(note, names.split()))


def unpitched(more):
    place = "<display-step>C</display-step><display-octave>5</display-octave>"
    return f"{{<note><unpitched>{place}</unpitched><duration>840</duration>{more}</note>}}"


def harmonic(shows, head="normal"):
    mark = f"<technical><harmonic><artificial/><{shows}-pitch/></harmonic></technical>"
    return f"[<notehead>{head}</notehead><notations>{mark}</notations>]"


def ossia(kind="ossia"):
    details = f'<staff-details number="1"><staff-type>{kind}</staff-type></staff-details>'
    return attributes(f"<staves>2</staves>{details}")


@pytest.mark.parametrize(
    ("name", "music", "wanted"),
    [
        pytest.param("Guitar", f"B4{SLASH} B4{SLASH} C4", [60], id="slashes"),
        pytest.param("Guitar", f"C4 &E4{SLASH}", [60, 64], id="a slash head in a chord"),
        pytest.param("Piano", f"{unpitched(SLASH[1:-1])} C4", [60], id="an unpitched slash"),
        pytest.param(
            "Drum Set",
            f"{PERCUSSION} {unpitched('<stem>none</stem>' + SLASH[1:-1])} {unpitched('')}",
            [38],
            id="a drummer's beat slash",
        ),
        pytest.param(
            "Music",
            f"A4{harmonic('base')} &D5{harmonic('touching', 'diamond')}",
            [93],
            id="an artificial harmonic",
        ),
        pytest.param("Violin", f"A4~ &D5~{DIAMOND} | ~A4 ~&D5{DIAMOND}", [93], id="tied"),
        pytest.param("Violin", f"G4 &C5{DIAMOND} &G6", [91], id="with its sound printed"),
        pytest.param("Violin", f"C4{DIAMOND}", [79], id="a natural harmonic"),
        pytest.param("Piano", f"G4 &C5{DIAMOND}", [67, 72], id="a diamond on a piano"),
        pytest.param(
            "Flute",
            f"C5:4{TRILL} <:4 {hidden('C5 D5 C5 B4')}",
            [72, 74, 72, 71],
            id="a trill written out in hidden notes",
        ),
        pytest.param(
            "Piano", f"C5:2 <:2 {hidden('E4 G4')}", [64, 72, 67], id="a hidden accompaniment"
        ),
    ],
)
def test_what_is_heard(read, name, music, wanted):
    score = read(part(music, name))
    with no_warnings():
        assert keys(score) == wanted


def test_a_harmonic_is_transposed_and_listed_exactly():
    down = attributes(
        "<transpose><chromatic>0</chromatic><octave-change>-1</octave-change></transpose>"
    )
    bass = document(part(f"{down} A2 &D3{DIAMOND}", "Contrabass"))
    assert [note.pitch for note in exact_notes(bass)] == ["A3"]


def test_the_main_staff_is_played_and_not_its_ossia(read):
    score = read(
        part(
            f"{ossia()} D5[<staff>1</staff>] < C5{LOWER} | E5[<staff>1</staff>] < F5{LOWER}",
            "Flute",
        )
    )
    with pytest.warns(OoloiWarning, match=r'2 ossia notes are silent, in "Flute" \(measures 1, 2'):
        assert keys(score) == [72, 77]


def test_an_ossia_staff_can_become_a_regular_one():
    score = document(f"{ossia()} D5 < C5{LOWER} | {ossia('regular')} E5 < F5{LOWER}")
    with pytest.warns(OoloiWarning, match="1 ossia note is silent"):
        assert keys(score) == [72, 76, 77]


@pytest.mark.parametrize("software", ["MuseScore 2.3.2", "MuseScore 3.2.3", "MuseScore 3.4.2"])
def test_old_musescore_marks_every_small_note_as_a_cue(software):
    with no_warnings():
        assert keys(document(f"C5{CUE} E5{CUE} | G5", software=software)) == [72, 76, 79]
        assert keys(document(f"r:2 <:2 E5:2{CUE} <:2 C3:2{LOWER}", software=software)) == [48, 76]
    with pytest.warns(OoloiWarning, match="2 cue notes are silent"):
        assert keys(document(f"r:2 <:2 C5{CUE} E5{CUE} | G5", software=software)) == [79]


@pytest.mark.parametrize(
    "software", [None, "MuseScore 3.5.0", "MuseScore Studio 4.7", "Finale 2.0"]
)
def test_cues_are_silent_and_counted(software):
    with pytest.warns(OoloiWarning, match=r'2 cue notes are silent, in "Oboe" \(measure 1\)'):
        assert keys(document(part(f"C5{CUE} E5{CUE} | G5", "Oboe"), software=software)) == [79]


def test_a_cue_that_nobody_misses_gets_no_warning():
    with no_warnings():
        assert keys(document(f"C5 < {hidden('D5', more='<cue/>')}")) == [72]
        assert keys(document(part(f"A4 &D5{DIAMOND} &A6{CUE}", "Violin"))) == [93]


def test_slashes_and_drums_have_no_pitch_to_list(read):
    parts = part(f"B4{SLASH} C4", "Guitar"), part(f"{PERCUSSION} F4", "Drum Set")
    assert pitches(read(*parts)) == ["C4"]


def test_a_harmonic_is_listed_as_written_with_its_sound(read):
    notes = wrap(read(part(f"A4 &D5{DIAMOND}", "Violin"))).notes()
    assert [(note.pitch, note.sounding) for note in notes] == [("A4", "A6"), ("D5", "A6")]


def test_only_what_the_player_fingers_is_checked(read):
    music = f"B2{SLASH} C3 {hidden('D3')} E7 &A7{DIAMOND} &E9"
    assert [note.pitch for note in check(read(part(music, "Violin")))] == ["C3"]


def test_another_players_cue_is_not_checked():
    assert check(document(part(f"C2{CUE} C5", "Flute"))) == []


def test_pitches_on_channel_10_are_drums_in_every_job(read):
    drums = read(part("C2 D2", "Drums", 1, "<midi-channel>10</midi-channel>"), "C4")
    moved = transpose(drums, interval="M2")
    assert sorted((n.channel == 9, n.key) for n in listen(to_midi(moved))) == [
        (False, 62),
        (True, 36),
        (True, 38),
    ]
    assert pitches(drums) == ["C4"]


def test_muted_hidden_notes_do_not_replace_a_printed_one():
    muted = hidden("C5 D5").replace("<note ", '<note dynamics="0" ')
    assert keys(document(f"C5:2 <:2 {muted}")) == [72]


def test_a_harmonic_plays_the_marks_on_its_diamond():
    marks = "<ornaments><tremolo>1</tremolo></ornaments>"
    touched = f"[<type>quarter</type><notehead>diamond</notehead><notations>{marks}</notations>]"
    assert keys(document(part(f"A4 &D5{touched}", "Violin"))) == [93, 93]
