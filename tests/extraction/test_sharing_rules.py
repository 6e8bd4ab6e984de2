import pytest

from ooloi_music21.extraction.shared_directions import (
    Item,
    Span,
    Words,
    fermata_bearer,
    is_for_all,
    lacking,
)


@pytest.mark.parametrize(
    ("words", "shared"),
    [
        (Words("rit."), True),
        (Words("rit.", for_all=False), False),
        (Words("gracieux", for_all=True), True),
        (Words("Maestoso", top=True), True),
        (Words("Maestoso"), False),
        (Words("tranquillo", top=True), False),
        (Words("With a lilt", top=True, bold=True), True),
        (Words("With a lilt", top=True, bold=True, labelled_file=True), False),
        (Words("With a lilt", with_tempo=True), True),
        (Words("dolce", top=True, with_tempo=True), False),
        (Words("Solo", top=True, bold=True, boxed=True), False),
        (Words("B", top=True, boxed=True), True),
        (Words("Selon le caractère d'un récitatif, mais in tempo"), False),
    ],
)
def test_which_words_are_for_all(words, shared):
    assert is_for_all(words) is shared


def test_two_marks_on_one_staff_are_two_but_on_two_staves_one():
    offered = [Item(part, beat + part, "words", "rit.") for part in (0, 1) for beat in (0, 2)]
    assert lacking([], offered) == [0, 1]


def test_words_within_a_parts_own_are_not_repeated():
    own = [Item(1, 0, "words", "Allegro con brio")]
    assert lacking(own, [Item(0, 0, "words", "Allegro"), Item(0, 0, "metronome")]) == [1]


@pytest.mark.parametrize(
    ("spans", "bearer"),
    [
        pytest.param([Span(0, 4, True)], 0, id="a bar's rest"),
        pytest.param([Span(0, 2), Span(2, 4)], 1, id="the same note"),
        pytest.param([Span(0, 3), Span(3, 4, True)], 1, id="the rest at its end"),
        pytest.param([Span(0, 2), Span(2, 3), Span(3, 4)], None, id="a cadenza"),
    ],
)
def test_where_a_fermata_on_the_second_half_of_the_bar_goes(spans, bearer):
    assert fermata_bearer(Span(2, 4), spans) == bearer
