import copy
import random

import pytest
from lxml import etree

from ooloi_music21 import OoloiError, load, parts, pitches, save, to_midi, to_written
from ooloi_music21.errors import gather_warnings
from tests import scores
from tests.extraction.support import NOTE, REST, barline, direction, note, score, words
from tests.support import CORPUS, outside_scores

pytestmark = pytest.mark.filterwarnings("ignore::ooloi_music21.OoloiWarning")
QUINTET = CORPUS / "wind-quintet.musicxml"
TRIO = ("Flute", "Clarinet in A", "Horn in F")


def played(music, kind):
    """Return the beat and the key or tempo of each MIDI message of one kind."""
    midi, found = to_midi(music), []
    for track in midi.tracks:
        tick = 0
        for message in track:
            tick += message.time
            if message.type == kind and getattr(message, "velocity", 1):
                value = getattr(message, "note", None) or message.tempo
                found.append((tick / midi.ticks_per_beat, value))
    return found


def test_parts_are_at_written_pitch_in_score_order_and_the_score_is_unchanged():
    music = score([NOTE], [NOTE], [NOTE], names=TRIO)
    before = etree.tostring(music.root)
    assert [(stem, pitches(part)) for stem, part in parts(music).items()] == [
        ("01-Flute", ["C5"]),
        ("02-Clarinet-in-A", ["Eb5"]),
        ("03-Horn-in-F", ["G5"]),
    ]
    assert etree.tostring(music.root) == before


def test_one_part_is_the_same_as_when_all_are_made_and_the_others_get_no_warning():
    music = load(QUINTET)
    etree.strip_elements(music.root, "defaults", "for-part")
    with gather_warnings() as messages:
        (chosen,) = parts(music, part="horn in f").items()
    assert etree.tostring(chosen[1].root) == etree.tostring(parts(music)[chosen[0]].root)
    assert messages and not any("Clarinet" in message for message in messages)


def test_another_parts_transposition_still_shows_that_the_score_is_transposed():
    transpose = "<attributes><transpose><chromatic>-3</chromatic></transpose></attributes>"
    music = score([NOTE], [transpose + NOTE], [NOTE], names=TRIO)
    assert pitches(parts(music, part="P3")["03-Horn-in-F"]) == ["C5"]


@pytest.mark.parametrize(
    "instrument", [{"Oboe": "clarinet-bb"}, "clarinet-bb", ["P2=clarinet-bb", "Flute=horn-f"]]
)
def test_a_part_is_picked_by_its_old_name_and_saved_under_its_new_name(instrument):
    ((stem, part),) = parts(score([NOTE], [NOTE]), part="Oboe", instrument=instrument).items()
    assert (stem, pitches(part)) == ("02-Clarinet-in-B♭", ["D5"])
    assert part.root.findtext("credit/credit-words") == "Clarinet in B♭"


def test_empty_and_repeated_names_give_distinct_file_names():
    music = score([NOTE], [NOTE], [NOTE], names=("Violin", "", "violin"))
    assert list(parts(music)) == ["01-Violin", "02-Part", "03-violin"]


@pytest.mark.parametrize("options", [{"part": "Tuba"}, {"instrument": {"Tuba": "horn-f"}}])
def test_an_unknown_part_is_refused_with_the_list(options):
    with pytest.raises(OoloiError, match="no part 'Tuba'.*Flute.*Oboe"):
        parts(score([NOTE], [NOTE]), **{"part": "Flute"} | options)


def test_the_error_for_a_bad_value_names_its_part_and_measure():
    with pytest.raises(OoloiError, match='part "Oboe", measure 2: <duration>'):
        parts(score([NOTE, words("rit.") + NOTE], [NOTE, note("long")]))


def test_a_stream_has_parts_too():
    from music21 import converter

    found = parts(converter.parse(QUINTET, forceSource=True, storePickle=False))
    assert [pitches(part) for part in found.values()] == [
        pitches(part) for part in parts(load(QUINTET)).values()
    ]


def test_a_part_plays_the_top_staffs_repeats_jumps_and_tempos():
    back = '<ending number="1" type="stop"/><repeat direction="backward"/>'
    top = [
        words("Allegro", '<sound tempo="120"/>') + note(12),
        barline('<ending number="1" type="start"/>', "left") + note(12) + barline(back),
        barline('<ending number="2" type="start"/>', "left")
        + direction("<segno/>")
        + note(12)
        + words("Fine")
        + barline('<ending number="2" type="discontinue"/>'),
        note(4) + '<sound tempo="60"/>' + note(8) + words("D.S. al Fine"),
    ]
    music = score(top, [note(4, step) for step in "CDEF"], divisions=(3, 1))
    oboe = parts(music)["02-Oboe"]
    assert [key for _, key in played(oboe, "note_on")] == [72, 74, 72, 76, 77, 76]
    assert played(oboe, "set_tempo") == played(music, "set_tempo")
    assert (pytest.approx(16 + 4 / 3), 1_000_000) in played(oboe, "set_tempo")


@pytest.mark.parametrize("to_coda", ["To Coda", "Go to Coda", "Da Coda"])
def test_a_part_jumps_to_the_coda_where_the_score_does(to_coda):
    top = [NOTE, NOTE + words(to_coda), NOTE + words("D.C. al Coda"), words("Coda") + NOTE]
    music = score(top, [note(4, step) for step in "GABD"])
    oboe = played(parts(music)["02-Oboe"], "note_on")
    assert [key for _, key in oboe] == [79, 81, 83, 79, 81, 74]  # measures 1 2 3 1 2 4
    assert set(oboe) <= set(played(music, "note_on"))


@pytest.mark.parametrize("seed", range(60))
def test_a_damaged_score_gives_parts_or_our_error(seed):
    pick = random.Random(seed)
    music = load(QUINTET) if seed % 2 else score([words("rit.") + NOTE, NOTE], [REST, REST])
    for element in pick.sample(list(music.root.iter("*"))[1:], 12):
        damage = pick.randrange(3)
        if damage == 0:
            element.getparent().remove(element)
        elif damage == 1:
            element.text = pick.choice([None, "", "-1", "0", "x", "0.3", "1e9"])
        else:
            pick.choice(list(music.root.iter("measure")) or [element]).append(copy.copy(element))
    try:
        assert all(len(part.root.findall("part")) == 1 for part in parts(music).values())
    except OoloiError as error:
        assert music.name in str(error)


@pytest.mark.parametrize("path", outside_scores("suite", "songs", "orchestra"))
def test_outside_scores_give_valid_parts_with_every_note(path, judge, tmp_path):
    music = load(path)
    found = parts(music)
    assert [pitch for part in found.values() for pitch in pitches(part)] == pitches(
        to_written(music)
    )
    for part in found.values() if path.parent.name != "suite" or judge.is_valid(music.root) else ():
        save(part, tmp_path / "part.xml")
        assert judge.is_valid(judge.load(tmp_path / "part.xml"))
        assert not part.root.xpath("//@new-page | //@new-system | //part-group | //measure/@width")
        letters = part.root.xpath("//rehearsal/text()")
        assert letters == music.root.xpath("part[1]//rehearsal/text()")


@pytest.mark.parametrize("flag", ["cues", "split_players"])
def test_a_flag_must_be_true_or_false(flag):
    with pytest.raises(OoloiError, match=f"{flag} is 'no'. Give True or False"):
        parts(load(CORPUS / "wind-quintet.musicxml"), **{flag: "no"})


def test_a_sign_that_the_caller_adds_between_two_jobs_is_read():
    music = scores.tune("E5")
    assert pitches(music) == ["E5"]
    etree.SubElement(music.root.find(".//note"), "accidental").text = "quarter-flat"
    assert pitches(music) == ["E5-50"]
