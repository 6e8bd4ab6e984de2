from tests.extraction.support import NOTE, barline, last_part, note, placed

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
