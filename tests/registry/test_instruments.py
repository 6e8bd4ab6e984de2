import pytest

from ooloi_music21 import OoloiError, get_instrument, list_instruments


@pytest.mark.parametrize(
    ("given", "wanted"),
    [
        ("clarinet-bb", "clarinet-bb"),
        ("Clarinet-B♭", "clarinet-bb"),
        (" CLARINET_BB ", "clarinet-bb"),
        ("bb-clarinet", "clarinet-bb"),
        ("clarinet-b-flat", "clarinet-bb"),
        ("clarinet in A", "clarinet-a"),
        ("horn-f♯", "horn-f-sharp"),
        ("horn-f#", "horn-f-sharp"),
        ("french-horn-f", "horn-f"),
        ("alto-sax", "alto-sax-eb"),
        ("alto-saxophone", "alto-sax-eb"),
        ("alto-saxophone-eb", "alto-sax-eb"),
        ("saxophone-tenor", "tenor-sax-bb"),
        ("cor-anglais", "english-horn"),
        ("english-horn-f", "english-horn"),
        ("oboe-d'amore", "oboe-damore"),
        ("alto-flute-g", "alto-flute"),
        ("flute-c", "flute"),
        ("violoncello", "cello"),
        ("contrabass", "double-bass"),
        ("flugelhorn", "flugelhorn-bb"),
        ("alto-horn-eb", "tenor-horn-eb"),
        ("eb-bass", "bass-eb"),
        ("12-string-guitar", "twelve-string-guitar"),
        ("Bratsche", "viola"),
    ],
)
def test_an_id_in_any_obvious_form(given, wanted):
    assert get_instrument(given).id == wanted


@pytest.mark.parametrize(
    ("given", "suggested"),
    [
        ("clarnet-bb", "clarinet-bb"),
        ("horn-ff", "horn-f"),
        ("horn-f1", "horn-f"),
        ("vioal", "viola"),
        ("alto-sax-bb", "alto-sax-eb"),
        ("oboe-d", "oboe"),
        ("clarinet", "clarinet-bb, clarinet-a"),
        ("clarinet-b", "clarinet-bb, clarinet-b-natural"),
        ("horn", "horn-f, horn-eb"),
        ("horn-bb", "horn-bb-basso, horn-bb-alto"),
        ("saxophone", "alto-sax-eb, tenor-sax-bb"),
        ("flute/piccolo", "piccolo"),
    ],
)
def test_an_unknown_or_ambiguous_id_suggests_the_nearest(given, suggested):
    with pytest.raises(OoloiError) as raised:
        get_instrument(given)
    assert repr(given) in str(raised.value)
    assert f" {suggested}" in str(raised.value)


@pytest.mark.parametrize("given", ["", "?", "x" * 1_000_000, None, 3], ids=range(5))
def test_nonsense_gets_a_short_error(given):
    with pytest.raises(OoloiError) as raised:
        get_instrument(given)
    assert len(str(raised.value)) < 300


@pytest.mark.parametrize(
    ("word", "listed", "unlisted"),
    [
        ("sax", "alto-sax-eb", "oboe"),
        ("POSAUNE", "bass-trombone", "tuba"),
        ("flote", "alto-flute", "oboe"),
        ("hautbois", "oboe", "flute"),
        ("brass", "tuba", "flute"),
        ("fiddle", "violin", "viola"),
        ("clarinets", "clarinet-a", "oboe"),
        ("clarinet B♭", "clarinet-bb", "clarinet-a"),
    ],
)
def test_searching_ids_names_aliases_and_families(word, listed, unlisted):
    ids = [instrument.id for instrument in list_instruments(word)]
    assert listed in ids and unlisted not in ids


def test_changing_the_returned_list_does_not_change_the_library():
    list_instruments().clear()
    assert list_instruments() and not list_instruments("zzz")
