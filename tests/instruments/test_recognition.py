import random
import zipfile

import pytest
from lxml import etree

from ooloi_music21 import list_instruments
from ooloi_music21.pitch.intervals import Interval, parse_interval
from ooloi_music21.registry.instruments import recognise
from tests.support import outside_scores

# An id, then names for it as notation programs and publishers write them. "?" marks the names that
# allow other instruments too, so that the result must say it was assumed.
NAMES = """
flute: Flute | Flutes 1, 2 | Fl. 1 | Fl 2 | Flöte II | 2 Flöten | Floete | Querflöte | Flauti
flute: Flauto I e II | Grandes Flûtes | 1re Flûte | Gr. Fl. | C Flute | Flute in C | Fl. a 2
flute: Flauti a2 | 2 Flûtes à 2 | FLUTE #1 | Flute (solo) | Große Flöte 1.2. | Soloflöte | Flt.
flute: ?Flute/Piccolo | ?Flute 2 (doubling Piccolo) | ?Flute 3 (Picc.) | ?Flute (Anna)
piccolo: Piccolo | Picc. | Ottavino | Flauto piccolo | Kleine Flöte | Petite Flûte | Kl. Fl.
piccolo: Pte Fl. | Piccoloflöte | ?Piccolo\\nFlute | Piccolo in C
piccolo-db: Piccolo in Db | D♭ Piccolo | Db Piccolo | Piccolo in Des
alto-flute: Alto Flute | A. Fl. | Altflöte in G | Flûte en sol | Flauto in Sol | Flute in G
bass-flute: Bass Flute | B. Fl. | Bassflöte | Flauto basso
soprano-recorder: Soprano Recorder | Descant Recorder | S. Rec. | Sopranblockflöte | ?Recorder
alto-recorder: Treble Recorder | Alto Recorder in F | Flûte à bec alto | Alt-Blockflöte | A. Rec.
alto-recorder: FLUTE A BEC ALTO | Flauti dolci contralti
oboe: Oboe | Oboes | Oboi | Oboen | Hautbois | Ob. 1 | Htb. | Hoboe | ?Oboe 2 / Cor Anglais
english-horn: English Horn | Cor Anglais | Corno inglese | Corni inglesi | Englischhorn | E. Hn.
english-horn: Eng. Hn. | C. A. | C.A. | Cor ingl. | Engl. Horn | Englisch Horn | ?E Hn
english-horn: English Horn in F | C. i. | C. ingl. | C. Ing. | C. angl.
oboe-damore: Oboe d'amore | Oboe d’Amore 1 | Hautbois d'amour | Oboi d'amore | Ob. d'am.
clarinet-bb: Clarinet in Bb | Clarinet in B♭ 1 | B♭ Clarinet | Bb Cl. 1 | Clarinet (B Flat) 1
clarinet-bb: Clarinet in B-flat | B-flat Clarinet | Klarinette in B 1 | B-Klarinette | Klar. in B
clarinet-bb: Clarinetto in Si♭ | Clarinetti in Sib | Clarinette en si bémol | Clarinette Sib
clarinet-bb: Clarinetti in B | Clarinet 1 in Bb | Clarinet in B¨ | Clarinet in B[flat] | Cl. (Bb)
clarinet-bb: 1st B♭ Clarinet | Clarinet in B b | Clarinetto in Si bemolle | CLARINET IN BB
clarinet-bb: Clarinets 1 & 2 in B♭ | 2 Klarinetten (B) | Clarinet, Bb | Clarinet - Bb
clarinet-bb: Clarinet in B^flat() | Clarinete en Si♭ | Bb Clarinet 2a | Clarinet\\nin Bb
clarinet-bb: ?Clarinet | ?Clarinets | ?Cl. 2 | ?Klarinette | ?Clarinet in Bb/A | ?Clarinet in B
clarinet-bb: ?Clarinetti a 2 | ?Cl. a 2
clarinet-bb: Clarinetto I in Si♭/B | Cl. Sib/B
clarinet-a: Clarinetto in La/A
clarinet-a: Clarinet in A | A Clarinet 1 | Cl. 2 in A | A Cl. | Clarinette en La | A-Klarinette
clarinet-a: Clarinet in A 2 | Clarinetti in La a 2 | Clarinet (A) | ?Clarinet A | clarinet in a
clarinet-a: ?Clarinet (Anna) in A | ?Clarinet (cued in A) | ?Clarinet (or Viola) in A
clarinet-eb: Clarinet in Eb | E♭ Clarinet | Es-Klarinette | Petite clarinette en mi♭ | Eb Cl.
clarinet-eb: Clarinetto piccolo in Mi♭ | ?Piccolo Clarinet
clarinet-c: Clarinet in C | Clarinetto in Do | Clarinette en Ut | C Cl.
clarinet-b-natural: Klarinette in H | Clarinetto in Si | Clarinet in B♮ | Clarinet in B natural
alto-clarinet-eb: Alto Clarinet | Eb Alto Clarinet | A. Cl. | Altklarinette in Es
alto-clarinet-eb: Clarinetto contralto
basset-horn: Basset Horn | Corno di bassetto | Bassetthörner | Cor de basset en fa
bass-clarinet-bb: Bass Clarinet in Bb | B♭ Bass Clarinet | Bassklarinette in B | ?Bass Clarinet
bass-clarinet-bb: ?B. Cl. | ?B Cl | ?Bs. Cl. | ?Bassklar. | ?Bass-Klarinette | ?Baßklarinette
bass-clarinet-bb: Clarinetto basso in Si♭ | ?Clarinette basse | ?Cl. b. | Bb B. Cl. | ?Clarone
bass-clarinet-a: A Bass Clarinet | Bassklarinette in A | A B. Cl. | B. Cl. in A
contra-alto-clarinet-eb: Contra Alto Clarinet | E♭ Contra-alto Clarinet | Contralto Clarinet
contra-alto-clarinet-eb: Eb Contrabass Clarinet | Contra-Alto Clarinet in E♭
contrabass-clarinet-bb: Contrabass Clarinet | Cb. Cl. | BBb Contra Bass Clarinet
soprano-sax-bb: Soprano Saxophone | Sop. Sax. | S. Sax. | Sopransaxophon in B
alto-sax-eb: Alto Saxophone | Alto Sax. 1 | A. Sax. | E♭ Alto Saxophone 2 | Altsax | Alt-Saxophon
alto-sax-eb: Sax contralto | Saxophone (Alto) | Saxo alto | Alto Saxes | Eb Alto Sax | ?Sax
alto-sax-eb: ?Saxophone in Eb | ?Alto/Tenor Sax | ?Alto Sax / Flute | ?Eb Alto
tenor-sax-bb: Sax ténor | Tenor Sax 2 | T. Sax. | Ten. Sax. | Tenorsaxofon | Bb Tenor Saxophone
baritone-sax-eb: Baritone Saxophone | Bari. Sax. | Bar. Sax. | Sax baryton | Eb Bari Sax
baritone-sax-eb: ?B. Sax.
bassoon: Bassoon | Bassoons 1-2 | Bsn. 1 | Fagott | Fagotte | Fagotti | Bassons | Fg. | Fag. II
contrabassoon: Contrabassoon | Double Bassoon | Kontrafagott | Controfagotto | C Bsn | C. Bn.
contrabassoon: Cbsn. | Contrebasson | Contra-Bassoon | Kfg.
horn-f: Horn in F | F Horn 1 | Horns in F 1, 2 | Horn 1 & 2 in F | French Horn in F | F Hn 1
horn-f: Corni in Fa | Cors en Fa | 4 Hörner in F | Horn (F) 1 | Hn. in F 3/4 | Ventilhorn in F
horn-f: Corno I. II. in F. | Waldhorn in F | Horn in F (a 2) | Horn in F #2 | F-Horn
horn-f: ?Horn | ?French Horn | ?Hn. 1 | ?Corni | ?Cor | ?Horn in F & Eb | ?Solo Horn
horn-eb: Corno in Mi♭ | Eb Horn 2 | Horn in Es | Corni in Mi b | Cor en mi bémol | Es-Horn
horn-eb: Corno I, II in Mi♭/Es
horn-e: E Horn 1 | Horn in E | Corni in Mi | Hn. in E
horn-d: D Horn 1 | Corno in Re | Cors en Ré | Hörner in D
horn-f-sharp: Horn in Fis | Horn in F♯ | Horn in F# | Horn in F#1 | Horn in Gb | Cor en fa dièse
horn-ab: Horn in As | Corno in La♭
horn-a: Horn in A | Horn in A alto
horn-bb-basso: Bb (basso) Horn 3 | Horn in B♭ basso | Horn in B tief | Cor en si♭ grave
horn-bb-basso: Corni in B basso | Low Bb Horn | Horn in tiefem B | ?Horn in Bb | ?Corni in B
horn-bb-alto: Horn in Bb alto | Horn in B hoch | Cor en si bémol aigu | Corno in Si♭ (alto)
horn-c-basso: Horn in C basso | ?Horn in C | ?Corni in Do
horn-b-natural-basso: Horn in H | Hörner in H basso
horn-eb-alto: Horn in Eb alto
natural-horn-d: Natural Horn in D | D Natural Horn | Corno da caccia in Re | Naturhorn in D
wagner-tuba-f: Wagner Tuba in F | Wagnertuben in F
trumpet-bb: Trumpet in Bb | B♭ Trumpet 1 | Trompete in B♭ | Trompeten in B | Tromba in Si♭
trumpet-bb: Bb Tpt. | Trumpet (B Flat) 1 | Trompette Sib | Trumpet 1 in B♭ (lead) | B-Trompete
trumpet-bb: ?Trumpet | ?Tpt. 2 | ?Trombe | ?Trp. | ?Tr. 1 | ?Trumpet/Flugelhorn
trumpet-c: C Trumpet 1 | Trompettes en Ut | Trombe in Do | C Tpt 1 | Trumpet in C #1
trumpet-d: D Trumpet 1 | Trombe in Re | D Tpt.
trumpet-e: E Trumpet 2 | Trompete in E
trumpet-f: Trumpet in F | Trompettes en Fa
piccolo-trumpet-a: Piccolo Trumpet in A | Picc. Tpt. in A
piccolo-trumpet-bb: ?Picc.Tpt. | ?Piccolo Trumpet
bass-trumpet-eb: Basstrompete in Es | Tromba bassa in Mi♭
cornet-bb: Bb Cornet | Solo Cornet in B♭ | Cornets à pistons en Si♭ | Kornett in B
cornet-bb: ?Solo Cornet | ?Repiano Cornet | ?2nd Cornet | ?Cnt.
cornet-a: Cornet in A | Pistons en La | Cornet a pistons in A
soprano-cornet-eb: Soprano Cornet | Eb Cornet | Soprano Cornet in E♭ | Eb Soprano Cornet
flugelhorn-bb: Flugelhorn | Flügelhorn in B | ?Flugel | Fluegelhorn | Flugel Horn | Flghn.
tenor-horn-eb: Tenor Horn | Eb Alto Horn | Solo Tenor Horn in E♭ | Althorn in Es
tenorhorn-bb: Tenorhorn | Tenorhorn in B 1 | Tenor Horn in Bb
trombone: Trombone | Trombones 1 & 2 | Posaune | 3 Posaunen | Tromboni | Tbn. 1 | Trb. | Pos.
trombone: Trombone in C | Trombone (B.C.)
trombone-bb-treble-clef: Trombone (Treble Clef) | Trombone T.C. | Bb Trombone TC | ?Trombone in Bb
trombone-bb-treble-clef: Posaune in B (Violinschlüssel) | Trombone Sib clé de sol | Trombone 𝄞
alto-trombone: Alto Trombone | A Trb | Altposaune | A. Tbn.
tenor-trombone: Tenor Trombone | T Trb | Trombone tenore
bass-trombone: Bass Trombone | B Trb | B. Tbn. | Bassposaune | Trombone basso | Bs. Tbn.
euphonium: Euphonium | Euph. | Euphonium B.C. | Tenor Tuba | Euphonium in C
euphonium-bb-treble-clef: Euphonium (T.C.) | Euphonium (Treble Clef) | ?Euphonium in Bb
euphonium-bb-bass-clef: ?Bb Euphonium B.C.
baritone-horn: Baritone Horn | Baritone Horn (B.C.)
baritone-horn-bb-treble-clef: Baritone (T.C.) | Baritone T.C. | Baritone Horn (Treble Clef)
baritone-horn-bb-treble-clef: ?Bb Baritone
tuba: Tuba | Tba. | Basstuba | Bass Tuba | Tubas
tuba-f: Tuba in F | F Tuba
tuba-bb: ?BBb Tuba | ?Tuba in B
bass-eb: Eb Bass | Bass in E♭ | EEb Bass | Tuba in Eb (Treble Clef) | E♭ Basses
bass-bb: B♭ Bass | BBb Bass | Bb Bass (T.C.) | BB♭ Bass
timpani: Timpani | D, A Timpani | C, G Timpani | Pauken in C.G. | Timpani in Re-La | Timp.
timpani: Pauken in Es, B | Pk. | Timbales en Ré, La | Kettledrums | Timpani (F, C)
glockenspiel: Glockenspiel | Glock. | Campanelli | Orchestra Bells | ?Bells
xylophone: Xylophone | Xyl. | Xilofono
tubular-bells: Tubular Bells | Chimes | Röhrenglocken | Campane
bass-drum: Bass Drum | B Dr | B. D. | Gran Cassa | Grosse Caisse | Gr. Trommel | Große Trommel
snare-drum: Snare Drum | S. Dr. | Side Drum | Kleine Trommel | Kl. Tr. | Caisse claire | S.D.
cymbals: Cymbals | Cymbal | Piatti | Becken | Cym.
drum-set: Drum Set | Drumset | Drums | Drum Kit | Batterie | D. S.
ride-cymbal: Ride-Becken
natural-trumpet-d: Barocktrompete in D | Clarino in D
percussion: Percussion 1 | Perc.
harp: Harp | Harfe | Arpa | Harpes | Hp. | Hrp
piano: Piano | Pianoforte | Klavier | Pno. | Grand Piano | Piano (R.H.) | Keyboard 2 | Piano Primo
harpsichord: Harpsichord | Cembalo | Clavecin
celesta: Celesta | Cel. | Céleste
organ: Organ | Orgel | Orgue | Organo
guitar: Guitar | Gtr. | Gitarre | Classical Guitar | Chitarra | Rhythm Guitar | Guitar [Tab]
electric-guitar: Electric Guitar | E. Gtr. | E-Gitarre | El. Guit. | Jazz Guitar
acoustic-guitar: Acoustic Guitar | A. Gtr. | Ac. Gtr.
twelve-string-guitar: 12-string Guitar | 12 String Guitar | 12-str. Gtr. | 12-saitige Gitarre
twelve-string-guitar: Guitare à 12 cordes | Chitarra 12-corde
bass-guitar: Bass Guitar | Electric Bass | E-Bass | 4-string Bass Guitar | El. B. | E. Bass
voice: Voice | Singstimme | Chant\\nVoice | Vocals | Canto | Lead Vocal | Voix
soprano: Soprano | Soprano solo | Sopran I | Soprani | S. | S solo | ?Soprano (Susanna)
mezzo-soprano: Mezzo-soprano | Mezzosopran | Mezzo
alto: ?Alto | ?Alto solo | ?A | Alto Voice | ?Contralto | ?Alt
tenor: Tenor | Tenore | Ténors | T | Tenor 2 | ?Tenor/Bass | ?Tenor B | ?T/B
bass: ?Bass | ?Basso | ?B | ?Bass solo | ?Bass C
baritone: ?Baritone | ?Bariton
violin: Violin | Violin I | Violins | 1st Violins | Violino II | Violini | Violinen | 1ers Violons
violin: Vln. 2 Solo | Violin 1 div(2) | Violin 1 tutti | Vl. I | Vn. | Violino principale
violin: Violin 1a | Solovioline | Vln 2 div. | 2. Geige | Violin I (div. a 2) | Viol. I | ?Violin B
viola: Viola | Violas | Viole | Bratschen | Vla. | Va. | Violen
cello: Violoncello | Cello | Celli | Violoncelles | Vc. | Vlc. | Vcs div 2. | Violoncelli
cello: ?Violoncello e Basso | ?Violoncello & Contrabass
double-bass: Double Bass | Contrabass | Kontrabass | Kontrabässe | Contrabbassi | Contrebasses
double-bass: Cb. | Db. | D.B. | Kb. | String Bass | Double Basses | Upright Bass | Cb | C. B.
double-bass: ?Bassi
bass-viol: Viola da gamba | Bass Viol | Gambe
"""


def rows():
    for line in NAMES.strip().splitlines():
        wanted, _, names = line.partition(": ")
        for name in names.split(" | "):
            yield name.lstrip("?").replace("\\n", "\n"), wanted, name.startswith("?")


def found(name, **evidence):
    result = recognise(name, **evidence)
    return result and (result.instrument.id, result.assumed)


@pytest.mark.parametrize(("name", "wanted", "assumed"), list(rows()))
def test_a_name_alone(name, wanted, assumed):
    assert found(name) == (wanted, assumed)


@pytest.mark.parametrize(
    "name",
    ["", " ", "P1", "Part 2", "Staff", "Solo", "Melody in Bb", "Space Horn", "1", "in F", "B.C."],
)
def test_an_unknown_name_is_not_guessed(name):
    assert recognise(name) is None


@pytest.mark.parametrize(
    "name",
    [
        "Clarinet in F#",
        "Clarinet in E",
        "E Clarinet",
        "Alto Sax in Bb",
        "Bass Clarinet in C",
        "Horn in F basso",
        "Horn in D alto",
        "Flute in F",
        "Oboe in Bb",
        "Violin in Eb",
        "Piano (Bb)",
        "Cornet in D",
        "Trombone in Eb",
        "Tuba in D",
        "Clarinet in F# / Flute",
    ],
)
def test_an_unknown_key_is_not_replaced_by_a_known_one(name):
    assert recognise(name) is None
    assert recognise(name, sound="wind.reed.clarinet") is None


@pytest.mark.parametrize(
    ("name", "recorded", "wanted"),
    [
        ("Horn", "m7+", "horn-d"),
        ("Horn in F", "M6+", "horn-eb"),
        ("Horn in Bb", "M2+", "horn-bb-alto"),
        ("Horn in Bb basso", "M2+", "horn-bb-alto"),
        ("Horn in C", "P8+", "horn-c-basso"),
        ("Horn", "d6+", "horn-f"),  # an enharmonic record, as after respelling a key
        ("Clarinet in Bb", "m3+", "clarinet-a"),
        ("Clarinet in A", "A2+", "clarinet-a"),
        ("Clarinet in F#", "M2+", "clarinet-bb"),
        ("Clarinet", "M9+", "bass-clarinet-bb"),
        ("Bass Clarinet", "M2+", "bass-clarinet-bb-bass-clef"),
        ("Trumpet", "m7-", "piccolo-trumpet-bb"),
        ("Flute", "P8-", "piccolo"),
        ("Flute", "P4+", "alto-flute"),
        ("Sax", "M13+", "baritone-sax-eb"),
        ("Trombone", "M9+", "trombone-bb-treble-clef"),
        ("Baritone", "M9+", "baritone-horn-bb-treble-clef"),
        ("Tuba", "M16+", "bass-bb"),
        ("Alto 1", "M6+", "alto-sax-eb"),
        ("Tenor", "P8+", "tenor-plain-clef"),
        ("Guitar", "P8+", "guitar-plain-clef"),
        ("E Hn", "m6+", "horn-e"),
        ("E Hn", "P5+", "english-horn"),
        ("B Cl", "M2+", "clarinet-bb"),
        ("Oboe", "m3+", "oboe-damore"),
        # No variant has this transposition, so the name decides.
        ("Violin", "M2+", "violin"),
        ("Violin", "P8+", "violin"),
        ("Clarinet in A", "A4+", "clarinet-a"),
        ("Soprano", "P8+", "soprano"),
        ("Xylophone", "P1", "xylophone"),
        ("Mandolin", "P8+", "mandolin"),
    ],
)
def test_the_files_transposition_overrides_the_name(name, recorded, wanted):
    assert found(name, recorded=parse_interval(recorded))[0] == wanted


@pytest.mark.parametrize("name", ["T. B.", "T B", "T/B", "S/A", "Tenor B", "Bass C", "B. S."])
def test_choir_section_letters_are_not_keys(name):
    result = recognise(name)
    assert result is None or result.instrument.family == "voice"


def test_nothing_is_assumed_when_the_file_has_a_transposition():
    assert found("Horn", recorded=Interval(6, 10)) == ("horn-d", False)
    assert found("Clarinet", recorded=Interval(1, 2)) == ("clarinet-bb", False)
    assert found("Clarinet in Bb/A", recorded=Interval(2, 3)) == ("clarinet-a", False)


def test_old_bass_clef_notation_is_a_natural_horn():
    assert found("Horn", recorded=parse_interval("P4-"), clef_sign="F")[0] == "natural-horn-f"


@pytest.mark.parametrize(
    ("name", "sound", "clef", "wanted", "assumed"),
    [
        ("Bass", "voice.bass", "F", "bass", False),
        ("Bass", "voice.vocals", "F", "bass", False),
        ("Bass", "strings.contrabass", "F", "double-bass", False),
        ("Bass", "pluck.bass.electric", "F", "bass-guitar", False),
        ("Bass", "pluck.bass.acoustic", "F", "acoustic-bass-guitar", False),
        ("Bass", "keyboard.piano", "F", "bass", True),
        ("Bass", None, "TAB", "bass-guitar", False),
        ("Alto", "strings.viola", "C", "viola", False),
        ("Altos", None, "C", "viola", True),
        ("Alto", "voice.alto", "C", "alto", False),
        ("Alto", None, "G", "alto", False),
        ("Alto 1", "wind.reed.saxophone.alto", "G", "alto-sax-eb", False),
        ("Tenor 2", "wind.reed.saxophone.tenor", "G", "tenor-sax-bb", False),
        ("Tenor", None, "G", "tenor", False),
        ("Baritone", "voice.baritone", "G", "baritone", False),
        ("Baritone", None, "G", "baritone", True),
        ("Baritone", "brass.baritone-horn", "G", "baritone-horn-bb-treble-clef", False),
        ("Baritone", "brass.euphonium", "F", "baritone-horn", False),
        ("Euphonium", None, "G", "euphonium-bb-treble-clef", False),
        ("Euphonium", None, "F", "euphonium", False),
        ("Euphonium in Bb", None, "F", "euphonium", False),
        ("Trombone", None, "F", "trombone", False),
        ("Trombone", None, "C", "trombone", False),
        ("Trombone in Bb", None, "F", "trombone", False),
        ("Trombone in Bb", None, "G", "trombone-bb-treble-clef", False),
        ("Bass Trombone", None, "G", "bass-trombone", False),
        ("Tuba in F", None, "F", "tuba-f", False),
        ("Tuba in Eb", None, "G", "bass-eb", False),
        ("Eb Bass", None, "F", "tuba-eb", False),
        ("Bass Clarinet in Bb", None, "F", "bass-clarinet-bb", False),  # a concert score
        ("Horn in F", "brass.french-horn", "F", "horn-f", False),
        ("Horn", "brass.natural-horn", "G", "horn-f", True),
        ("Solo Horn", "brass.alto-horn", "G", "tenor-horn-eb", False),
        ("Clarinet", "wind.reed.clarinet.a", "G", "clarinet-a", False),
        ("Clarinet", "wind.reed.clarinet", "G", "clarinet-bb", True),
        ("Clarinet in A", "wind.reed.clarinet.bflat", "G", "clarinet-a", False),
        ("Trumpet", "brass.trumpet", "G", "trumpet-bb", True),
        ("Saxophone", "wind.reed.saxophone.tenor", "G", "tenor-sax-bb", False),
        ("Timbales", None, "F", "timpani", False),
        ("Timbales", None, "percussion", "timbales", False),
        ("Flute", "keyboard.piano", "G", "flute", False),
        ("Кларнет", "wind.reed.clarinet.a", "G", "clarinet-a", True),
        ("Кларнет in Es", "wind.reed.clarinet", "G", "clarinet-eb", True),
        ("", "strings.viola", "C", "viola", True),
    ],
)
def test_sound_and_clef_settle_what_the_name_cannot(name, sound, clef, wanted, assumed):
    assert found(name, sound=sound, clef_sign=clef) == (wanted, assumed)


@pytest.mark.parametrize("language", ["en", "de", "it", "fr"])
def test_every_instrument_is_known_by_its_own_name(language):
    for instrument in list_instruments():
        result = recognise(
            instrument.names[language],
            sound=instrument.sound,
            recorded=instrument.written_interval(),
        )
        assert result and result.instrument.id == instrument.id


def test_no_library_name_silently_gives_the_wrong_transposition():
    for instrument in list_instruments():
        if instrument.id.endswith("-clef"):  # which only a record tells from its namesake
            continue
        for name in (*instrument.names.values(), instrument.abbreviation):
            result = recognise(name)
            assert result, name
            same = result.instrument.written_interval() == instrument.written_interval()
            assert same or result.assumed, name


@pytest.mark.parametrize("seed", range(10))
def test_any_text_gives_a_result_or_none(seed):
    pick = random.Random(seed)
    pieces = [*" ".join(name for name, _, _ in rows()).split(), *"\n\0#♭.'()/ß²١\ud800İ<>", " "]
    for _ in range(200):
        name = pick.choice(["", " "]).join(pick.choices(pieces, k=pick.choice([1, 2, 3, 5, 90])))
        result = recognise(
            name,
            sound=pick.choice([None, "", ".", "brass.tuba", "voice.bass"]),
            recorded=pick.choice([None, Interval(1, 2), Interval(7, 12)]),
            clef_sign=pick.choice([None, "G", "F", "TAB", "none", "jianpu"]),
        )
        assert result is None or result.instrument in list_instruments(result.instrument.id)


def parts_of(path):
    with zipfile.ZipFile(path) as archive:
        member = etree.fromstring(archive.read("META-INF/container.xml")).find(".//rootfile")
        score = etree.fromstring(archive.read(member.get("full-path")))
    for entry, part in zip(score.iter("score-part"), score.iter("part"), strict=True):
        record = part.find(".//transpose")
        steps, semitones, octaves = (
            0 if record is None else int(record.findtext(tag, "0"))
            for tag in ("diatonic", "chromatic", "octave-change")
        )
        yield (
            entry.findtext("part-name"),
            entry.findtext(".//instrument-sound"),
            part.findtext(".//clef/sign"),
            Interval(-steps - 7 * octaves, -semitones - 12 * octaves),
        )


@pytest.mark.parametrize("path", outside_scores("orchestra", "songs"))
def test_every_name_in_real_scores_gives_the_instrument_that_the_file_records(path):
    for name, sound, clef, recorded in parts_of(path):
        alone = recognise(name)
        told = recognise(name, sound=sound, clef_sign=clef, recorded=recorded)
        assert alone and told, name
        assert alone.instrument.written_interval() == recorded, name
        assert (told.instrument, told.assumed) == (alone.instrument, False), name
        if sound not in (None, "strings.group", "brass.natural-horn"):
            assert alone.instrument.sound.split(".")[:2] == sound.split(".")[:2], name
