import copy
import random
import shutil
import subprocess
import sys

import pytest
from lxml import etree

from ooloi_music21 import OoloiError, OoloiWarning, load, parts, save, to_concert, to_midi
from tests.checkers import cue_faults, sightread
from tests.checkers.validity import is_valid
from tests.extraction.music import staff, written
from tests.extraction.support import barline, direction, multi_rests, texts
from tests.scores import clef, key, no_warnings, score, score_xml, shift, tag
from tests.support import CORPUS, outside_scores

TUNE = "C5 D5 E5 F5 | G5 E5 D5 B4"
ENTRY = "r*12 | C5:4"
CUED = {11: "C5 D5 E5 F5", 12: "G5 E5 D5 B4"}
IN_C = key(0), shift(0, 0)  # a stated transposition, so that none is taken from a name
BACK = barline('<repeat direction="backward"/>')


def oboe(music=f"r*10 | {TUNE} | r*1", *opening):
    return staff("Oboe", music, *(opening or IN_C))


def cued(*staves, **options):
    """Return the last part with its cues, once the checker has found them true."""
    music = score(*staves)
    with no_warnings():
        (part,) = parts(music, part=len(staves), **{"cues": True} | options).values()
    assert is_valid(part.root)
    assert cue_faults.wrong_cues(cue_faults.Sounds(music.root), part.root) == []
    return part


def cues(part):
    return written(part, "cue")


def labels(part):
    return [(bar, text) for bar, _, text in texts(part.root)]


def test_a_cue_is_labelled_stands_over_the_rests_and_shortens_the_multi_measure_rest():
    part = cued(oboe(), staff("Flute", ENTRY))
    assert (cues(part), labels(part)) == (CUED, [(11, "Oboe")])
    assert written(part) == {**dict.fromkeys(range(1, 13), "r:4"), 13: "C5:4"}
    assert multi_rests(part.root) == {1: 10}


@pytest.mark.parametrize(
    ("rest", "options", "wanted"),
    [
        (11, {"cues": True}, False),
        (12, {"cues": True}, True),
        (12, {}, False),
        (4, {"cue_rest": 4}, True),
        (12, {"cue_rest": 13}, False),
    ],
)
def test_how_long_a_rest_must_be(rest, options, wanted):
    music = score(oboe(f"r*{rest - 2} | {TUNE} | r*1"), staff("Flute", f"r*{rest} | C5:4"))
    assert bool(cues(parts(music, **options)["02-Flute"])) == wanted


@pytest.mark.parametrize("number", [0, -3, 2.5, "8", True])
def test_a_bad_number_of_bars_is_refused(number):
    with pytest.raises(OoloiError, match=f"cue_rest is {number!r}. Give a whole number"):
        parts(score(oboe()), cue_rest=number)


@pytest.mark.parametrize(
    ("name", "opening", "wanted", "label"),
    [
        ("Clarinet", (key(2), shift(-1, -2)), "D5 E5 F#5 G5", "Oboe"),
        ("Clarinet", (key(-3), shift(-2, -3)), "Eb5 F5 G5 Ab5", "Oboe"),
        ("Horn", (key(0, "none"), shift(-5, -8)), "Ab4! Bb4! C5 Db5!", "Oboe (sounds 8va)"),
        ("Bassoon", (key(0), clef("bass")), "C5 D5 E5 F5", "Oboe"),
        ("Piccolo", (key(0), shift(0, 0, 1)), "C4 D4 E4 F4", "Oboe"),
        ("Triangle", (clef("percussion"),), "x x x x", "Oboe"),
    ],
)
def test_a_cue_is_written_for_its_reader(name, opening, wanted, label):
    part = cued(oboe(), staff(name, ENTRY, *opening))
    assert (cues(part)[11], labels(part)) == (wanted, [(11, label)])


def test_a_transposing_source_is_cued_as_it_sounds_also_from_a_concert_score():
    clarinet = staff("Clarinet", "r*10 | D5 E5 F#5 G5 | A5 F#5 E5 C#5 | r*1", key(2), shift(-1, -2))
    music = score(clarinet, staff("Horn in F", ENTRY, key(1), shift(-4, -7)))
    for each in (music, to_concert(music)):
        assert cues(parts(each, cues=True)["02-Horn-in-F"])[12] == "D5 B4 A4 F#4"


def test_a_cue_follows_a_new_instrument():
    part = cued(oboe(), staff("Flute", ENTRY), instrument="clarinet-bb")
    assert cues(part)[11] == "D5 E5 F#5 G5"


def test_a_remote_key_is_respelt():
    # For a horn in E, E flat major would be C flat major.
    source = oboe("r*10 | Eb4 F4 G4 Ab4 | Bb4 Ab4 Gb4! Eb4 | r*1", key(-3))
    part = cued(source, staff("Horn", ENTRY, key(0, "none"), shift(-5, -8)))
    assert cues(part)[11] == "B4 C#5! D#5! E5"


def test_a_harp_has_the_cue_on_the_staff_that_suits_it():
    rests = "r:4 / " + tag("note", "<rest/><duration>48</duration><voice>5</voice><staff>2</staff>")
    opening = tag("staves", 2), clef("treble", 1), clef("bass", 2)
    harp = staff("Harp", "|".join([rests] * 12) + "| C5:4", *opening)
    cello = staff("Cello", "r*10 | C3 D3 E3 F3 | G3 E3 D3 B2 | r*1", *IN_C[:1], clef("bass"))
    part = cued(cello, harp)
    assert written(part, "cue and staff = 2") == {11: "C3 D3 E3 F3", 12: "G3 E3 D3 B2"}


@pytest.mark.parametrize(
    ("other", "why"),
    [
        ("C6:4 | C6:4", "a held note"),
        ("C6 C6 C6 C6 | C6 C6 C6 C6", "a repeated note"),
        ("E4 F4 G4 A4 | B4 G4 F4 D4", "an inner part"),
        ("{pp} E5 F5 G5 A5 | B5 G5 F5 D5", "a softer line"),
        ("C6 D6 E6 F6 | r:4", "a line that stops early"),
    ],
)
def test_the_tune_is_chosen(other, why):
    tune = oboe(f"r*10 | {{f}} {TUNE} | r*1")
    part = cued(tune, staff("Recorder", f"r*10 | {other} | r*1"), staff("Flute", ENTRY))
    assert labels(part) == [(11, "Oboe")], why


def test_of_equal_lines_a_solo_is_chosen_and_else_a_neighbour():
    horn, trumpet = staff("Horn", f"r*10 | {TUNE} | r*1"), staff("Trumpet", ENTRY, *IN_C)
    assert labels(cued(oboe(), horn, trumpet)) == [(11, "Horn")]
    assert labels(cued(oboe(f"r*10 | {{solo}} {TUNE} | r*1"), horn, trumpet)) == [(11, "Oboe")]


def test_a_line_that_passes_between_instruments_is_followed():
    first = staff("Viola", "r*10 | C5 D5 E5 F5 | r*2")
    part = cued(first, oboe("r*11 | G5 E5 D5 B4 | r*1"), staff("Flute", ENTRY))
    assert (cues(part), labels(part)) == (CUED, [(11, "Viola"), (12, "Oboe")])


def test_before_a_general_pause_the_last_sounding_bars_are_taken():
    part = cued(oboe(f"r*5 | {TUNE} | r*6"), staff("Flute", ENTRY))
    assert (list(cues(part)), multi_rests(part.root)) == ([6, 7], {1: 5, 8: 5})


@pytest.mark.parametrize(
    ("source", "own", "cue", "wanted"),
    [
        ("C5 D5 E5 F5", "r:2 G5:2", "C5 D5", "r:2 G5:2"),
        ("C5:4", "r G5:3", "C5", "r G5:3"),
        ("F#5! G5 A5:2", "r:2 F5:2", "F#5! G5", "r:2 F5:2!"),
        ("C5 D5:2/3 E5:2/3 F5:2/3 G5", "r:2 G5:2", "C5", "r:2 G5:2"),
        ("C5( D5 E5 F5)", "r:2 G5:2", "C5( D5)", "r:2 G5:2"),
        ("C5 D5~ D5:2", "r:2 G5:2", "C5 D5", "r:2 G5:2"),
    ],
    ids=["notes", "a long note", "an accidental", "a triplet", "a slur", "a tie"],
)
def test_a_cue_stops_where_the_player_comes_in(source, own, cue, wanted):
    part = cued(oboe(f"r*10 | {TUNE} | {source}"), staff("Flute", f"r*12 | {own}"))
    assert (cues(part)[13], written(part)[13]) == (cue, wanted)


def test_no_cue_is_made_from_another_parts_cue():
    # The flute has its cue first, and that one shares bar 13 with the flute's entry.
    flute = staff("Flute", f"r*12 | r:2 G5 A5 | {TUNE} | {TUNE}")
    drone = oboe("r*10 | C4:4 | C4:4 | D4:4 | r*4")
    with no_warnings():
        *_, last = parts(
            score(drone, flute, staff("Violin", "r*14 | C5:4 | r*2")), cues=True
        ).values()
    assert cues(last) == {13: "r:2 G5 A5", 14: "C5 D5 E5 F5"}


def test_the_label_of_a_cue_makes_nobody_a_soloist():
    solo = staff("Solo Oboe", f"r*10 | {TUNE} | r*6", *IN_C)
    first = staff("Flute 1", f"r*12 | {TUNE} | r*1 | {TUNE} | C5:4")
    second = staff("Flute 2", f"r*5 | C5:4 | r*6 | {TUNE} | r*4")
    *_, last = parts(
        score(solo, first, second, staff("Violin", "r*14 | C5:4 | r*3")), cues=True
    ).values()
    assert labels(last) == [(13, "Flute 2")]  # the nearer of two equal lines


def test_a_beam_that_is_cut_is_closed():
    source = oboe(f"r*10 | {TUNE} | C5:1/2[ D5:1/2= E5:1/2= F5:1/2] r:2")
    part = cued(source, staff("Flute", "r*12 | r G5:3"))
    assert part.root.xpath("//note[cue]/beam/text()") == ["begin", "end"]


def test_a_cue_has_the_top_of_chords_and_the_phrasing_but_no_dynamics():
    source = oboe("r*10 | {f} E4+C5( D5) E5. F5~ | F5 r D5:2 | r*1")
    part = cued(source, staff("Flute", ENTRY))
    assert cues(part) == {11: "C5( D5) E5. F5~", 12: "F5 r D5:2"}
    assert part.root.find(".//dynamics") is None


def test_a_singers_cue_has_its_words_and_ends_a_broken_word():
    music = score(staff("Soprano", f"r*10 | {TUNE} | r*1", *IN_C), staff("Flute", ENTRY))
    sung = zip(
        ("single", "begin"), ("O", "Freu"), music.root.xpath("part[1]//note[pitch]"), strict=False
    )
    for syllabic, text, note in sung:
        note.append(etree.fromstring(tag("lyric", tag("syllabic", syllabic) + tag("text", text))))
    found = parts(music, cues=True)["02-Flute"].root.xpath("//lyric/*/text()")
    assert found == ["single", "O", "single", "Freu-"]


def test_a_very_long_rest_gets_a_landmark_at_a_rehearsal_mark():
    bars = [TUNE] * 20 + ["r*1"]
    bars[10] = direction("<rehearsal>A</rehearsal>") + TUNE
    part = cued(oboe("|".join(bars)), staff("Flute", "r*40 | C5:4"))
    assert labels(part) == [(21, "Oboe"), (39, "Oboe")]


def test_a_rest_that_lasts_to_the_end_gets_no_cue():
    assert cues(cued(oboe("|".join([TUNE] * 30)), staff("Flute", "C5:4 | r*59"))) == {}


def test_a_cue_in_the_file_counts():
    once = cued(oboe(), staff("Flute", ENTRY))
    music = score(oboe("r*10 | A5 G5 F5 E5 | D5 E5 F5 G5 | r*1"), staff("Flute", ENTRY))
    once.root.find("part").set("id", "P2")
    music.root.replace(music.root.findall("part")[1], once.root.find("part"))
    assert cues(parts(music, cues=True)["02-Flute"]) == CUED


def test_a_rest_that_a_repeat_leads_out_of_is_cued():
    part = cued(oboe(f"r*11 | {TUNE} {BACK}"), staff("Flute", "C5:4 | r*12"))
    assert list(cues(part)) == [12, 13]


def test_an_entry_in_the_second_ending_is_cued_before_the_first():
    first = barline('<ending number="1" type="start"/>', "left")
    back = barline('<ending number="1" type="stop"/><repeat direction="backward"/>')
    second = barline('<ending number="2" type="start"/>', "left")
    source = oboe(f"r*10 | {TUNE} | {first} A5 G5 F5 E5 {back} | {second} r:4")
    assert cues(cued(source, staff("Flute", "r*13 | C5:4"))) == CUED


def test_blank_bars_get_a_rest_under_the_cue():
    part = cued(oboe(), staff("Flute", "r*10 | _:4 | _:4 | C5:4"))
    assert (written(part)[11], cues(part)) == ("r:4", CUED)


def test_an_entry_with_nothing_to_hear_before_it_gets_a_warning():
    with pytest.warns(
        OoloiWarning, match='"Flute", measure 13: the entry has no cue, since no oth'
    ):
        parts(score(staff("Flute", ENTRY)), cues=True)


def test_rests_are_counted_through_movements_or_within_the_chosen_one():
    end = barline("<bar-style>light-heavy</bar-style>")
    source = oboe(f"r*9 | C5:4 {end} | {{II. Adagio}} {TUNE} | r*1")
    music = score(source, staff("Flute", ENTRY, *IN_C))
    # The ten bars of the first movement are now one, marked TACET.
    assert cues(parts(music, cues=True)["02-Flute"]) == {bar - 9: CUED[bar] for bar in CUED}
    assert cues(parts(music, cues=True, movement=2)["02-Flute"]) == {}
    assert list(cues(parts(music, cue_rest=2, movement=2)["02-Flute"]).values()) == [*CUED.values()]


def test_a_stream_gets_cues_too():
    from music21 import converter

    stream = converter.parse(score_xml(oboe(), staff("Flute", ENTRY)), format="musicxml")
    assert cues(parts(stream, cues=True)["02-Flute"]) == CUED


def test_cues_are_silent():
    music = score(oboe(), staff("Flute", ENTRY))
    with no_warnings():
        plain, with_cues = (to_midi(parts(music, cues=each)["02-Flute"]) for each in (False, True))
    assert with_cues.tracks == plain.tracks


def test_plain_parts_load_nothing_for_cues_or_players():
    code = (
        "import sys, ooloi_music21 as o\n"
        f"o.parts(o.load({str(CORPUS / 'wind-quintet.musicxml')!r}))\n"
        "print([m for m in sys.modules if m.endswith(('.cues', '.players', 'extraction.voices'))])"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True).stdout.strip() == b"[]"


@pytest.mark.parametrize("seed", range(40))
def test_a_damaged_score_gives_cues_or_our_error(seed):
    pick = random.Random(seed)
    music = load(CORPUS / "wind-quintet.musicxml")
    music.root.find(".//part-name").text = "Flutes 1, 2"
    for element in pick.sample(list(music.root.iter("*"))[1:], 8):
        if (damage := pick.randrange(3)) == 0:
            element.getparent().remove(element)
        elif damage == 1:
            element.text = pick.choice([None, "", "-1", "0", "x", "0.3"])
        else:
            pick.choice(list(music.root.iter("measure")) or [element]).append(copy.copy(element))
    try:
        found = parts(music, cue_rest=1, split_players=True)
        assert all(len(part.root.findall("part")) == 1 for part in found.values())
    except OoloiError as error:
        assert music.name in str(error)


@pytest.mark.skipif(not shutil.which("musescore3"), reason="needs MuseScore 3")
def test_musescore_opens_a_cued_part(tmp_path, monkeypatch):
    monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen")
    save(cued(oboe(), staff("Flute", ENTRY)), tmp_path / "in.musicxml")
    command = ["musescore3", "-o", tmp_path / "out.mscx", tmp_path / "in.musicxml"]
    subprocess.run(command, check=True, capture_output=True)
    small = etree.parse(tmp_path / "out.mscx").xpath("//Chord[.//small = 1]/Note/pitch/text()")
    assert list(map(int, small)) == [72, 74, 76, 77, 79, 76, 74, 71]


def own_notes(part):
    notes = cue_faults.timed_notes(part.root.find("part"))
    played = (each for each in notes if each[2].xpath("(pitch or unpitched) and not(cue)"))
    return [(bar, onset, note.xpath("pitch/*/text() | type/text()")) for bar, onset, note in played]


@pytest.mark.parametrize("path", outside_scores("songs", "orchestra"))
def test_each_entry_in_outside_scores_has_a_cue_of_notes_that_sound(path):
    music = load(path)
    count = len(music.root.findall("part"))
    # To save time, take every sixth part of a very long score.
    step = 6 if music.root.xpath("count(part/measure)") > 20_000 else 1
    options = {"part": range(1, count + 1, step)}
    least, sounds, due = 12 if count > 2 else 3, cue_faults.Sounds(music.root), 0
    found = parts(music, cue_rest=least, **options)
    for part, plain in zip(found.values(), parts(music, **options).values(), strict=True):
        assert cue_faults.wrong_cues(sounds, part.root) == []
        lengths = cue_faults.entries(sounds, part.root, least).values()
        assert set(lengths) <= {2, 3, 4}
        assert own_notes(part) == own_notes(plain)
        assert is_valid(part.root)
        due += len(lengths)
    assert due


def test_printed_cues_read_right(outside, tmp_path):
    pytest.importorskip("verovio")
    music = load(outside / "scores" / "orchestra" / "Brahms_Op.68_2.mxl")
    for part in parts(music, cues=True, part=[6, 9, 12, 14]).values():
        with no_warnings():
            save(part, tmp_path / "page.svg")
        assert cues(part) and sightread.misread(part.root, tmp_path / "page.svg")[0] == []


def test_a_cue_takes_the_signs_of_the_whole_score():
    """The busiest part is extracted first, and only it shows that the signs are Persian."""
    music = score(oboe(f"{'C5:4 | ' * 10}{TUNE} | C5:4"), staff("Flute", ENTRY))
    note = music.root.xpath("part[1]/measure[11]/note")[2]
    note.find("pitch/step").addnext(etree.XML("<alter>-0.5</alter>"))
    note.find("type").addnext(etree.XML("<accidental>koron</accidental>"))
    _, flute = parts(music, cues=True).values()
    assert flute.root.xpath("//note[cue]/accidental/text()")[0] == "koron"
