from tests.playback.support import CLOSE, export, timed


def lyric(*verses, syllabic="single"):
    inner = (
        f'<lyric number="{n}"><syllabic>{syllabic}</syllabic><text>{text}</text></lyric>'
        for n, text in enumerate(verses, 1)
    )
    return f"[{''.join(inner)}]"


def test_each_time_through_sings_its_own_verse():
    music = f"C4{lyric('Ой', 'Эй', syllabic='begin')} | D4{lyric('да')} {CLOSE}"
    sung = [(at, m.text) for at, _, m in timed(export(music), "lyrics")]
    assert sung == [(0, "Ой-"), (1, "да"), (2, "Эй-"), (3, "да")]
