from fractions import Fraction

import pytest

from ooloi_music21 import parts
from tests.extraction.support import (
    METRONOME,
    NOTE,
    direction,
    last_part,
    note,
    placed,
    score,
    texts,
    words,
)

TEMPO = '<sound tempo="72"/>'
TEMPOS = "descendant-or-self::sound/@tempo"


def test_a_tempo_is_copied_with_its_playback_but_without_the_players_dynamics():
    mark = direction(
        "<words>Gently</words>",
        METRONOME,
        "<dynamics><p/></dynamics>",
        after='<sound tempo="72" dynamics="50" pizzicato="yes"/>',
    )
    part = last_part([mark + NOTE], [NOTE])
    assert [kind.tag for kind in part.xpath("//direction-type/*")] == ["words", "metronome"]
    assert [dict(sound.attrib) for sound in part.iter("sound")] == [{"tempo": "72"}]


@pytest.mark.parametrize("text", ["solo", "Solo", "pizz.", "dolce", "a 2", "To Picc.", "1."])
@pytest.mark.parametrize("style", ["", 'font-weight="bold"'])
def test_the_top_players_own_words_are_not_copied(text, style):
    assert texts(last_part([words(text, style=style) + NOTE], [NOTE])) == []


def test_a_tempo_attached_to_an_expression_mark_is_played_but_not_shown():
    part = last_part([words("dolce", TEMPO) + NOTE], [NOTE])
    assert (texts(part), placed(part, TEMPOS)) == ([], [(1, 0, "72")])


def test_technique_in_another_font_is_cut_from_a_tempo():
    mark = direction("<words>Allegro</words><words>solo</words>")
    assert texts(last_part([mark + NOTE], [NOTE])) == [(1, 0, "Allegro")]


@pytest.mark.parametrize(
    ("before", "lower", "divisions"),
    [
        (12, note(4) + note(4), 2),
        (6, note(8), 2),
        (9, note(4), 1),
        (2, note(1) + note(3), 1),
        (8, note(8) + note(8) + "<backup><duration>16</duration></backup>" + note(16), 4),
    ],
)
def test_a_mark_keeps_its_beat_under_other_divisions(before, lower, divisions):
    top = note(before) + words("rit.", TEMPO) + note(24 - before)
    part = last_part([top, note(24)], [lower, lower], divisions=(6, divisions))
    assert texts(part) == [(1, Fraction(before, 6), "rit.")]
    assert all(offset.get("sound") == "yes" for offset in part.iter("offset"))
    last = part.xpath("//measure[2]/note/duration/text()")
    scale = Fraction(int(part.findtext(".//divisions")), divisions)
    assert int(last[0]) == scale * int(lower.split("duration>")[1][:-2])


def test_an_offset_is_converted():
    top = words("rit.", "<offset>12</offset>") + note(16)
    assert texts(last_part([top], [note(8)], divisions=(4, 2))) == [(1, 3, "rit.")]


def test_a_mark_on_two_staves_is_copied_once_and_only_if_it_is_missing():
    marks = words("Allegro", TEMPO) + direction("<rehearsal>A</rehearsal>")
    for lowest in (NOTE, marks + NOTE, words("allegro") + NOTE):
        part = last_part([marks + NOTE], [marks + NOTE], [lowest])
        for tag in ("words", "rehearsal", "sound"):
            assert len(part.findall(f".//{tag}")) == 1


def test_a_mark_above_the_strings_reaches_the_winds():
    flute = parts(score([NOTE, NOTE], [NOTE, words("Meno mosso") + NOTE]))["01-Flute"]
    assert texts(flute.root) == [(2, 0, "Meno mosso")]


def test_staves_that_disagree_play_the_top_staffs_tempo():
    part = last_part([TEMPO + NOTE], ['<sound tempo="100"/>' + NOTE])
    assert placed(part, TEMPOS) == [(1, 0, "72")]


def test_signs_and_jumps_keep_their_end_of_the_bar():
    top = [
        direction("<segno/>", after='<sound segno="s"/>') + NOTE,
        NOTE + words("D.S.", '<sound dalsegno="s"/>'),
    ]
    part = last_part(top, [NOTE, NOTE])
    assert placed(part, "sound/@segno[../..//segno]") == [(1, 0, "s")]
    assert placed(part, "sound/@dalsegno") == [(2, 4, "s")]


def test_the_dashes_after_a_tempo_change_come_with_their_end():
    start = direction("<words>rit.</words>", '<dashes type="start"/>')
    top = [start + NOTE, note(2) + direction('<dashes type="stop"/>') + note(2)]
    part = last_part(top, [NOTE, NOTE])
    assert placed(part, ".//dashes/@type") == [(1, 0, "start"), (2, 2, "stop")]


def test_a_line_and_a_picture_for_the_whole_system_reach_every_part():
    def system(*types):
        return direction(*types, attributes='system="only-top"')

    start = system("<words>Open for solos</words>", '<bracket type="start" line-end="none"/>')
    stop = system('<bracket type="stop" line-end="down"/>')
    top = [start + NOTE, NOTE + stop, system("<eyeglasses/>") + NOTE]
    part = last_part([*top, direction("<eyeglasses/>") + NOTE], [NOTE] * 4)
    assert placed(part, ".//bracket/@line-end") == [(1, 0, "none"), (2, 4, "down")]
    assert placed(part, "direction-type[eyeglasses]/../@system") == [(3, 0, "only-top")]


def test_a_mark_goes_above_the_first_staff_and_before_a_whole_chord():
    top = note(2) + direction("<words>rit.</words>", attributes='placement="below"') + note(2)
    chord = note(2) + note(2, "E").replace("<pitch>", "<chord/><pitch>")
    part = last_part([top], [chord + chord], opening="<staves>2</staves>")
    (mark,) = part.iter("direction")
    assert (mark.get("placement"), mark.findtext("staff")) == ("above", "1")
    assert len(mark.xpath("preceding-sibling::note")) == 2


def test_of_two_tempos_on_one_beat_the_later_is_played():
    both = words("Andante", '<sound tempo="80"/>') + direction(
        METRONOME, after='<sound tempo="72"/>'
    )
    for part in parts(score([both + NOTE], [NOTE])).values():
        assert part.root.xpath("//sound/@tempo")[-1] == "72"


@pytest.mark.parametrize("text", ["Men. D.C.", "3x", "Play 4 times"])
def test_jumps_and_repeat_counts_reach_every_part(text):
    assert texts(last_part([NOTE + words(text)], [NOTE])) == [(1, 4, text)]


def test_two_marks_on_one_staff_stay_two_and_are_not_doubled_by_another_staff():
    twice = words("rit.") + note(2) + words("rit.")
    part = last_part([twice + note(2)], [note(1) + twice + note(1)], [NOTE])
    assert texts(part) == [(1, 0, "rit."), (1, 2, "rit.")]


def test_words_that_are_within_a_parts_own_words_are_not_added():
    top = direction("<words>Allegro</words>", METRONOME) + NOTE
    part = last_part([top], [words("Allegro con brio") + NOTE])
    assert texts(part) == [(1, 0, "Allegro con brio")]
    assert len(part.findall(".//metronome")) == 1


def test_the_same_words_spelt_differently_on_another_beat_are_not_added():
    part = last_part([words("rit.") + NOTE], [note(1) + words("Rit") + note(3)])
    assert texts(part) == [(1, 1, "Rit")]


def test_brackets_are_copied_with_the_metronome_mark_that_they_enclose():
    part = last_part([direction("<words>(</words>", METRONOME, "<words>)</words>") + NOTE], [NOTE])
    assert [kind.tag for kind in part.xpath("//direction-type/*")] == [
        "words",
        "metronome",
        "words",
    ]
