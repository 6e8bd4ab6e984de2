import pytest

from ooloi_music21 import OoloiWarning, parts
from tests.extraction.support import NOTE, REST, last_part, note, placed
from tests.playback.support import CLOSE, letters, score, time


def test_a_short_measure_is_filled_with_rests():
    own = "<voice>2</voice><type>quarter</type><staff>1</staff>"
    with pytest.warns(OoloiWarning, match='"Oboe", measure 2: it has fewer beats'):
        part = last_part([NOTE, NOTE], [NOTE, note(1, inside=own)])
    assert placed(part, "self::note[rest]/type/text()") == [(2, 1, "quarter"), (2, 2, "half")]
    assert part.xpath("//note[rest]/voice/text() | //note[rest]/staff/text()") == list("2121")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("top", "own"),
    [
        pytest.param(note(1), note(1), id="a pickup"),
        pytest.param(REST, note(1), id="a pickup under a whole rest"),
        pytest.param(note(5), NOTE, id="another part is too long"),
    ],
)
def test_a_measure_that_lacks_nothing_gets_no_rest(top, own):
    assert last_part([top, NOTE], [own, NOTE]).find(".//rest") is None


def test_a_part_that_stops_early_still_reaches_the_repeat():
    _, part = parts(score(f"C4:4 | D4:4 | E4:4 {CLOSE}", "G4:4")).values()
    assert part.root.xpath("//measure/@number") == ["1", "2", "3"]
    assert letters(part) == "GG"


def test_a_part_without_a_metre_gets_the_scores_time_signatures():
    _, part = parts(score(f"{time(3, 4)} C4:3 | {time(2, 4)} C4:2", "G4:3 | G4:2")).values()
    assert placed(part.root, "time/beats/text()") == [(1, 0, "3"), (2, 0, "2")]


def test_an_empty_measure_gets_a_rest_as_long_as_the_others_play():
    part = last_part([note(1), note(8)], ["", NOTE], divisions=(2, 1))
    assert part.xpath("//divisions/text() | //duration/text()") == ["2", "1", "8"]


def test_large_time_signatures_become_ordinary_ones_in_every_part():
    def metres(style, last):
        opening, unseen = (time(beats, 4).replace("<time>", "<time {}>") for beats in (3, 2))
        return f"{opening.replace('{}', style)} C4:3 | {unseen.replace('{}', last)} C4:2"

    hidden = 'print-object="no"'
    for part in parts(score(metres('font-size="60"', hidden), metres(hidden, hidden))).values():
        assert [each.attrib for each in part.root.iter("time")] == [{}, {"print-object": "no"}]
