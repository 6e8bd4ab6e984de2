from itertools import pairwise

import pytest

from ooloi_music21 import exact_notes
from ooloi_music21.adapters.musicxml.read_write import read_document
from tests.playback.support import (
    CLOSE,
    OPEN,
    bars,
    direction,
    export,
    in_both_forms,
    listen,
    notations,
    score,
    score_text,
    sound,
    spans,
    tempo_at,
    tempos,
    time,
    words,
)

pytestmark = pytest.mark.filterwarnings("error::ooloi_music21.OoloiWarning")
RIT, A_TEMPO = words("rit."), words("a tempo")
FINAL = '{<barline location="right"><bar-style>light-heavy</bar-style></barline>}'


def mark(number):
    beat = f"<beat-unit>quarter</beat-unit><per-minute>{number}</per-minute>"
    return direction(f"<metronome>{beat}</metronome>")


def dashes(kind):
    return direction(f'<dashes type="{kind}" number="1"/>')


def falls(values):
    return all(old > new for old, new in pairwise(values))


@in_both_forms
def test_adagio_slows_down_and_presto_follows(build):
    music = f"{words('Adagio')} C4:4 | {words('molto rit.')} D4:4 | {words('Presto')} E4:4"
    midi = export(build(music))
    adagio, *slowing, presto = tempo_at(midi, 0, 4, 5, 6, 7, 8)
    assert 55 <= adagio <= 76 and falls([adagio, *slowing]) and 168 <= presto <= 200
    assert spans(listen(midi)) == [(0, 4), (4, 8), (8, 12)]
    assert tempos(export(build(music), strict=True)) == [(0, 120)]
    assert [note.start_time for note in exact_notes(build(music))] == [0, 2, 4]


@in_both_forms
@pytest.mark.parametrize(
    "music",
    [
        f"{words('Presto')} {mark(50)} C4:4",
        f"{words('Presto')} C4:2 {mark(50)} C4:2",
        f"{time(4, 4)} {words('Presto')} C4 | {mark(50)} C4:4",
    ],
    ids=["together", "later in the bar", "after the pickup"],
)
def test_a_number_wins(build, music):
    assert tempos(export(build(music))) == [(0, 50)]


def test_a_word_comes_back_with_the_number_that_it_had():
    music = f"{words('Allegro')} {mark(99)} C4:4 | {words('Adagio')} C4:4 | {words('Allegro')} C4:4"
    assert tempo_at(export(music), 8) == [99]


def test_a_longer_beat_is_counted_more_slowly_but_its_notes_go_faster():
    common, cut = (tempos(export(f"{time(n, n)} {words('Allegro')} C4:4"))[0][1] for n in (4, 2))
    assert cut / 2 < common < cut


@in_both_forms
def test_a_rit_ends_with_its_dashes_and_a_tempo_restores(build):
    music = f"{mark(100)} C4:4 | {RIT} {dashes('start')} C4:2 C4:2 {dashes('stop')} | C4:4 | "
    midi = export(build(f"{music} {A_TEMPO} C4:4"))
    assert falls(tempo_at(midi, 3, 4, 5, 6, 7))
    assert tempo_at(midi, 7.9, 11, 12) == [75, 75, 100]


@in_both_forms
def test_an_accel_leads_to_the_next_tempo(build):
    midi = export(build(f"{mark(60)} C4:4 | {words('accel.')} {bars(3)} | {mark(180)} C4:4"))
    assert falls(tempo_at(midi, 15.9, 12, 8, 4, 0))
    assert tempo_at(midi, 15.9, 16) == [180, 180]


def test_a_rit_that_nothing_ends_does_not_slow_the_rest_of_the_piece():
    assert tempo_at(export(f"{mark(100)} C4:4 | {RIT} {bars(20)}"), 11.9, 12) == [75, 100]


@pytest.mark.parametrize("first", ["", sound('tempo="95"')], ids=["after the word", "with it"])
def test_a_rit_that_the_file_spells_out_is_played_once(first):
    steps = " ".join(sound(f'tempo="{tempo}"') + " C4" for tempo in (90, 80, 70))
    midi = export(f"{mark(100)} C4:4 | {RIT} {first} C4 {steps} | {A_TEMPO} C4:4")
    assert tempos(midi) == [(0, 100), *[(4, 95)] * bool(first), (5, 90), (6, 80), (7, 70), (8, 100)]


@in_both_forms
def test_words_in_several_parts_count_once(build):
    more = words("Più mosso")
    one = f"C4:4 | {more} C4:4 | {RIT} C4:4"
    assert tempos(export(build(one, f"C4:4 | C4 {more} C4:3 | C4 {RIT} C4:3"))) == tempos(
        export(one)
    )


@in_both_forms
def test_tempo_primo_is_the_first_and_a_tempo_the_last(build):
    middle = f"{mark(60)} C4:4 | {mark(140)} C4:4 | {RIT} C4:4 | {A_TEMPO} C4:4"
    assert tempo_at(export(build(f"{middle} | {words('Tempo I')} C4:4")), 12, 16) == [140, 60]


def test_tempo_primo_after_an_unmarked_pickup():
    music = f"{time(4, 4)} C4 | {mark(60)} C4:4 | {mark(140)} C4:4 | {words('Tempo I')} C4:4"
    assert tempo_at(export(music), 9) == [60]


def test_a_rit_does_not_take_the_dashes_of_a_cresc():
    cresc = direction('<words>cresc.</words><dashes type="start" number="1"/>')
    music = f"C4:4 | {RIT} {cresc} C4 {dashes('stop')} C4:3 | {A_TEMPO} C4:4"
    assert falls(tempo_at(export(music), 4, 5, 6, 7))


def test_a_tempo_cancels_a_passing_meno_mosso_but_not_a_new_allegro():
    assert tempo_at(export(f"C4:4 | {words('meno mosso')} C4:4 | {A_TEMPO} C4:4"), 8) == [120]
    midi = export(f"{mark(50)} C4:4 | {words('Allegro')} C4:4 | {A_TEMPO} C4:4")
    assert tempo_at(midi, 8) == tempo_at(midi, 4)


def test_doppio_movimento():
    assert tempo_at(export(f"{mark(70)} C4:4 | {words('Doppio movimento')} C4:4"), 4) == [140]


def test_a_repeat_starts_in_tempo_again():
    midi = export(f"{mark(100)} C4:4 | {OPEN} C4:4 | {RIT} C4:4 {CLOSE} | {A_TEMPO} C4:4")
    assert tempo_at(midi, 11.9, 12, 19.9, 20) == [75, 100, 75, 100]


@pytest.mark.parametrize(
    "text", ["slow vibrato", "tremolo presto", "sostenuto", "fast unhörbar", "attacca il Presto"]
)
def test_words_for_one_player_are_no_tempo(text):
    assert tempos(export(f"C4:4 | {words(text)} C4:4")) == [(0, 120)]


def test_a_mood_sets_the_tempo_of_a_movement():
    assert tempos(export(f"{words('Maestoso')} C4:4"))[0][1] < 100


def test_a_rit_moves_no_note_of_a_trill():
    music = f"C4:4 | {words('molto rit.')} C4:4{notations('<ornaments><trill-mark/></ornaments>')}"
    assert spans(listen(export(music))) == spans(listen(export(music, strict=True)))


def two_movements(heading):
    first = f"{time(4, 4)} {mark(150)} C4:4 | {RIT} C4:4 {FINAL}"
    text = score_text(f"{first} | {time(3, 4)} {words(heading)} D4:3 | D4:3")
    text = text.replace('number="3"', 'number="1"').replace('number="4"', 'number="2"')
    return read_document(text.encode(), "test.musicxml")


def test_a_movement_has_the_tempo_of_its_own_heading():
    music = two_movements("Adagio")
    assert tempo_at(export(music, movement=2), 0) == tempo_at(export(music), 8) < [77]
    assert exact_notes(music, movement=2)[0].tempo == 150  # which reads no words


def test_a_closing_rit_ends_with_its_movement():
    assert tempo_at(export(two_movements("II.")), 8) == [150]


def test_music21s_tempo_text():
    from music21 import note, stream, tempo

    music = stream.Stream([tempo.TempoText("Langsam"), note.Note("C4")])
    assert tempos(export(music)) == tempos(export(score(f"{words('Langsam')} C4")))


@in_both_forms
@pytest.mark.parametrize(
    ("texts", "slowed"),
    [
        ("rit. (2nd time only)|rit. last time|2nd time: rall.|rit. 2. Mal", [False, True]),
        ("rit. on repeat|rit. (not 1st time)|rall. l'ultima volta|rit. 2x", [False, True]),
        ("rit. 1st time|rit. except last time", [True, False]),
        ("rit.|rit. both times", [True, True]),
    ],
)
def test_words_for_one_time_through(build, texts, slowed):
    for text in texts.split("|"):
        midi = export(build(f"{OPEN} {mark(80)} C4:4 | {words(text)} D4:4 {CLOSE}"))
        assert [tempo < 80 for tempo in tempo_at(midi, 7, 15)] == slowed, text


@pytest.mark.parametrize(
    "text", ["V.S. presto", "volti presto", "Tournez vite", "Nicht zu schnell", "Not too fast"]
)
def test_a_page_turn_or_a_caution_keeps_the_tempo(text):
    assert tempos(export(f"{mark(60)} C4:4 | C4:4 | {words(text)} D4:4")) == [(0, 60)]


def test_a_caution_that_heads_a_new_metre_is_a_tempo():
    midi = export(f"{mark(60)} C4:4 | C4:4 | {time(3, 4)} {words('Nicht zu schnell')} D4:3")
    assert tempo_at(midi, 8)[0] > 100


@in_both_forms
@pytest.mark.parametrize(("metre", "quarters"), [((3, 4), 100), ((6, 8), 150)])
def test_a_number_without_a_note_counts_the_metres_beat(build, metre, quarters):
    for text in ("100 bpm", "M.M. 100", "Allegro (M.M. = 100)", "BPM: 100"):
        assert tempos(export(build(f"{time(*metre)} {words(text)} C4:3"))) == [(0, quarters)]
