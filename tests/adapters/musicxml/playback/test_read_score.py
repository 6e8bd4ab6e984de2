import copy
import random

import pytest
from lxml import etree

from ooloi_music21 import OoloiError, exact_notes
from ooloi_music21.adapters.musicxml.document import Document
from ooloi_music21.api.midi import midi_files
from ooloi_music21.errors import gather_warnings
from tests.playback.support import (
    CLOSE,
    OPEN,
    attributes,
    direction,
    dynamic,
    ending,
    key,
    listen,
    notations,
    part,
    pitches,
    play,
    score,
    sound,
    spans,
    time,
    words,
)

LOW = "[<staff>2</staff>]"


def transpose(inner, number=""):
    return attributes(f"<transpose{number and f' number={number!r}'}>{inner}</transpose>")


def chromatic(size):
    return f"<chromatic>{size}</chromatic>"


@pytest.mark.parametrize(
    ("music", "wanted"),
    [
        pytest.param(f"{transpose(chromatic(-2))} D4", [60], id="clarinet"),
        pytest.param(
            transpose(chromatic(-2) + "<octave-change>-1</octave-change>") + " D4",
            [48],
            id="bass clarinet",
        ),
        pytest.param(f"{transpose(chromatic(-6.5))} C5", [65.5], id="fractional"),
        pytest.param(f"C4 | {transpose(chromatic(-3))} C4", [60, 57], id="a change"),
        pytest.param(
            f"C5 {transpose(chromatic(-3))} C5 <:2 C4 C4", [60, 72, 57, 69], id="in time order"
        ),
        pytest.param(f"{transpose(chromatic(-7), '2')} C5 < C4{LOW}", [53, 72], id="one staff"),
        pytest.param(f"C4 | {transpose(chromatic(-3))} C4 {CLOSE}", [60, 57] * 2, id="repeated"),
        pytest.param(f"{transpose(chromatic(0) + '<double/>')} C3", [36, 48], id="doubled"),
        pytest.param(transpose(chromatic(0) + '<double above="yes"/>') + " C5", [72, 84], id="8va"),
        pytest.param(
            attributes(f"<for-part><part-transpose>{chromatic(-2)}</part-transpose></for-part>")
            + " C4",
            [60],
            id="a concert score",
        ),
        pytest.param(
            attributes("<clef><sign>G</sign><clef-octave-change>-1</clef-octave-change></clef>")
            + direction('<octave-shift type="down" size="8"/>')
            + " C4",
            [60],
            id="octave signs only move the drawing",
        ),
        pytest.param(
            "C4[<accidental>quarter-sharp</accidental>] C4 | C4", [60.5, 60.5, 60], id="a bare sign"
        ),
    ],
)
def test_sounding_pitch(music, wanted):
    assert pitches(play(music)) == wanted


@pytest.mark.parametrize(
    ("music", "wanted"),
    [
        pytest.param("C4 D4[<cue/>] E4", [(0, 1), (2, 3)], id="a cue note is silent"),
        pytest.param("C4 <:9 E4:2 | G4", [(0, 1), (0, 2), (2, 3)], id="a backup past the barline"),
        pytest.param("{<forward><duration>840</duration></forward>} C4", [(1, 2)], id="forward"),
        pytest.param(
            f"C4 {attributes('<divisions>420</divisions>')} C4", [(0, 1), (1, 3)], id="divisions"
        ),
        pytest.param(
            "{<figured-bass><duration>840</duration></figured-bass>} C3 D3",
            [(0, 1), (1, 2)],
            id="figures take no time",
        ),
        pytest.param(f"C4 {dynamic('p')} &E4 G4", [(0, 1), (0, 1), (1, 2)], id="inside a chord"),
        pytest.param(
            "C4" + notations('<tied type="start"/>') + " C4" + notations('<tied type="stop"/>'),
            [(0, 2)],
            id="a tie that is only drawn",
        ),
    ],
)
def test_time(music, wanted):
    assert spans(play(music)) == wanted


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        (attributes("<divisions>0</divisions>"), "<divisions> is '0'"),
        ("{<note><rest/><duration>long</duration></note>}", "<duration> is 'long'"),
        ("{<note><pitch><step>H</step><octave>4</octave></pitch></note>}", "<step> is 'H'"),
        ("{<note><pitch><step>C</step></pitch></note>}", "<octave> is missing"),
    ],
)
def test_a_bad_value_is_named_with_its_place(bad, message):
    with pytest.raises(OoloiError, match=f'test.musicxml, part "Oboe", measure 2: {message}'):
        play(part(f"C4 | {bad} | D4", "Oboe"))


def everything():
    ornaments = (
        '<ornaments><trill-mark/><wavy-line type="start"/><accidental-mark>sharp</accidental-mark>'
        '</ornaments><ornaments><wavy-line type="stop"/></ornaments><fermata/>'
    )
    pair = '[<type>half</type><dot/><notations><ornaments><tremolo type="{}">2</tremolo></ornaments></notations>]'  # noqa: E501
    metronome = "<beat-unit>half</beat-unit><beat-unit-dot/><per-minute>40</per-minute>"
    upper = [
        time(3, 4) + key(2) + transpose("<diatonic>-1</diatonic>" + chromatic(-2) + "<double/>"),
        direction(f"<metronome>{metronome}</metronome>", '<offset sound="yes">5</offset>'),
        sound('tempo="80" segno="s" dynamics="70" damper-pedal="50"'),
        f"{OPEN} gD4 C4+50~ ~C4+50{notations(ornaments)} {words('cresc.')}",
        'gE4[<grace steal-time-following="20"/>] D4[<lyric number="1"><text>la</text></lyric>] |',
        direction('<wedge type="crescendo"/><pedal type="start"/><rehearsal>A</rehearsal>'),
        ending(1, f"C4{pair.format('start')} E4{pair.format('stop')} &G4 <:2 C3{LOW}") + " |",
        direction('<wedge type="stop"/><pedal type="stop"/><coda/>') + dynamic("sf"),
        ending(2, f"C4{notations('<arpeggiate/><articulations><accent/></articulations>')} &E4"),
        sound('tocoda="c"')
        + " | F4[<accidental>quarter-flat</accidental>]"
        + sound('dalsegno="s"'),
        "| "
        + sound('coda="c" pizzicato="yes"')
        + f" G4{notations('<ornaments><turn/></ornaments>')}",
    ]
    drum = (
        "{<note><unpitched><display-step>C</display-step><display-octave>5</display-octave>"
        '</unpitched><duration>840</duration><instrument id="I"/><notehead>x</notehead></note>}'
    )
    mix = "<midi-channel>1</midi-channel><midi-bank>2</midi-bank><volume>70</volume><pan>9</pan>"
    return score(
        part(" ".join(upper).replace("}{", "} {"), "Viola", 42, mix),
        part(f"{drum} | {drum}", midi="<midi-unpitched>39</midi-unpitched>"),
    ).root


VALUES = ["", "0", "-1", "1", "2", "7", "0.001", "1e9", "1e99", "99999999", "nan", "x", "٣", "yes"]
VALUES += ["start", "stop", "left", "middle", "backward", "forward", "1,2,3", "percussion", "TAB"]


def mutate(root, pick):
    elements = list(root.iter())[1:]
    target, action = pick.choice(elements), pick.random()
    if action < 0.35:
        pick.choice([e for e in elements if e.text]).text = pick.choice(VALUES)
    elif action < 0.6:
        target = pick.choice([e for e in elements if e.attrib])
        target.set(pick.choice(target.keys()), pick.choice(VALUES))
    elif action < 0.75:
        target.getparent().remove(target)
    elif action < 0.85:
        target.addnext(copy.deepcopy(target))
    elif action < 0.97:
        pick.choice(elements).addprevious(copy.deepcopy(target))
    else:
        target.insert(0, etree.Comment("a remark"))


def survives(seed, original):
    pick, root = random.Random(seed), copy.deepcopy(original)
    for _ in range(pick.randint(1, 6)):
        mutate(root, pick)
    document = Document(root, "mutant")
    try:
        with gather_warnings():
            [(_, data)] = midi_files(document, mode=pick.choice(["bend", "mpe", "mts"]))
            exact_notes(document)
    except OoloiError:
        return False
    if len(data) < 20_000:
        listen(data)
    return True


@pytest.mark.parametrize("batch", range(8))
def test_a_damaged_score_gives_a_valid_file_or_an_error(batch):
    original = everything()
    results = [survives(seed, original) for seed in range(50 * batch, 50 * batch + 50)]
    assert 10 < sum(results) < 50
