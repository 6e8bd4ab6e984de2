import pytest

from tests.playback.support import (
    CLOSE,
    OPEN,
    attributes,
    direction,
    ending,
    export,
    key,
    notations,
    part,
    play,
    sound,
    time,
    timed,
)

FERMATA = notations("<fermata/>")


def tempos(*parts):
    return [(at, round(60e6 / m.tempo, 2)) for at, _, m in timed(export(*parts), "set_tempo")]


def metres(*parts):
    found = timed(export(*parts), "time_signature")
    return [(at, f"{m.numerator}/{m.denominator}") for at, _, m in found]


def tempo(number):
    return sound(f'tempo="{number}"')


def metronome(unit, rest, after=""):
    return direction(f"<metronome><beat-unit>{unit}</beat-unit>{rest}</metronome>", after)


@pytest.mark.parametrize(
    ("mark", "quarters"),
    [
        ("", 120),
        (tempo(72.5), 72.5),
        (tempo(0), 120),
        (metronome("half", "<per-minute>54</per-minute>"), 108),
        (metronome("quarter", "<beat-unit-dot/><per-minute>60</per-minute>"), 90),
        (metronome("eighth", "<beat-unit-dot/><beat-unit-dot/><per-minute>80</per-minute>"), 70),
        (metronome("quarter", "<per-minute>ca. 60-72</per-minute>"), 66),
        (metronome("quarter", "<per-minute>quick</per-minute>"), 120),
        (
            metronome(
                "quarter",
                "<beat-unit-tied><beat-unit>16th</beat-unit></beat-unit-tied>"
                "<per-minute>80</per-minute>",
            ),
            100,
        ),
        (metronome("quarter", "<per-minute>60</per-minute>", '<sound tempo="66"/>'), 66),
    ],
)
def test_the_opening_tempo(mark, quarters):
    assert tempos(f"{mark} C4") == [(0, quarters)]


def test_a_metric_modulation_keeps_the_beat():
    mark = metronome("quarter", "<beat-unit>quarter</beat-unit><beat-unit-dot/>")
    assert tempos(f"{tempo(80)} C4 | {mark} C4") == [(0, 80), (1, 120)]


def test_any_part_may_set_the_tempo():
    assert tempos("C4:4", f"C3 C3 {tempo(50)} C3:2") == [(0, 120), (2, 50)]


def test_going_back_restores_the_tempo_of_that_place():
    music = (
        f"{tempo(100)} C4 | {OPEN} D4 | {ending(1, tempo(50) + ' E4')} | {ending(2, 'F4', False)}"
    )
    assert tempos(music) == [(0, 100), (2, 50), (3, 100)]


def test_a_fermata_slows_all_parts_once_and_notes_stay_on_their_beats():
    parts = (f"C4 D4{FERMATA} E4:2 | F4", f"r:4{FERMATA} | r", f"C3 D3{FERMATA} E3:2 | F3")
    assert tempos(*parts) == [(0, 120), (1, 60), (2, 120)]
    assert [note.start for note in play(*parts)][::2] == [0, 1, 2, 4]


@pytest.mark.parametrize(
    ("music", "wanted"),
    [
        ("C4:4", [(0, "4/4")]),
        (f"{time(6, 8)} C4:3 | {time(2, 2)} C4:4", [(0, "6/8"), (3, "2/2")]),
        (f"{time(3, 4)} C4 | C4:3 | C4:2", [(0, "1/4"), (1, "3/4")]),
        (f"{time(3, 4)} C4:1/2 | C4:3", [(0, "1/8"), (0.5, "3/4")]),
        (f"{time(2, 4)} C4:2 | C4:7 | C4:2", [(0, "2/4"), (2, "7/4"), (9, "2/4")]),
        (f"{time(3, 4)} C4 | C4:3 | C4:2 {CLOSE} | C4 | C4:3", [(0, "1/4"), (1, "3/4")]),
        (f"{time('3+2', 8)} C4:5/2", [(0, "5/8")]),
        (
            f"{time(2, 4)} C4:2 | {time(3, 4)} C4:3 {CLOSE}",
            [(0, "2/4"), (2, "3/4"), (5, "2/4"), (7, "3/4")],
        ),
    ],
)
def test_a_sequencers_barlines_fall_where_the_scores_do(music, wanted):
    assert metres(music) == wanted


def test_the_key_signature_is_at_concert_pitch():
    clarinet = attributes("<transpose><diatonic>-1</diatonic><chromatic>-2</chromatic></transpose>")
    found = timed(export(f"{clarinet} {key(2)} D4 | {key(-1)} F4"), "key_signature")
    assert [(at, m.key) for at, _, m in found] == [(0, "C"), (1, "Eb")]


def test_a_key_that_midi_cannot_hold_is_respelt():
    assert [m.key for *_, m in timed(export(f"{key(9)} D#4"), "key_signature")] == ["Eb"]


def test_names_and_markers_keep_non_latin_letters():
    mark = direction("<rehearsal>Б</rehearsal>")
    midi = export(part(f"C4 | {mark} D4", "Trompete in B♭", 57), part(f"r | {mark} r", "尺八", 78))
    assert [m.name for *_, m in timed(midi, "track_name")] == ["Trompete in B♭", "尺八"]
    assert [(at, m.text) for at, _, m in timed(midi, "marker")] == [(1, "Б")]


def test_the_key_is_the_one_that_most_staves_show_at_each_change():
    trumpet, strings = f"{key(0)} C5 | C5 | C5", f"{key(-3)} C4 | {key(0)} C4 | {key(-4)} C4"
    found = timed(export(trumpet, strings, strings), "key_signature")
    assert [(at, m.key) for at, _, m in found] == [(0, "Eb"), (1, "C"), (2, "Ab")]
