import pytest

from tests.playback.support import (
    export,
    in_both_forms,
    key,
    listen,
    notations,
    part,
    pitches,
    play,
    timed,
)

PIANO, HARP, TROMBONE, CLARINET = 1, 47, 58, 72


def line(tag, first, last):
    start, stop = (notations(f'<{tag} type="{kind}" number="1"/>') for kind in ("start", "stop"))
    return f"{first}{start} {last}{stop}"


@in_both_forms
@pytest.mark.parametrize(
    ("music", "program", "wanted"),
    [
        (line("glissando", "C4:2", "F4"), CLARINET, [60, 61, 62, 63, 64, 65]),
        (line("glissando", "F4:2", "D4"), CLARINET, [65, 64, 63, 62]),
        (line("glissando", "C4:2", "G4"), PIANO, [60, 62, 64, 65, 67]),
        (line("slide", "C4:2", "G4"), PIANO, [60, 62, 64, 65, 67]),
        (f"{key(2)} {line('glissando', 'D4:2', 'A4')}", HARP, [62, 64, 66, 67, 69]),
    ],
    ids=["semitones", "down", "white keys", "a piano cannot slide", "the harp's pedals"],
)
def test_a_run_fills_the_second_half_of_its_note(build, music, program, wanted):
    notes = play(build(part(music, program=program)))
    assert pitches(notes) == wanted
    assert (notes[0].start, notes[1].start, notes[-1].start) == (0, 1, 2)
    assert pitches(play(build(part(music, program=program)), strict=True)) == [
        wanted[0],
        wanted[-1],
    ]


@in_both_forms
@pytest.mark.parametrize("mode", ["bend", "mpe", "mts"])
def test_a_slide_bends_all_the_way_to_the_next_note(build, mode):
    midi = export(build(part(line("slide", "Bb2:2", "E3"), program=TROMBONE)), mode=mode)
    first, second = listen(midi, glides=True)
    own = [(at, m) for at, _, m in timed(midi) if getattr(m, "channel", None) == first.channel]
    semitones = [m.value for _, m in own if m.type == "control_change" and m.control == 6]
    bends = [
        m.pitch / 8192 * max(semitones) for at, m in own if m.type == "pitchwheel" and 0 < at < 2
    ]
    assert (first.pitch, second.pitch) == (46, 52)
    assert bends == sorted(bends) and len(bends) > 12 and bends[-1] == pytest.approx(6, abs=0.01)


def test_a_line_from_a_tied_note_starts_in_its_last_part():
    notes = play(part(f"C4:4~ | {line('glissando', '~C4:2', 'D4')}", program=CLARINET))
    assert [(note.pitch, note.start) for note in notes] == [(60, 0), (61, 5), (62, 6)]


def test_a_line_with_no_end_changes_nothing():
    assert pitches(play("C4" + notations('<glissando type="start"/>') + " G4")) == [60, 67]
