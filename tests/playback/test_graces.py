from tests.playback.support import notations, pitches, play, spans

LONG = '[<grace slash="no"/><type>eighth</type>]'


def test_a_slashed_grace_note_comes_before_the_beat():
    before, grace, main = play("C4 gE4 D4")
    assert before.end == grace.start and 0.75 <= grace.start < grace.end == main.start == 1
    assert main.end == 2


def test_an_appoggiatura_takes_the_beat():
    assert spans(play(f"C4 gE4{LONG} D4:2")) == [(0, 1), (1, 1.5), (1.5, 3)]


def test_a_grace_note_has_no_slash_unless_it_says_so():
    assert spans(play("C5:4 | gE5[<grace/><type>quarter</type>] D5:4")) == [(0, 4), (4, 5), (5, 8)]


def test_an_appoggiatura_leaves_half_the_main_note():
    assert spans(play(f"gE4{LONG} D4:1/2")) == [(0, 0.25), (0.25, 0.5)]


def test_at_the_very_start_there_is_no_time_before_the_beat():
    grace, other, main = play("gC4 D4", "G4")
    assert grace.start == other.start == 0 < grace.end == main.start


def test_a_run_keeps_its_order_and_a_grace_chord_sounds_together():
    notes = play("C4 | gG4 gE4 &gA4 gF4 D4")
    assert pitches(notes) == [60, 67, 64, 69, 65, 62]
    assert notes[2].start == notes[3].start and notes[0].end == notes[1].start
    assert notes[-1].start == 1


def test_many_grace_notes_take_at_most_half_the_note_before():
    notes = play("C4:1/2 " + "gD4 gE4 " * 4 + "F4")
    assert len(notes) == 10 and notes[0].end == 0.25 and notes[-1].start == 0.5


def test_grace_notes_after_the_last_note_take_its_end():
    notes = play("C4:2 gB3 gC4")
    assert pitches(notes) == [60, 59, 60] and notes[-1].end == 2


def test_the_score_may_say_whose_time_is_taken():
    following, previous = (f'[<grace steal-time-{s}="25"/>]' for s in ("following", "previous"))
    assert spans(play(f"C4 gE4{following} D4")) == [(0, 1), (1, 1.25), (1.25, 2)]
    assert spans(play(f"C4 gE4{previous} D4")) == [(0, 0.75), (0.75, 1), (1, 2)]


def test_another_voice_is_not_disturbed():
    assert spans(note for note in play("C5 gE5 D5 <:2 C3 D3") if note.key < 60) == [(0, 1), (1, 2)]


def test_a_grace_note_tied_to_its_main_note_is_one_note():
    [note] = play("r gC4~ ~C4")
    assert note.start < 1 and note.end == 2


def test_an_arpeggio_rolls_through_both_hands():
    up = notations("<arpeggiate/>")
    notes = play(f"C5:2{up} &G4:2{up} <:2 C3:2{up} &E3:2{up}")
    assert pitches(notes) == [48, 52, 67, 72]
    assert len({note.start for note in notes}) == 4
    assert notes[0].start == 0 and notes[-1].start < 0.5 and {n.end for n in notes} == {2}


def test_an_arpeggio_may_leave_out_some_of_its_chord():
    up = notations("<arpeggiate/>")
    assert [note.key for note in play(f"C4{up} &E4{up} &C5") if note.start == 0] == [60, 72]


def test_an_arpeggio_may_roll_down():
    down = notations('<arpeggiate direction="down"/>')
    assert pitches(play(f"C4{down} &E4{down} &G4{down}")) == [67, 64, 60]
