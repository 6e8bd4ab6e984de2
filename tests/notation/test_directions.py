import pytest

from ooloi_music21.notation.directions import TextKind, text_kind, without_technique

TABLE = {
    TextKind.TEMPO: "Allegro ma non troppo|poco rit.|a tempo|Tempo I|molto rall.|cresc. e accel.|"
    "Più mosso|L'istesso tempo|string.|Erstes Zeitmaß|etwas langsamer|nicht schleppen|Cédez|"
    "au Mouvement|Plus vite|slower|♩ = 80|q = 120|Gai h = 60|Solo, a tempo|Allegro con sord.",
    TextKind.JUMP: "D.C.|D.C. al Fine|D.S. al Coda|Da capo|Menuetto D.C. al Fine|To Coda|Coda|Fine|"
    "G.P.|attacca|𝄋|Go to Coda|Da Coda|À la Coda|Coda II|Fin|al Fine",
    TextKind.HEADING: "Maestoso|Mäßig|Lebhaft|Vif|Medium Swing|Verse 2|Trio|Tranquillo e dolce",
    TextKind.TECHNIQUE: "solo|Soli|pizz.|arco|dolce|a 2|à 2|zu 2|div.|con sord.|espress.|cresc.|"
    "slow vibrato|tremolo presto|G string|open string|muta in Piccolo|To Flute|ad lib.|"
    "dolce e tranquillo|Solo, rubato|mit Dämpfer",
    TextKind.UNKNOWN: "1.|Gai|sans lourdeur|refined|ritmico",
}


@pytest.mark.parametrize(
    ("text", "sense"), [(text, sense) for sense, row in TABLE.items() for text in row.split("|")]
)
def test_the_kind_of_instruction(text, sense):
    assert text_kind(text) is sense


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("a tempo, pizz.", "a tempo"),
        ("rit. (solo)", "rit."),
        ("Tempo I - Tutti", "Tempo I"),
        ("Allegro con sord.", "Allegro"),
        ("Allegro con brio", "Allegro con brio"),
        ("Andante dolce", "Andante dolce"),
    ],
)
def test_a_technique_is_removed_from_a_tempo_mark(text, wanted):
    assert without_technique(text) == wanted


def test_a_page_turn_is_not_a_tempo():
    assert {text_kind(text) for text in ("V.S. presto", "volti subito")} == {TextKind.TECHNIQUE}
