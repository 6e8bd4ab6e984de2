from tests.extraction.support import FERMATA, NOTE, REST, barline, last_part, note, placed

BACK = '<repeat direction="backward" times="3"/>'
FIRST = '<ending number="1" type="start"/>'


def test_repeats_and_endings_join_a_parts_own_barline():
    top = [
        barline('<repeat direction="forward"/>', "left") + NOTE,
        barline(FIRST, "left") + NOTE + barline(f'<ending number="1" type="stop"/>{BACK}'),
    ]
    part = last_part(top, [NOTE, NOTE + barline(f"<bar-style>light-heavy</bar-style>{BACK}")])
    assert placed(part, "repeat/@direction") == [(1, 0, "forward"), (2, 4, "backward")]
    assert placed(part, "ending/@type") == [(2, 0, "start"), (2, 4, "stop")]
    assert [sign.tag for sign in part.xpath("//barline")[-1]] == ["bar-style", "ending", "repeat"]


def test_an_ending_that_only_the_top_staff_printed_is_printed():
    hidden = FIRST.replace("/>", ' print-object="no"/>')
    part = last_part([barline(FIRST, "left") + NOTE], [barline(hidden, "left") + NOTE])
    assert [ending.get("print-object") for ending in part.iter("ending")] == [None]


def test_a_repeat_within_a_bar_keeps_its_beat():
    top = note(3) + barline(BACK, "middle") + note(1)
    part = last_part([top], [note(6) + note(2)], divisions=(1, 2))
    assert placed(part, "repeat/@times") == [(1, 3, "3")]


def test_a_resting_player_sees_the_fermata_once():
    top, middle = note(3) + note(1, inside=FERMATA), note(4, inside=FERMATA)
    assert len(last_part([top], [middle], [REST]).xpath("//note[rest]/notations/fermata")) == 1


def test_a_cadenza_gets_no_fermata():
    assert not last_part([note(4, inside=FERMATA)], [note(1) * 4]).xpath("//fermata")


def test_an_empty_measure_gets_a_rest_as_long_as_the_others_play():
    part = last_part([note(1), note(8)], ["", NOTE], divisions=(2, 1))
    assert part.xpath("//divisions/text() | //duration/text()") == ["2", "1", "8"]
