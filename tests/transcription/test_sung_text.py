import pytest

from ooloi_music21 import OoloiWarning, notate, to_midi
from ooloi_music21.adapters.mido_objects import read_midi
from tests.midi.support import melody, meta, midi, named, note, program, saved, signature

pytestmark = pytest.mark.filterwarnings("error")

TUNE = signature("C") + melody([60, 62, 64, 65])
AWAY = [("we", "single"), ("go", "single"), ("a", "begin"), ("way", "end")]


def words(texts, kind="lyrics", late=0):
    return [event for at, text in enumerate(texts) for event in meta(kind, at + late, text=text)]


def sung(score, part=1):
    found = score.root.xpath(f"part[{part}]//lyric")
    return [(each.findtext("text"), each.findtext("syllabic")) for each in found]


@pytest.mark.parametrize(
    "texts",
    [
        ["we ", "go ", "a", "way ", "\r"],
        ["we ", "go\r", "a", "way"],
        ["we", " go", " a", "way"],
        ["we", "go", "a-", "way"],
        ["we ", "go ", "a- ", "way "],
        ["we", "go", "a", "-way"],
    ],
)
def test_each_way_to_mark_a_words_end(texts):
    score = notate(midi(words(texts) + TUNE))
    assert sung(score) == sung(notate(to_midi(score))) == AWAY


def test_karaoke_words_go_to_the_part_that_has_their_rhythm():
    header = meta("text", text="@KMIDI KARAOKE FILE") + meta("text", text="A remark")
    text = meta("text", text="@TSong") + words(["\\we", "/go", " a", "way"], "text", late=0.05)
    score = notate(midi(header, text, melody([48] * 8, length=0.5, channel=1), TUNE))
    assert (sung(score, 1), sung(score, 2)) == ([], AWAY)
    assert score.root.findtext("work/work-title") == "Song"


def test_other_text_events_are_not_lyrics():
    assert sung(notate(midi(words(["softly"], "text") + TUNE))) == []


def test_only_one_part_of_a_type_0_file_sings():
    bass = program(32, channel=1) + note(36, 0, 4, channel=1)
    score = notate(midi(words(["we ", "go ", "a", "way "]) + TUNE + bass, kind=0))
    assert (sung(score, 1), sung(score, 2)) == (AWAY, [])


def test_words_that_fall_on_no_note_are_counted():
    with pytest.warns(OoloiWarning, match=r"measure 2: lyrics .* \(1 in all"):
        notate(midi(words(["la"] * 5) + TUNE))


@pytest.mark.parametrize(
    ("tag", "texts", "encoding"),
    [("", "あ空の色", "cp932"), ("{@JP}", "青空白雲", "cp932"), ("", "éàüñ", "cp1252")],
)
def test_a_file_has_one_encoding(tag, texts, encoding):
    file = midi(named(texts[1] * 2) + meta("lyrics", text=tag) + words(texts) + TUNE)
    file.charset = encoding
    loaded = read_midi(saved(file), "song.mid")
    assert loaded.tracks[0].name == texts[1] * 2
    assert sung(notate(loaded)) == [(text, "single") for text in texts]
