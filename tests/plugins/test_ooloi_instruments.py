from pathlib import Path

import ooloi_instruments
import pytest
from lxml import etree

from ooloi_music21 import get_instrument, make_transposer
from ooloi_music21.pitch.strings import parse
from ooloi_music21.registry.instruments import recognise

TABLE = ooloi_instruments.ooloi_instruments()
PITCHED = [instrument for instrument in TABLE if instrument.drum_key is None]


def test_the_ids_are_unique_and_match_the_saved_list():
    # Ids are public for ever: add new ones to this file, and never remove any.
    pinned = Path(__file__).with_name("instrument_ids.txt").read_text().split()
    assert sorted(instrument.id for instrument in TABLE) == pinned
    assert len(set(pinned)) == len(pinned)
    assert len(PITCHED) >= 320


@pytest.mark.parametrize(
    ("id", "words"),
    [
        ("clarinet-bb", ("interval", "M2+")),
        ("clarinet-a", ("interval", "m3+")),
        ("horn-f", ("up", "perfect", "fifth")),
        ("bass-clarinet-bb", ("up", "major", "ninth")),
        ("trumpet-quarter-tone", ("chromatic", 6, "cents", 50)),
    ],
)
def test_definitions_that_callers_rely_on(id, words):
    assert get_instrument(id).sounding_to_written == words


WRITTEN_C4_SOUNDS = """
piccolo C5, piccolo-db Db5, alto-flute G3, bass-flute C3, english-horn F3, oboe-damore A3,
clarinet-eb Eb4, basset-horn F3, bass-clarinet-a A2, bass-clarinet-bb-bass-clef Bb3,
contra-alto-clarinet-eb Eb2, contrabass-clarinet-bb Bb1, soprano-sax-bb Bb3, baritone-sax-eb Eb2,
contrabassoon C3, horn-c-alto C4, horn-bb-alto Bb3, horn-a A3, horn-ab Ab3, horn-g G3,
horn-f-sharp F#3, horn-e E3, horn-eb Eb3, horn-d D3, horn-db Db3, horn-c-basso C3,
horn-b-natural-basso B2, horn-bb-basso Bb2, horn-a-basso A2, horn-ab-basso Ab2, trumpet-g G4,
trumpet-f F4, trumpet-e E4, trumpet-db Db4, trumpet-b-natural B3, trumpet-a A3, trumpet-ab Ab3,
piccolo-trumpet-a A4, bass-trumpet-eb Eb3, soprano-cornet-eb Eb4, tenor-horn-eb Eb3,
baritone-horn-bb-treble-clef Bb2, trombone-bb-treble-clef Bb2, euphonium-bb-treble-clef Bb2,
bass-eb Eb2, bass-bb Bb1, tuba-f C4, tuba-bb C4, trombone C4, alto-recorder C4, tenor C4,
guitar C4, guitar-plain-clef C3, double-bass C3, double-bass-solo-tuning D3, celesta C5,
xylophone C5, glockenspiel C6, handbells C5, violino-piccolo Eb4
"""


@pytest.mark.parametrize(("id", "sounds"), [r.split() for r in WRITTEN_C4_SOUNDS.split(",")])
def test_what_a_written_middle_c_sounds(id, sounds):
    assert make_transposer(*get_instrument(id).written_to_sounding)("C4") == sounds


@pytest.mark.parametrize(
    ("id", "treble", "bass"),
    [
        ("natural-horn-f", "P5+", "P4-"),
        ("natural-horn-eb", "M6+", "m3-"),
        ("natural-horn-d", "m7+", "M2-"),
        ("natural-horn-c-basso", "P8+", "P1+"),
        ("natural-horn-bb-basso", "M9+", "M2+"),
        ("horn-f", "P5+", "P5+"),
    ],
)
def test_old_horn_notation_is_an_octave_lower_in_the_bass_clef(id, treble, bass):
    assert [get_instrument(id).written_interval(sign).name for sign in "GF"] == [treble, bass]


def test_an_instrument_sounds_the_key_in_its_name():
    # Tubas are named for their lowest open note, and fifes and whistles for six fingers down.
    otherwise = ("tuba-", "fife-", "tin-whistle-", "low-whistle-")
    keyed = [each for each in TABLE if " in " in each.name and not each.id.startswith(otherwise)]
    assert len(keyed) > 100
    for each in keyed:
        key = each.name.split(" in ")[1].split()[0].translate(str.maketrans("♭♯", "b#", "♮"))
        assert make_transposer(*each.written_to_sounding)("C4")[:-1] == key, each.id


def test_every_row_is_complete():
    for each in TABLE:
        assert list(each.names) == ["en", "de", "it", "fr"], each.id
        assert each.program and each.sound and each.abbreviation, each.id
        assert len(each.written_clefs) == len(each.concert_clefs) > 0, each.id
        assert (each.drum_key is not None) == (each.written_clefs == ("percussion",)), each.id
    for each in PITCHED:
        low, high, amateur_low, amateur_high = (
            parse(pitch).key for pitch in (*each.professional_range, *each.amateur_range)
        )
        assert 0 <= low <= amateur_low < amateur_high <= high <= 127, each.id


def test_the_written_range_lies_on_the_written_clef():
    """A wrong octave in a transposition or a range would put the part far off its staff."""
    middle_lines = {"treble": 71, "bass": 50, "alto": 60, "tenor": 57}
    octaves = {"": 0, "8vb": -12, "8va": 12, "15ma": 24}
    for each in PITCHED:
        # Horns go into the bass clef for the lower half of their range.
        if len(each.written_clefs) == 1 and not each.id.startswith("horn-"):
            clef, _, mark = each.written_clefs[0].partition("-")
            middle = sum(parse(pitch).key for pitch in each.amateur_range) / 2
            written = middle + each.written_interval().semitones
            assert abs(written - middle_lines[clef] - octaves[mark]) <= 12, each.id


def test_sound_ids_are_in_the_musicxml_standard(outside):
    parser = etree.XMLParser(resolve_entities=False)
    standard = etree.parse(outside / "schema" / "sounds.xml", parser).xpath("//sound/@id")
    assert {each.sound for each in TABLE} - set(standard) == set()


def test_transpositions_agree_with_music21():
    from music21 import instrument

    # Where we differ, and music21's semitones. docs/instruments.md says why.
    differences = {
        "Banjo": -12,
        **dict.fromkeys(("Contrabassoon", "ElectricBass", "FretlessBass", "AcousticBass"), 0),
        **dict.fromkeys(("Celesta", "Xylophone", "Glockenspiel", "Handbells"), 0),
    }
    compared, differing = set(), {}
    for kind in vars(instrument).values():
        if isinstance(kind, type) and issubclass(kind, instrument.Instrument):
            theirs = kind()
            found = recognise(theirs.instrumentName or "", sound=theirs.instrumentSound)
            if found and found.instrument.drum_key is None and kind is not instrument.Saxophone:
                compared.add(found.instrument.id)
                semitones = theirs.transposition.semitones if theirs.transposition else 0
                if semitones != -found.instrument.written_interval().semitones:
                    differing[kind.__name__] = semitones
    assert len(compared) >= 60
    assert differing == differences


# MuseScore's ids whose name alone does not say which of ours is meant.
MUSESCORE_MEANS = {
    "piccolo-clarinet": "clarinet-ab",
    "sarrusophone": "soprano-sarrusophone-bb",
    "contrabass-sarrusophone": "contrabass-sarrusophone-eb",
    "saxophone": "tenor-sax-bb",
    "high-bb-horn": "horn-bb-alto",
    "baroque-trumpet": "natural-trumpet-bb",
    "wagner-tuba": "wagner-tuba-f",
    "guitar-nylon-treble-clef": "guitar-plain-clef",
    "guitar-steel-treble-clef": "guitar-plain-clef",
    "electric-guitar-treble-clef": "guitar-plain-clef",
    "soprano-clarinet": None,  # a high clarinet in G, which we lack
    "bells": None,  # unpitched
}
# Where we differ, and MuseScore's steps and semitones. docs/instruments.md says why.
MUSESCORE_DIFFERS = {
    **dict.fromkeys(("baritone-oboe", "violone", "low-c-horn", "hand-bells"), (0, 0)),
    **dict.fromkeys(("tarogato", "posthorn", "alphorn", "bugle"), (0, 0)),
    "oud": (7, 12),
    "low-bb-horn": (1, 2),
    "bb-sousaphone": (8, 14),
    "bagpipe": (1, 2),
    "g-clarinet": (2, 5),
}


def test_transpositions_agree_with_musescore():
    tables = sorted(Path("/usr/share").glob("mscore3-*/instruments/instruments.xml"))
    if not tables:
        pytest.skip("install Debian's musescore3 to compare with its instruments")
    compared, differing = set(), {}
    for entry in etree.parse(tables[0]).iter("Instrument"):
        id = entry.get("id")
        found = recognise(entry.findtext("trackName") or entry.findtext("longName") or "")
        ours = MUSESCORE_MEANS.get(id, found and found.instrument.id)
        if ours and entry.find("init") is None:  # an entry with <init> inherits its interval
            compared.add(ours)
            theirs = tuple(
                -int(entry.findtext(f"transpose{tag}", "0")) for tag in ("Diatonic", "Chromatic")
            )
            if theirs != get_instrument(ours).written_interval()[:2]:
                differing[id] = theirs
    assert len(compared) >= 280
    assert differing == MUSESCORE_DIFFERS
