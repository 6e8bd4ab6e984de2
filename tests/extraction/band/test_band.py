import re

import pytest
from lxml import etree

from ooloi_music21 import (
    LineUp,
    OoloiError,
    get_instrument,
    hookimpl,
    load,
    parts,
    register_plugin,
    save,
    to_midi,
    to_written,
    unregister_plugin,
)
from ooloi_music21.errors import gather_warnings
from ooloi_music21.transposition import lines
from tests.checkers.band import measure, sounds
from tests.extraction.music import staff, written
from tests.scores import attributes, backup, clef, note, part, score, tag, texts
from tests.support import CORPUS, outside_scores

BAND = "flute, 2 clarinets, alto sax, trumpet, trombone, tuba"
NAMES = ["C", "C#", "D", "Eb", "E", "F", "F#", "G", "Ab", "A", "Bb", "B"]


def heard(document):
    """Return each part's sounding pitches, by its name."""
    names = texts(document, "//part-name")
    return {
        name: " ".join(f"{NAMES[s.key % 12]}{s.key // 12 - 1}" for s in sounds(own))
        for name, own in zip(names, document.root.findall("part"), strict=True)
    }


def arranged(music, **options):
    with gather_warnings() as said:
        return to_written(music, **options), said


def choir():
    return score(
        staff("Soprano", "{Andante} A4 Bb4 C5 Bb4 | A4:4"),
        staff("Alto", "F4 F4 G4 G4 | F4:4"),
        staff("Tenor", "C4 D4 C4 C4 | C4:4", clef("bass")),
        staff("Bass", "F3 D3 E3 C3 | F3:4", clef("bass")),
    )


def hymn(upper="Soprano Alto", lower="Tenor Bass"):
    music = score(
        staff(upper, "F4+A4( F4+Bb4) G4 G4+C5~ | G4+C5 A4:3^ / _ F4:2v E4v"),
        staff(lower, "F3+C4 D3+D4 E3+C4 C3+E4 | F3+C4:4", clef("bass")),
    )
    for each, word in zip(music.root.xpath("part[1]/*[1]/note[not(chord)]"), "abcd", strict=True):
        each.append(etree.fromstring(tag("lyric", tag("text", word))))
    return music


@pytest.mark.parametrize(
    "given",
    [
        ["Soprano=flute", "Soprano=trumpet", "Soprano=trumpet"],
        {"Soprano": ["flute", "trumpet", "trumpet"]},
    ],
)
def test_several_players_share_a_line(given):
    found = parts(choir(), instrument=given)
    assert list(found)[:4] == [
        "01-Flute-Soprano-line",
        "02-Trumpet-in-B♭-1-Soprano-line",
        "03-Trumpet-in-B♭-2-Soprano-line",
        "04-Alto",
    ]
    assert [written(each)[2] for each in found.values()][:3] == ["A4:4", "B4:4", "B4:4"]
    assert all(texts(each, "//words") == ["Andante"] for each in found.values())


@pytest.mark.parametrize("names", [("Soprano Alto", "Tenor Bass"), ("S/A", "Men"), ("", "")])
def test_a_hymn_becomes_four_lines_with_words(names):
    found = parts(hymn(*names), split_voices=True)
    assert list(found) == ["01-Soprano", "02-Alto", "03-Tenor", "04-Bass"]
    soprano, alto, tenor, _ = map(written, found.values())
    assert soprano == {1: "A4( Bb4!) G4 C5~", 2: "C5 A4:3"}
    assert alto == {1: "F4( F4) G4 G4~", 2: "G4 F4:2 E4"}
    assert tenor == {1: "C4 D4 C4 E4", 2: "C4:4"}
    assert all(texts(each, "//lyric/text") == list("abcd") for each in found.values())


def test_a_hymn_on_one_parts_two_staves():
    opening = attributes(tag("divisions", 1), tag("staves", 2), clef("G2", 1), clef("F4", 2))
    right = note("E4", staff=1) + note("G4", chord=True, staff=1)
    left = note("C3", staff=2, voice=5) + note("C4", chord=True, staff=2, voice=5)
    found = to_written(score(part("Piano", [opening, right, backup(1), left])), split_voices=True)
    assert heard(found) == {"Soprano": "G4", "Alto": "E4", "Tenor": "C4", "Bass": "C3"}
    assert texts(found, "//clef/sign") == ["G", "G", "F", "F"]


def played(midi):
    return [[m.note for m in t if m.type == "note_on" and m.velocity] for t in midi.tracks[1:]]


def test_the_tenors_hear_their_own_line_and_the_input_stays():
    before = etree.tostring((music := hymn()).root)
    assert played(to_midi(music, split_voices=True, part="Tenor")) == [[60, 62, 60, 64, 60]]
    assert etree.tostring(music.root) == before


def test_midi_has_the_bands_sounds():
    midi = to_midi(choir(), players="saxophone quartet")
    programs = [m.program for track in midi.tracks for m in track if m.type == "program_change"]
    assert programs == [64, 65, 66, 67]
    assert [own[0] for own in played(midi)] == [69, 65, 60, 53]


@pytest.mark.parametrize(
    ("music", "wanted", "bars"),
    [
        ("C4 D4 E4 F4 | C6:4", "C4 D4 E4 F4 C6", None),
        ("G4 A4 G4 r | E4 D4 C4 A3 | r G4 A4 G4", "G4 A4 G4 E5 D5 C5 A4 G4 A4 G4", (1,)),
        ("G3:4~ | G3 A3 r:2 | G6:4", "G4 G4 A4 G6", (0, 1)),
        ("G6( E6 G3 F6)", "G6 E6 G4 F6", (0,)),
    ],
)
def test_fit_moves_phrases(music, wanted, bars):
    found, said = arranged(score(staff("Violin", music)), instrument="flute", octave="fit")
    assert heard(found)["Flute"] == wanted
    assert [(m.kind, m.part, m.measures) for m in said][-1:] == [("notice", 1, bars)] * bool(bars)


def test_a_note_that_parts_from_its_accidental_gets_its_own():
    found = parts(score(staff("Violin", "F#3! r F#3 r")), instrument="flute", octave="fit")
    assert [written(each) for each in found.values()] == [{1: "F#4! r F#4 r"}]


def trio():
    return score(
        staff("Violin", "E4 F4 G4 F4 | E4 D4 E4 D4 | E4:4"),
        staff("Viola", "C4 C4 C4 A3 | G3 G3 G3 G3 | G3:4", clef("alto")),
        staff("Cello", "C3 A2 E3 F3 | C3 B2 C3 G2 | C2:4", clef("bass")),
    )


WINDS = {"Violin": "clarinet-bb", "Viola": "alto-sax-eb", "Cello": "trombone"}


@pytest.mark.parametrize(
    ("options", "last"),
    [
        ({"octave": "auto"}, "C2"),
        ({"octave": "fit"}, "C2"),
        ({"octave": "fit", "amateur": True}, "C3"),
    ],
)
def test_one_low_note_does_not_lift_the_bass(options, last):
    found = heard(to_written(trio(), instrument=WINDS, **options))
    assert found["Trombone"] == f"C3 A2 E3 F3 C3 B2 C3 G2 {last}"
    assert found["Clarinet in B♭"] == heard(trio())["Violin"]


@pytest.mark.parametrize(("octave", "text"), [("auto", "now lies above"), ("fit", "it crosses")])
def test_an_inverted_ensemble_is_warned_of(octave, text):
    _, said = arranged(trio(), instrument={"Cello": "piccolo"}, octave=octave)
    assert any(text in each and each.kind == "warning" for each in said)


def test_auto_leaves_a_lead_sheet_that_lies_well():
    music = score(staff("Lead", "C4 E4 G4 C5 | A4 C5 D5 F5 | D5 B4 G4 A4"))
    (found,) = parts(music, instrument="Eb", octave="auto").values()
    assert written(found)[1].startswith("A4 ")


@pytest.mark.parametrize(("amateur", "wanted"), [(False, "G5 C7"), (True, "G4 C6")])
def test_auto_keeps_to_an_amateurs_range(amateur, wanted):
    found = to_written(score(staff("Flute", "G5:2 C7:2")), octave="auto", amateur=amateur)
    assert heard(found) == {"Flute": wanted}


def test_an_octave_for_a_numbered_staff_counts_the_scores_staves():
    music = score(staff("Flutes 1, 2", "C5+E5:4"), staff("Oboe", "G4:4"))
    found = parts(music, split_players=True, octave={2: 1})
    assert [written(each)[1] for each in found.values()] == ["E5:4", "C5:4", "G5:4"]


def test_a_line_that_no_octave_fits_names_a_cure():
    music = score(staff("Violin", "G3+G6:4"))
    _, said = arranged(music, instrument="oboe", octave="fit", amateur=True)
    (message,) = (each for each in said if "no octave fits Oboe. Give the line to" in each)
    assert (message.kind, message.part, message.measures) == ("range", 1, (0,))


def test_a_band_is_in_score_order_with_every_line_played():
    found, said = arranged(choir(), players="tuba, trumpet, 2 clarinets, trombone, alto sax, flute")
    seats = [re.fullmatch(r"(\w+).* \((\w+) line\)", name).groups() for name in heard(found)]
    order = ["Flute", "Clarinet", "Clarinet", "Alto", "Trumpet", "Trombone", "Tuba"]
    assert [name for name, _ in seats] == order
    assert {line for _, line in seats} == {"Soprano", "Alto", "Tenor", "Bass"}
    assert [seats[at][1] for at in (0, 4, 6)] == ["Soprano", "Soprano", "Bass"]
    assert texts(found, "//words") == ["Andante"]
    assert {each.kind for each in said} == {"notice"}


def test_the_tune_and_the_bass_come_first():
    found, said = arranged(choir(), players=["flute", "bassoon"])
    assert list(heard(found)) == ["Flute (Soprano line)", "Bassoon (Bass line)"]
    assert any('nobody plays "Alto", "Tenor"' in each for each in said)


def test_the_top_of_the_accompaniment_is_played_for_its_interludes():
    music = score(
        staff("Soprano", "r:4 | C5:4 | D5:4"),
        staff("Violin", "E5:4 | C5:4 | D5:4"),
        staff("Viola", "G4:4 | E4:4 | B3:4"),
        staff("Cello", "C3:4 | C3:4 | G2:4", clef("bass")),
    )
    music.root.xpath("part[1]/*[2]/note")[0].append(
        etree.fromstring(tag("lyric", tag("text", "a")))
    )
    assert "E5 C5 D5" in heard(to_written(music, players="flute, oboe, bassoon")).values()


@pytest.mark.parametrize("name", ["Violin", "Piano"])
def test_a_note_of_a_chord_keeps_the_chords_time(name):
    music = score(staff(name, "C5+E5:2 B4+D5:2"), staff("Cello", "C3:4", clef("bass")))
    music.root.xpath("//note[chord]/duration")[0].text = "12"
    assert written(to_written(music, players="flute, bassoon"))[1] == "E5:2 D5:2"


def test_the_bass_takes_the_voice_that_goes_lower_from_a_unison():
    left = staff("Piano", "E3:2 C3:2 / E3:4 | G2+G3:4", clef("bass"))
    found = to_written(score(staff("Oboe", "G4:4 | B4:4"), left), players="oboe, viola, cello")
    assert [*heard(found).values()][1:] == ["E3 G3", "E3 C3 G2"]


def test_instrument_overrides_one_choice_and_part_picks_a_player():
    found = parts(choir(), players="wind quintet", instrument="Alto=flute", part="flute")
    assert list(found) == ["01-Flute-Alto-line"]


def test_a_double_stop_keeps_what_the_harmony_needs_and_string_marks_go():
    music = score(
        staff("Violin 1", "{pizz.} E4+C5:4"),
        staff("Violin 2", "{dolce, arco} C4+E4+G4:4"),
        staff("Cello", "C3+G3:4", clef("bass")),
    )
    found = to_written(music, players="oboe, clarinet, bassoon")
    assert list(heard(found).values()) == ["C5", "E4", "C3"]
    assert texts(found, "//words") == ["dolce"]


@pytest.mark.parametrize("keyboard", ["piano", "organ"])
def test_a_reduction_merges_unisons_and_stems_by_voice(keyboard):
    music = score(
        staff("Soprano", "G4:2 C5:2"),
        staff("Alto", "G4:2 E4:2"),
        staff("Tenor", "B3:2 G4:2", clef("bass")),
        staff("Bass", "G3:2 C3:2", clef("bass")),
    )
    found, said = arranged(music, players=keyboard)
    notes = found.root.xpath("part/*/note")
    rows = [" ".join(n.xpath("pitch/*/text() | stem/text() | staff/text()")) for n in notes]
    assert rows == [
        *("G 4 up 1", "C 5 up 1", "E 4 down 1"),
        *("B 3 up 2", "G 4 up 2", "G 3 down 2", "C 3 down 2"),
    ]
    assert [(m.kind, m.measures) for m in said if "stretch" in m] == [("range", (0,))]


def test_a_reduction_keeps_a_rest_that_was_placed():
    placed = tag("rest", tag("display-step", "E") + tag("display-octave", 5))
    music = score(staff("Soprano", tag("note", placed + tag("duration", 12)) + " G4:3"))
    assert written(to_written(music, players="piano"))[1] == "r r:4 G4:3"


def test_a_reduction_has_the_dynamics_of_those_who_play():
    music = score(staff("Soprano", "r:4 | {f} G4:4"), staff("Bass", "{p} C3:4 | {mf} C3:4"))
    found = to_written(music, players="piano").root.findall("part/measure")
    assert [[e.tag for e in bar.iterfind(".//dynamics/*")] for bar in found] == [["p"], ["f"]]


def test_a_reduction_keeps_grace_notes_in_turn():
    graces = [note(pitch, grace=True) for pitch in ("C5", "D5", "C5")]
    found = to_written(score(part("Violin", [*graces, note("B4")])), players="piano")
    assert texts(found, "//note[not(chord)]/pitch/step") == list("CDCB")


def test_a_reduction_keeps_the_words_of_a_singer_under_a_descant():
    music = score(*(staff(*e) for e in [("Alto", "E4:4"), ("Flute", "G5:4"), ("Cello", "C3:4")]))
    music.root.find("part/*/note").append(etree.fromstring(tag("lyric", tag("text", "a"))))
    assert texts(to_written(music, players="piano"), "//lyric/text") == ["a"]


def test_a_reduction_is_at_concert_pitch():
    music = load(CORPUS / "wind-quintet.musicxml")
    old, (new,) = (d.root.findall("part") for d in (music, to_written(music, players="piano")))
    assert {s[:3] for s in sounds(new)} == {s[:3] for each in old for s in sounds(each)}


@pytest.mark.parametrize(
    ("players", "wanted"),
    [
        ("alto sax, tenor, bari", ["Alto Saxophone", "Tenor Saxophone", "Baritone Saxophone"]),
        ("repiano, 1st horn, first baritone", ["Repiano Cornet", "1st Horn", "1st Baritone"]),
        ("trumpet, 2nd trombone, baritone", ["Trumpet", "Baritone Horn", "Trombone"]),
        ("wind quintet", ["Flute", "Oboe", "Clarinet", "Horn", "Bassoon"]),
    ],
)
def test_names_from_the_band_room(players, wanted):
    names = heard(to_written(choir(), players=players))
    assert [re.split(r" in | \(", name)[0] for name in names] == wanted


def test_a_brass_band_reads_the_treble_clef_but_for_the_bass_trombone():
    found = to_written(choir(), players="brass band").root.findall("part")
    assert [each.findtext(".//clef/sign", "G") for each in found] == [*"G" * 13, *"FGGG"]
    assert get_instrument("repiano").id == get_instrument("2nd cornet").id == "cornet-bb"


def test_the_back_row_cornets_play_inner_lines():
    names = heard(to_written(choir(), players="brass band"))
    assert {"2nd Cornet in B♭ (Alto line)", "3rd Cornet in B♭ (Alto line)"} < names.keys()


def test_a_plugin_offers_a_line_up():
    class Plugin:
        @hookimpl
        def ooloi_line_ups(self):
            return [LineUp("our duo", "oboe, cello")]

    register_plugin(plugin := Plugin())
    try:
        assert len(parts(choir(), players="Our Duo")) == 2
    finally:
        unregister_plugin(plugin)


@pytest.mark.parametrize(
    ("options", "text"),
    [
        ({"players": "flute, trumbone"}, "no instrument 'trumbone'. The nearest ids are trombone"),
        ({"players": ""}, "name one of: .*brass band"),
        ({"players": "99 flutes, 9 oboes"}, "up to 100"),
        ({"players": "flute", "octave": 1}, "fits the octaves itself"),
        ({"players": "flute", "instrument": "Descant=flute"}, "no part 'Descant'"),
        ({"players": "snare drum"}, "no part for Snare Drum"),
        ({"amateur": True}, "--octave fit"),
    ],
)
def test_bad_options_name_the_cure(options, text):
    with pytest.raises(OoloiError, match=text):
        parts(choir(), **options)


@pytest.mark.parametrize(
    "ids",
    [
        "flute clarinet-bb clarinet-bb alto-sax-eb trumpet-bb trombone tuba",
        "soprano-sax-bb alto-sax-eb tenor-sax-bb baritone-sax-eb",
        "trumpet-bb trumpet-bb horn-f trombone",
    ],
)
@pytest.mark.parametrize("path", ["bwv66.6", "bwv10.7", "bwv269", *outside_scores("quartets")[:1]])
def test_real_music_is_playable_and_whole(path, ids):
    if isinstance(path, str):
        from music21 import corpus

        path = corpus.getWork(f"bach/{path}.mxl")
    music, band = load(path), list(map(get_instrument, ids.split()))
    found = [each.root.find("part") for each in parts(music, players=band, amateur=True).values()]
    counts = measure(music.root, found, [each.amateur_range for each in band])
    assert counts.pop("bass lowest") >= 0.98 * counts.pop("bass places") > 0
    assert set(+counts) == {"notes"}


@pytest.mark.parametrize("suffix", [".musicxml", ".mxl"])
def test_an_arrangement_is_saved_with_one_element_on_each_line(suffix, tmp_path):
    source, _ = arranged(load(CORPUS / "distant-call.musicxml"), players="brass quintet")
    save(source, path := tmp_path / f"band{suffix}")
    root = load(path).root
    assert root.find("part/measure/note").text == "\n" + 8 * " "
    assert not root.xpath("//note[not(text())]")


def test_a_reduction_has_one_syllable_on_a_chord():
    lines = {"Soprano": "G5", "Alto": "E5", "Mezzo-soprano": "C5", "Tenor": "G3", "Bass": "C3"}
    music = score(*(staff(name, f"{pitch}:4") for name, pitch in lines.items()))
    for each, word in zip(music.root.iter("note"), "abcde", strict=True):
        each.append(etree.fromstring(tag("lyric", tag("text", word))))
    assert texts(to_written(music, players="piano"), "//lyric/text") == ["a"]


def test_a_bass_among_instruments_is_not_taken_for_a_singer():
    with pytest.raises(OoloiError, match='"bass voice", "double bass", "bass guitar" or "tuba"'):
        to_written(choir(), players="cornet, guitar, bass")
    for players in ("flute, bass voice", "flute, soprano, bass"):
        assert "voice.bass" in texts(arranged(choir(), players=players)[0], "//instrument-sound")


@pytest.mark.parametrize(("amateur", "has_tenor_clef"), [(False, True), (True, False)])
def test_an_amateur_gets_no_tenor_clef(amateur, has_tenor_clef):
    music = score(staff("Viola", "|".join(["G4 A4 Bb4 A4"] * 8)))
    found = to_written(music, instrument="trombone", octave="fit", amateur=amateur)
    assert ("C" in texts(found, "//clef/sign")) == has_tenor_clef


def test_a_doubling_leaves_its_octave_rather_than_strain():
    """A tuba doubles the bass an octave down. But C1 is a pedal note, and C2 an easy one."""
    keys = [48] * 20 + [36] * 3 + [48] * 20
    notes = [lines.Note(at, at + 0.9, (key,), lines.BREATH) for at, key in enumerate(keys)]
    seat = lines.Seat(lines.Line(notes, side=lines.BASS), get_instrument("tuba"), home=-1)
    lines.fit_octaves([seat], amateur=False, ease=0.4)
    assert seat.octaves[20:23] == [0, 0, 0]
