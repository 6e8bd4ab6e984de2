import pytest

from ooloi_music21.extraction.players.names import listed_players


@pytest.mark.parametrize(
    ("name", "wanted"),
    [
        ("Flutes 1, 2", "Flute 1|Flute 2"),
        ("Oboe 1/2", "Oboe 1|Oboe 2"),
        ("Clarinets 1 & 2 in B♭", "Clarinet 1 in B♭|Clarinet 2 in B♭"),
        ("Horns in F 3 4", "Horn in F 3|Horn in F 4"),
        ("Corni I. II. in Es", "Corno I in Es|Corno II in Es"),
        ("Fagotti I e II", "Fagotto I|Fagotto II"),
        ("1. und 2. Flöte", "1. Flöte|2. Flöte"),
        ("1st & 2nd Trumpets", "1st Trumpet|2nd Trumpet"),
        ("Trombones 1-3", "Trombone 1|Trombone 2|Trombone 3"),
        ("Hörner 1.3", "Horn 1|Horn 3"),
        ("2 Grandes Flûtes", "Grande Flûte 1|Grande Flûte 2"),
        ("2 Hautbois", "Hautbois 1|Hautbois 2"),
        ("Zwei Waldhörner in Des", "Waldhorn in Des 1|Waldhorn in Des 2"),
        ("2 Bass Clarinets", "Bass Clarinet 1|Bass Clarinet 2"),
        ("Flauti a 2", "Flauto 1|Flauto 2"),
        ("Flute 2", ""),
        ("2 Flute", ""),
        ("2. Flöte", ""),
        ("Trumpet 12", ""),
        ("Corno II in D", ""),
    ],
)
def test_the_players_in_a_name(name, wanted):
    assert "|".join(player.name for player in listed_players(name)) == wanted
