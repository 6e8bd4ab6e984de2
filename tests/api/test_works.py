"""Joining files into one work or set, with one booklet for each player."""

import re
import subprocess
from shutil import which

import pytest
from click.testing import CliRunner
from lxml import etree

import ooloi_music21 as ooloi
from ooloi_music21 import OoloiError, compare, parts, to_midi, to_written, transpose
from ooloi_music21.api.jobs import make_job, run_job
from ooloi_music21.cli.group import main
from ooloi_music21.errors import gather_warnings
from tests.scores import (
    attributes,
    clef,
    direction,
    fifths,
    key,
    no_warnings,
    part,
    records,
    score,
    shift,
    tag,
    texts,
)

TIME = tag("time", tag("beats", 4) + tag("beat-type", 4))
REST = tag("note", "<rest/>" + tag("duration", 4))
FINAL = tag("barline", tag("bar-style", "light-heavy"))
IN_F, IN_E_FLAT, IN_A, IN_B_FLAT = shift(-4, -7), shift(-5, -9), shift(-2, -3), shift(-1, -2)


def words(text, **style):
    return direction(tag("words", text, **style))


def staff(name, *bars, crook="", sharps=0, entry=""):
    first, *later = bars or ["C5 C5 C5 C5"]
    opening = attributes(tag("divisions", 1), key(sharps), TIME, clef("treble"), crook)
    return part(
        name, [opening, *([first] if isinstance(first, str) else first)], *later, entry=entry
    )


def movement(*staves, title="Suite"):
    return score(*staves, header=tag("work", tag("work-title", title)))


def seated(*movements, **options):
    """Return the movements in which each player has notes, and the notices."""
    pieces = [movement(*map(staff, names)) for names in movements]
    with gather_warnings() as said:
        work = transpose(pieces, by="an octave", join=True, **options)
    plays = (
        [n for n, bar in enumerate(p, 1) if bar.xpath("*/pitch")] for p in work.root.iter("part")
    )
    return list(zip(texts(work, "//part-name"), plays, strict=True)), [
        e for e in said if "taken" in e
    ]


@pytest.mark.parametrize(
    ("first", "second", "players", "doubts"),
    [
        (["C Horn 1", "C Horn 2"], ["Horn 2 in F"], {"C Horn 1": [1], "Horn 2": [1, 2]}, 0),
        (["Clarinet in A"], ["Clarinetto in Si♭"], {"Clarinet": [1, 2]}, 0),
        (["Violin I", "Violin II"], ["2nd Violin"], {"Violin I": [1], "Violin II": [1, 2]}, 0),
        (["Flute"], ["Piccolo", "Flute"], {"Piccolo": [2], "Flute": [1, 2]}, 0),
        (["Oboe"], ["Oboe 1", "Oboe 2"], {"Oboe 1": [1, 2], "Oboe 2": [2]}, 1),
        (["Trombone 3"], ["Bass Trombone"], {"Trombone 3": [1, 2]}, 0),
        (["Horn"], ["English Horn"], {"Horn": [1], "English Horn": [2]}, 0),
        (
            ["Violin 1"],
            ["Violin 1 solo", "Violin 1 tutti"],
            {"Violin 1 solo": [2], "Violin 1": [1, 2]},
            0,
        ),
        (["Violoncell"], ["Cello"], {"Violoncell": [1, 2]}, 0),
        (["Violin 1", "Violin 2"], ["Violino secondo"], {"Violin 1": [1], "Violin 2": [1, 2]}, 0),
        (["Violino principale"], ["Violin"], {"Violino principale": [1], "Violin": [2]}, 0),
        (["Tromba in C"], ["Trompette en Ut"], {"Tromba in C": [1, 2]}, 0),
        (["Timpani in C.G."], ["Pauken in D.A."], {"Timpani": [1, 2]}, 0),
        (["Vc. e Cb."], ["Cello"], {"Violoncello": [1, 2], "Double Bass": [1]}, 0),
        (["Vc. e Cb."], ["Bassi"], {"Violoncello": [1, 2], "Double Bass": [1, 2]}, 0),
        (["Vc. e Cb."], ["Vc. e Cb."], {"Vc. e Cb.": [1, 2]}, 0),
        (["Cello", "Bassi"], ["Bassi", "Cello"], {"Cello": [1, 2], "Bassi": [1, 2]}, 0),
        (["Violini I, II"], ["Violin 2"], {"Violin 1": [1], "Violin 2": [1, 2]}, 0),
        (["2 Flöten"], ["Flute 1", "Flute 2"], {"Flöte 1": [1, 2], "Flöte 2": [1, 2]}, 0),
        (["Soprano"], ["Voice"], {"Soprano": [1, 2]}, 1),
        (["Susanna"], ["Figaro"], {"Susanna": [1], "Figaro": [2]}, 0),
    ],
)
def test_players_are_matched_as_a_librarian_would(first, second, players, doubts):
    found, notices = seated(first, second)
    assert (found, len(notices)) == (list(players.items()), doubts)


def test_a_match_can_be_corrected():
    doubling = seated(["Flute 1", "Flute 2"], ["Piccolo", "Flute 1"], match="Piccolo=Flute 2")
    assert doubling == ([("Flute 1", [1, 2]), ("Flute 2", [1, 2])], [])
    second = seated(["Oboe 1", "Oboe 2"], ["Oboe"], match=["2:Oboe=Oboe 2"])
    assert second == ([("Oboe 1", [1]), ("Oboe 2", [1, 2])], [])
    with pytest.raises(OoloiError, match="no part 'Tuba'"):
        seated(["Oboe"], ["Oboe"], match="Tuba=Oboe")


def test_players_who_share_a_staff_in_only_some_movements_get_their_own():
    found, _ = seated(["Oboes 1, 2"], ["Oboe 1", "Oboe 2"])
    assert found == [("Oboe 1", [1, 2]), ("Oboe 2", [1, 2])]


def test_a_plural_name_is_split_and_a_second_pair_of_horns_are_the_third_and_fourth():
    pair = ["C5 C5 C5 C5"], [words("a 2"), "G4 G4 G4 G4"]
    first = movement(staff("Corni in F", *pair, crook=IN_F), staff("Corni in C", *pair))
    second = movement(*(staff(f"Horn {number} in C") for number in (1, 2, 3, 4)))
    with gather_warnings():
        booklets = parts([first, second], join=True)
    assert [len(ooloi.pitches(each)) for each in booklets.values()] == [12] * 4
    assert list(booklets)[2:] == ["03-Horn-3-in-C", "04-Horn-4-in-C"]


def test_the_basses_sound_an_octave_below_the_cellos_whose_staff_they_share():
    bass = staff("Contrabass", "D3 D3 D3 D3", crook=shift(-7, -12))
    pieces = [movement(staff("Violoncello e Basso", "C3 C3 C3 C3")), movement(staff("Cello"), bass)]
    with gather_warnings():
        booklets, midi = parts(pieces, join=True), to_midi(pieces, join=True)
        assert compare(pieces, booklets) == []
    assert ooloi.pitches(booklets["02-Double-Bass"])[::4] == ["C3", "D3"]
    assert {note for at, note, _ in struck(midi) if not at} == {48, 36}


def test_a_tune_without_a_name_is_on_the_top_staff_of_a_tune_book():
    book = parts([movement(staff("")), movement(staff("Fiddle"), staff("Cello"))])
    assert [len(ooloi.pitches(each)) for each in book.values()] == [8, 4]


def symphony():
    """The horns are in E flat, then silent, then in F."""
    horns = [
        [staff(name.format(n), "C5 E5 G5 C5", REST, REST, crook=crook) for n in (1, 2)]
        for name, crook in (("Eb Horn {}", IN_E_FLAT), ("Horn {} in F", IN_F))
    ]
    flute = [staff("Flute", *["G5 G5 G5 G5"] * 3, sharps=sharps) for sharps in (-3, -4, -1)]
    return [movement(flute[0], *horns[0]), movement(flute[1]), movement(flute[2], *horns[1])]


def by_measure(document):
    return [(m.get("number"), m.xpath("*/*/words/text()")) for m in document.root.iter("measure")]


def test_a_booklet_has_headings_bar_numbers_crooks_and_tacet():
    pieces = symphony()
    before = [etree.tostring(each.root) for each in pieces]
    with no_warnings():
        booklets = parts(pieces, join=True, title="No. 1 <&>", cue_rest=2)
    assert list(booklets) == ["01-Flute", "02-Horn-1", "03-Horn-2"]
    horn = booklets["02-Horn-1"]
    assert [(number, sorted(own)) for number, own in by_measure(horn)] == [
        *[("1", ["I", "in E♭"]), ("2", ["muta in F"]), ("3", [])],
        ("1", ["II", "TACET"]),
        *[("1", ["III", "in F"]), ("2", []), ("3", [])],
    ]
    assert texts(horn, "work/work-title") == ["No. 1 <&>"]
    assert not horn.root.xpath("part/measure[4]/note[cue or not(@print-object = 'no')]")
    assert compare(pieces, booklets) == []
    assert [etree.tostring(each.root) for each in pieces] == before


def test_compare_finds_a_wrong_note_in_a_booklet():
    booklets = parts(symphony(), join=True)
    booklets["02-Horn-1"].root.findall(".//step")[-1].text = "D"
    assert [(d.part, d.movement, d.measure) for d in compare(symphony(), booklets)] == [
        ("Horn 1", 3, 1)
    ]


def test_an_instrument_takes_all_the_horns_and_a_name_from_any_movement_its_player():
    booklets = parts(symphony(), join=True, instrument="horn=horn-f", part="horn")
    for horn in booklets.values():  # a written C sounds E flat, which a horn in F reads as B flat
        assert ooloi.pitches(horn)[::4] == ["Bb4", "C5"]
        assert texts(horn, "//words[contains(., 'in ')]") == []
    assert len(booklets) == 2
    assert list(parts(symphony(), join=True, part="Horn 2 in F")) == ["03-Horn-2"]


def test_all_the_horns_can_be_given_several_instruments():
    with gather_warnings():
        booklets = parts(symphony(), join=True, instrument=["horn=horn-f", "horn=viola"])
    assert [sum(word in name for name in booklets) for word in ("in-F", "Viola")] == [2, 2]


def test_another_sound_for_playback_is_no_change_of_instrument():
    def sound(name, program):
        played = tag("midi-instrument", tag("midi-program", program), id="I")
        return tag("score-instrument", tag("instrument-name", name), id="I") + played

    def said(name, *sounds):
        pieces = [movement(staff(name, entry=sound(*each))) for each in sounds]
        return texts(to_written(pieces, join=True), "//words[starts-with(., 'muta')]")

    assert said("Violin", ("Violin", 41), ("Strings", 49)) == []
    assert said("Oboe", ("Oboe", 69), ("Grand Piano", 1)) == []
    assert said("Reed 1", ("Oboe", 69), ("Flute", 74)) == ["muta in Flute"]


def test_one_movement_keeps_the_players_numbers():
    assert list(parts(symphony(), join=True, movement=3))[1:] == [
        "02-Horn-in-F-1",
        "03-Horn-in-F-2",
    ]


def test_a_silent_movement_says_if_the_next_follows_at_once():
    scherzo = movement(staff("Flute", "C5 C5 C5 C5", [words("attacca"), "D5 D5 D5 D5"]))
    booklets = parts([scherzo, movement(staff("Flute"), staff("Trombone"))], join=True)
    assert "TACET – attacca" in texts(booklets["02-Trombone"], "//words")


def test_a_saved_work_gives_the_same_parts(tmp_path):
    ooloi.save(to_written(symphony(), join=True), tmp_path / "work.mxl")
    saved, direct = parts(ooloi.load(tmp_path / "work.mxl")), parts(symphony(), join=True)
    assert by_measure(saved["02-Horn-1"]) == by_measure(direct["02-Horn-1"])


def test_a_silent_movement_of_one_file_is_tacet_and_keeps_its_changes_for_the_next():
    def opening(title, *changes):
        return [attributes(*changes, TIME), words(title)]

    flute = staff(
        "Flute",
        [words("I. Allegro"), "C5 C5 C5 C5", FINAL],
        [*opening("II. Lento"), "D5 D5 D5 D5"],
        ["D5 D5 D5 D5", FINAL],
        [*opening("III. Presto"), "E5 E5 E5 E5"],
    )
    cello = staff(
        "Cello", "C3 C3 C3 C3", REST, [attributes(key(2), clef("bass")), REST], "D3 D3 D3 D3"
    )
    whole = score(flute, cello)
    found = parts(whole, cue_rest=1)["02-Cello"]
    assert by_measure(found)[1:] == [("2", ["TACET", "II. Lento"]), ("4", ["III. Presto"])]
    assert texts(found, "part/measure[3]/attributes/*/*[self::fifths or self::sign]") == ["2", "F"]
    assert (texts(found, "//cue"), compare(whole, found)) == ([], [])


def test_words_over_a_movements_top_staff_reach_everyone():
    lilt = words("With a lilt", **{"font-weight": "bold"})
    first = movement(
        staff("Flute", "C5 C5 C5 C5", [lilt, "C5 C5 C5 C5"]), staff("Oboe", REST, "C5 C5 C5 C5")
    )
    booklets = parts([first, movement(staff("Piccolo"), staff("Flute"))], join=True)
    assert "With a lilt" in texts(booklets["03-Oboe"], "//words")


def test_a_cycle_keeps_its_key_relations():
    songs = [
        movement(staff("Piano", "G4 B4 D5 G4", sharps=1)),
        movement(staff("Voice", sharps=-2), staff("Piano", "Bb4 D5 F5 Bb4", sharps=-2)),
    ]
    with gather_warnings():
        work = transpose(songs, to_key="A major", join=True)
    assert fifths(work, 1) == fifths(work, 2) == [3, 0]  # G and B flat become A and C


def struck(midi):
    now = 0
    return [
        (round(now, 2), m.note, m.velocity)
        for m in midi
        if (now := now + m.time) >= 0 and m.type == "note_on" and m.velocity
    ]


def test_a_movement_sounds_as_it_does_alone():
    loud = [direction(tag("dynamics", "<ff/>")), words("pizz."), '<sound tempo="60"/>']
    back = tag("barline", '<repeat direction="backward"/>')
    pieces = [
        movement(staff("Violin", [*loud, "C5 C5 C5 C5"]), staff("Clarinet in A", REST, crook=IN_A)),
        movement(staff("Violin", ["D5 D5 D5 D5", back]), staff("Clarinet in C", "G4 G4 G4 G4")),
    ]
    with gather_warnings():
        whole, alone = to_midi(pieces, join=True), struck(to_midi(pieces[1]))
    later = struck(whole)[4:]
    assert [(round(at - later[0][0], 2), *rest) for at, *rest in later] == alone
    assert [m.program for m in whole.tracks[1] if m.type == "program_change"][-2:] == [45, 40]


def test_a_concert_score_and_a_transposed_one_are_joined():
    written = movement(staff("Clarinet", "D5 D5 D5 D5", crook=IN_B_FLAT, sharps=2))
    work = transpose([ooloi.to_concert(written), written], by="an octave down", join=True)
    assert (set(ooloi.pitches(work)), set(records(work))) == ({"D4"}, {(-1, -2, 0)})


def test_a_horn_at_concert_pitch_in_one_file_does_not_change_to_a_horn_in_c():
    pieces = [movement(staff("Horn in F", crook=IN_F)), movement(staff("Horn in F"))]
    with gather_warnings():
        work = transpose(pieces, by="an octave down", join=True)
    assert (ooloi.pitches(work)[::4], texts(work, "//words")) == (["C4", "G4"], ["I", "II"])


@pytest.mark.parametrize("form", ["Quartet No. 3 Mvt. {}", "Quartet No. 3, {}. Satz"])
def test_the_works_title_is_what_its_movements_share(form):
    work = to_written([movement(staff("Flute"), title=form.format(n)) for n in (1, 2)], join=True)
    assert texts(work, "work/work-title") == ["Quartet No. 3"]


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)))


def test_a_folder_is_joined_in_natural_order(tmp_path):
    (folder := tmp_path / "suite").mkdir()
    for number, pitch in ((10, "E5"), (2, "D5"), (1, "C5")):
        ooloi.save(movement(staff("Flute", f"{pitch} " * 4)), folder / f"m{number}.musicxml")
    assert run("parts", folder, "--join", "-o", folder / "parts").exit_code == 0
    assert ooloi.pitches(ooloi.load(folder / "parts/01-Flute.musicxml"))[::4] == ["C5", "D5", "E5"]
    assert run("compare", folder, folder / "parts").stdout == "No differences.\n"
    assert run("midi", folder, "--join").stdout.strip() == str(tmp_path / "suite-joined.mid")


@pytest.mark.parametrize(
    "fault", [("</part>", ""), ("<step>C", "<step>X"), ("<measure.*</measure>", "")]
)
@pytest.mark.parametrize(
    "command", [["parts", "--instrument=Bb"], ["midi"], ["transpose", "--by=M2+"]]
)
def test_a_bad_file_is_named_and_nothing_is_written(tmp_path, fault, command):
    text = etree.tostring(movement(staff("Flute")).root, encoding="unicode")
    (tmp_path / "a.xml").write_text(text)
    (tmp_path / "b.xml").write_text(re.sub(*fault, text))
    done = run(*command, tmp_path, "--join", "-o", f"{tmp_path}/out/")
    assert (done.exit_code, "b.xml" in done.stderr, (tmp_path / "out").exists()) == (1, True, False)


@pytest.mark.parametrize(
    ("music", "options", "message"),
    [
        (symphony(), {"title": "Suite"}, "Add --join"),
        (symphony(), {"join": True, "title": "a\0"}, "control character"),
        ([*symphony(), to_midi(symphony()[1])], {"join": True}, "only scores"),
        ([], {"join": True}, "only scores"),
    ],
)
def test_what_cannot_be_joined_is_refused(music, options, message):
    with pytest.raises(OoloiError, match=message):
        parts(music, **options)


def test_a_bass_clef_book_is_written_an_octave_lower():
    (book,) = parts([movement(staff("Voice"))] * 2, join=True, instrument="bass clef").values()
    assert (set(ooloi.pitches(book)), set(texts(book, "//sign"))) == ({"C4"}, {"F"})


@pytest.mark.skipif(not which("pdftotext"), reason="needs Poppler")
def test_a_set_gives_a_book_for_each_instrument_with_contents_and_no_turn_within_a_tune():
    names = ["Amber", "Birch", "Cedar", "Dune", "Elm"]
    tunes = [movement(staff(name, *["C5 D5 E5 F5"] * 36), title=name) for name in names]
    job = make_job("parts", {"join": True, "instrument": ["bass clef", "Eb"], "book": True})
    with gather_warnings():
        files = [each.content() for each in run_job(job, tunes, "")]
    read = subprocess.run(["pdftotext", "-layout", "-", "-"], input=files[1], capture_output=True)
    contents, *pages = read.stdout.decode().split("\f")
    listed = dict(re.findall(r"\d\. (\w+)[ .]+(\d+)", contents))
    assert (len(files), list(listed), read.stderr) == (3, names, b"")
    assert all(name in pages[int(number) - 2] for name, number in listed.items())
    for page in pages[:-1:2]:  # each left-hand page starts with a tune's title
        assert re.search(r"Instrument\s+\d\. [A-E]", page)
    title = "1. Amber".encode("utf-16-be").hex().encode()
    assert [each.count(title) for each in files] == [1, 1, 2]  # as bookmarks


@pytest.mark.parametrize(("second", "credited"), [("Suite", ["Trad."]), ("Reel", [])])
def test_one_composer_is_credited_with_a_work_but_not_with_a_set(second, credited):
    by = tag("identification", tag("creator", "Trad.", type="composer"))
    first = score(staff("Flute"), header=tag("work", tag("work-title", "Suite")) + by)
    work = to_written([first, movement(staff("Flute"), title=second)], join=True)
    assert work.root.xpath("identification/creator/text()") == credited


@pytest.mark.parametrize("cut", [{"movement": 2}, {"measures": "2:2-2"}])
def test_an_extract_says_which_crook_the_horn_has(cut):
    bars = ["C5 C5 C5 C5"] * 2
    pieces = [
        movement(staff("Oboe", *bars), staff(f"Horn in {name}", *bars, crook=crook))
        for name, crook in (("F", IN_F), ("Eb", IN_E_FLAT))
    ]
    found = to_written(pieces, join=True, **cut)
    assert texts(found, "//part-name") == ["Oboe", "Horn"]
    assert "in E♭" in texts(found, "part[2]//words")
    assert "in F" not in texts(found, "//words")
