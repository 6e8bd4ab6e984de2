from ooloi_music21.engraving.corrections import prepare
from tests.scores import backup, direction, part, score, texts

START, STOP = (direction(f'<dashes type="{end}"/>') for end in ("start", "stop"))


def test_only_lines_with_both_ends_are_drawn():
    backwards, whole = [STOP, START, "C4"], [START, "C4", STOP]
    across_voices = ["C4", STOP, backup(1), START, "A3"]
    music = score(part("Horn", backwards, whole, across_voices))
    music.root[:] = prepare(music)
    assert texts(music, "//measure[.//dashes]/@number") == ["2", "3"]
    assert len(texts(music, "//dashes")) == 4
