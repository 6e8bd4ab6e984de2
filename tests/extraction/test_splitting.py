from tests.extraction.support import NOTE, direction, last_part


def test_dashes_of_no_length_do_not_run_on():
    stop, start = (direction(f'<dashes type="{kind}"/>') for kind in ("stop", "start"))
    part = last_part([stop + start + NOTE, start + NOTE, stop + start + NOTE + stop])
    assert part.xpath("//dashes/@type") == ["start", "stop"] * 3
