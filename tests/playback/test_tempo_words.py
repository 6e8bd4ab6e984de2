from fractions import Fraction
from itertools import pairwise

import pytest

from ooloi_music21.playback.tempo_words import swing_in, tempo_words


@pytest.mark.parametrize(
    ("texts", "low", "high"),
    [
        ("Grave", 25, 45),
        ("Largo|Lento|Lent", 40, 60),
        ("Adagio|Langsam|Slowly|ADAGIO.|Adagio cantabile", 55, 76),
        ("Andante|Gehend|Andante con moto", 76, 108),
        ("Moderato|Mäßig|Modéré|Moderately", 86, 120),
        ("Allegretto|Allegro moderato|Allegro ma non troppo", 108, 120),
        ("Allegro|Allegro con brio|Schnell|Lebhaft|Vite|Fast|Lively", 120, 156),
        ("Vivace|Vif", 156, 176),
        ("Presto", 168, 200),
        ("Prestissimo", 200, 240),
    ],
)
def test_a_word_is_in_its_range_on_the_metronome(texts, low, high):
    assert all(low <= tempo_words(text).speed <= high for text in texts.split("|"))


@pytest.mark.parametrize(
    "slow_to_fast",
    [
        "Adagio molto|Adagio|Poco adagio|Andante sostenuto|Andante|Andante con moto|Moderato",
        "Allegro non troppo|Allegro|Allegro con brio|Allegro assai|Vivace|Presto",
        "Sehr langsam|Langsam|Etwas langsam|Nicht schnell|Nicht zu schnell|Schnell|Sehr schnell",
        "Très lent|Lent|Assez lent|Modéré|Pas trop vite|Vite|Très vite",
        "Very slow|Slow|Rather slow|Moderately|Moderately fast|Fast|Very fast",
    ],
)
def test_modifiers_keep_their_order(slow_to_fast):
    speeds = [tempo_words(text).speed for text in slow_to_fast.split("|")]
    assert all(slower < faster for slower, faster in pairwise(speeds))


@pytest.mark.parametrize(
    ("field", "way", "texts"),
    [
        ("ramp", -1, "rit.|Ritardando|rall.|allarg.|dim. e rit.|zurückhaltend|Cédez|slow down"),
        ("ramp", -1, "immer langsamer|en ralentissant|poco a poco meno mosso|gradually slower"),
        ("ramp", 1, "accel.|stringendo|poco string.|beschleunigend|Pressez|sempre più allegro"),
        ("step", -1, "Meno mosso|più lento|Langsamer|Un peu plus lent|moins vite|Slower"),
        ("step", 1, "Più mosso|più allegro|meno lento|Etwas schneller|Plus vite|Faster"),
    ],
)
def test_changes_of_speed(field, way, texts):
    for text in texts.split("|"):
        found = tempo_words(text)
        assert (getattr(found, field) - 1) * way > 0 and not found.speed, text


def test_poco_is_less_and_molto_more_but_poco_a_poco_is_neither():
    molto, plain, poco = (tempo_words(f"{size} rit.").ramp for size in ("molto", "", "poco"))
    assert molto < plain == tempo_words("rit. poco a poco").ramp < poco < 1


@pytest.mark.parametrize(
    ("returns", "texts"),
    [
        ("a tempo", "a tempo|A Tempo|in tempo|im Zeitmaß|au Mouvement|au Mouvt|in time|Tempo"),
        ("tempo primo", "Tempo I|Tempo Iº|Tempo primo|Erstes Zeitmaß|1er Mouvement|come prima"),
    ],
)
def test_returns(returns, texts):
    assert {tempo_words(text).returns for text in texts.split("|")} == {returns}


@pytest.mark.parametrize(
    "text",
    ["dolce", "senza rit.", "non rall.", "sans ralentir", "G string", "più f", "L'istesso tempo"],
)
def test_words_that_change_no_tempo(text):
    assert tempo_words(text) is None


@pytest.mark.parametrize(
    ("texts", "share"),
    [
        ("Swing|Medium swing|Shuffle|Swing feel|Swung 8ths|Swing ♩ = 120", Fraction(2, 3)),
        ("Straight|Straight 8ths|Even eighths|no swing", Fraction(1, 2)),
        ("Swing Low, Sweet Chariot|straight mute|Allegro", None),
    ],
)
def test_swing_words(texts, share):
    assert {(found := swing_in(text)) and found.share for text in texts.split("|")} == {share}
