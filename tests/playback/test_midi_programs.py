import pytest

from tests.playback.support import CLOSE, attributes, part, play, sound, words

PERCUSSION = attributes("<clef><sign>percussion</sign></clef>")


def programs(*parts):
    return [note.program + 1 for note in play(*parts)]


def hit(place="C5", more=""):
    shown = f"<display-step>{place[0]}</display-step><display-octave>{place[1]}</display-octave>"
    return f"{{<note><unpitched>{shown}</unpitched><duration>840</duration>{more}</note>}}"


def player(id, midi):
    return f'<midi-instrument id="{id}">{midi}</midi-instrument>'


def drums(*parts, **options):
    notes = play(*parts, **options)
    assert {note.channel for note in notes} == {9}
    return [note.pitch for note in notes]


def test_the_files_program_wins_over_the_name_and_names_do_not_transpose():
    notes = play(part("C4", "Oboe", 74), part("D4", "Klarinette in B"), part("E4", "Zzz"))
    assert [(n.key, n.program + 1) for n in notes] == [(60, 74), (62, 72), (64, 1)]


@pytest.mark.parametrize(
    ("plucked", "bowed"),
    [(sound('pizzicato="yes"'), sound('pizzicato="no"')), (words("pizz."), words("arco"))],
)
def test_pizzicato(plucked, bowed):
    assert programs(part(f"C4 {plucked} C4 | C4 {bowed} C4", program=42)) == [42, 46, 46, 42]


def test_a_repeat_starts_bowed_again():
    assert programs(part(f"C4 {words('pizz.')} C4 {CLOSE}", program=41)) == [41, 46, 41, 46]


def test_pizzicato_does_not_change_a_flutes_program():
    assert programs(part(f"{words('pizz.')} C5", program=74)) == [74]


def test_instrument_changes():
    entry = player("A", "<midi-program>74</midi-program>") + player(
        "B", "<midi-program>73</midi-program>"
    )
    assert programs(part('C5 C5[<instrument id="B"/>] C5[<instrument id="A"/>]', entry=entry)) == [
        74,
        73,
        74,
    ]
    change = f"{{<sound>{player('I', '<midi-program>70</midi-program>')}</sound>}}"
    assert programs(part(f"C5 | {change} C5", program=69)) == [69, 70]
    named = (
        '<instrument-change id="I"><instrument-name>Piccolo</instrument-name></instrument-change>'
    )
    assert programs(part(f"C5 | {{<sound>{named}</sound>}} C5", program=74)) == [74, 73]


def test_volume_and_pan():
    left, right = play(
        part("C4", midi="<volume>50</volume><pan>-90</pan>"), part("E4", midi="<pan>90</pan>")
    )
    assert (left.volume, left.pan, right.volume, right.pan) == (64, 0, 100, 127)


def test_a_drum_map_counts_from_one():
    entry = "".join(
        player(id, f"<midi-unpitched>{n}</midi-unpitched>") for id, n in (("A", 37), ("B", 57))
    )
    music = " ".join(hit(more=f'<instrument id="{id}"/>') for id in "ABA")
    assert drums(part(music, entry=entry)) == [36, 56, 36]


def test_a_drum_is_found_by_its_name():
    assert drums(part(hit(), "Triangle")) == [81]


@pytest.mark.parametrize("name", ["", "Drum Set", "Drums", "Percussion"])
def test_a_kit_with_no_map_is_read_by_position(name):
    music = f"{PERCUSSION} {hit('F4')} {hit('C5')} {hit('G5', '<notehead>x</notehead>')}"
    assert drums(part(music, name)) == [36, 38, 42]


def test_pitched_notes_on_a_percussion_staff_are_drums_and_no_tuning_bends_them():
    shift = attributes("<transpose><chromatic>3</chromatic></transpose>")
    assert drums(f"{PERCUSSION} {shift} F4 C5", a4=415, tuning="19-edo") == [36, 38]


def test_a_singers_spoken_note_is_not_a_drum():
    [note] = play(part(hit("B4"), "Soprano", 53))
    assert (note.key, note.program + 1) == (71, 53) and note.channel != 9


@pytest.mark.parametrize(
    ("position", "notehead", "key"),
    [("E5", "normal", 48), ("G5", "circle-x", 46), ("F5", "diamond", 53), ("A5", "cross", 80)],
)
def test_the_notehead_tells_apart_the_drums_at_one_position(position, notehead, key):
    assert drums(f"{PERCUSSION} {hit(position, f'<notehead>{notehead}</notehead>')}") == [key]
