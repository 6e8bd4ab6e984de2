import pytest

from ooloi_music21 import OoloiWarning, to_midi
from tests.playback.support import (
    CLOSE,
    attributes,
    ending,
    in_both_forms,
    key,
    listen,
    part,
    play,
    score,
    spans,
)

pytestmark = pytest.mark.filterwarnings("error::ooloi_music21.OoloiWarning")
NAMES = "C Db D Eb E F Gb G Ab A Bb B"


def tone(tag, name):
    alter = f"<{tag}-alter>{name.count('#') - name.count('b')}</{tag}-alter>"
    return f"<{tag}><{tag}-step>{name[0]}</{tag}-step>{alter * (len(name) > 1)}</{tag}>"


def chord(root, kind="major", more=""):
    return f"{{<harmony>{tone('root', root)}<kind>{kind}</kind>{more}</harmony>}}"


def degree(action, value, alter=0):
    inner = f"<degree-value>{value}</degree-value><degree-alter>{alter}</degree-alter>"
    return f"<degree>{inner}<degree-type>{action}</degree-type></degree>"


def heard(music, **options):
    """Return each chord's start, bass and the set of its notes."""
    chords = {}
    for note in play(music, **options):
        chords.setdefault(note.start, []).append(NAMES.split()[note.key % 12])
    return [(start, names[0], set(names)) for start, names in chords.items()]


def basses(music, **options):
    return [(start, bass) for start, bass, _ in heard(music, **options)]


@in_both_forms
@pytest.mark.parametrize(
    ("kind", "more", "notes"),
    [
        ("major", "", "C E G"),
        ("minor", "", "C Eb G"),
        ("augmented", "", "C E Ab"),
        ("diminished", "", "C Eb Gb"),
        ("dominant", "", "C E G Bb"),
        ("major-seventh", "", "C E G B"),
        ("minor-seventh", "", "C Eb G Bb"),
        ("diminished-seventh", "", "C Eb Gb A"),
        ("augmented-seventh", "", "C E Ab Bb"),
        ("half-diminished", "", "C Eb Gb Bb"),
        ("major-minor", "", "C Eb G B"),
        ("major-sixth", "", "C E G A"),
        ("minor-sixth", "", "C Eb G A"),
        ("dominant-ninth", "", "C E G Bb D"),
        ("major-ninth", "", "C E G B D"),
        ("minor-ninth", "", "C Eb G Bb D"),
        ("dominant-11th", "", "C E G Bb D F"),
        ("major-11th", "", "C E G B D F"),
        ("minor-11th", "", "C Eb G Bb D F"),
        ("dominant-13th", "", "C E G Bb D F A"),
        ("major-13th", "", "C E G B D F A"),
        ("minor-13th", "", "C Eb G Bb D F A"),
        ("suspended-second", "", "C D G"),
        ("suspended-fourth", "", "C F G"),
        ("Neapolitan", "", "C E G"),
        ("Italian", "", "C E Bb"),
        ("French", "", "C E Gb Bb"),
        ("German", "", "C E G Bb"),
        ("Tristan", "", "C Gb Bb Eb"),
        ("pedal", "", "C"),
        ("power", "", "C G"),
        ("dominant", degree("add", 9, -1), "C E G Bb Db"),
        ("dominant", degree("alter", 5, 1), "C E Ab Bb"),
        ("dominant-ninth", degree("add", 9, 1), "C E G Bb Eb"),
        ("suspended-fourth", degree("add", 7), "C F G Bb"),
        ("major", degree("subtract", 3), "C G"),
        ("other", degree("add", 4) + degree("add", 7), "C F Bb"),
        ("major", tone("bass", "Bb"), "Bb C E G"),
        ("minor", "<inversion>1</inversion>", "Eb C G"),
    ],
)
def test_every_kind_with_its_degrees_and_bass(build, kind, more, notes):
    bass, *_ = names = notes.split()
    assert heard(build(f"{chord('C', kind, more)} r:4")) == [(0, bass, set(names))]


@in_both_forms
def test_chords_are_played_on_request_on_a_track_of_their_own(build):
    music = build(part(f"{chord('C')} E5:4", "Flute", 74))
    assert len(play(music)) == 1
    midi = to_midi(music, chords=True)
    assert [track.name for track in midi.tracks[1:]] == ["Flute", "Chords"]
    assert {(note.track, note.program) for note in listen(midi)} == {(1, 73), (2, 0)}
    assert list(to_midi(music, chords=True, split=True)) == ["Flute", "Chords"]


@in_both_forms
def test_a_chord_is_struck_in_each_bar_until_the_next(build):
    music = f"{chord('C')} r:4 | r:2 {chord('G')} r:2 | r {chord('C', 'none')} r:3"
    assert sorted(set(spans(play(build(music))))) == [(0, 4), (4, 6), (6, 8), (8, 9)]


def test_a_transposing_parts_chords_sound_at_concert_pitch():
    alto = attributes("<transpose><diatonic>-5</diatonic><chromatic>-9</chromatic></transpose>")
    assert heard(score(f"{alto} {chord('A', 'minor')} r:4")) == [(0, "C", {"C", "Eb", "G"})]


def test_chords_are_tuned():
    notes = play(f"{chord('C')} r:4", tuning="just")
    c, e = (next(note.pitch for note in notes if note.key == key) for key in (60, 64))
    assert e - c == pytest.approx(3.863, abs=0.002)


def test_a_second_ending_goes_on_from_the_bar_before_the_first():
    music = f"{chord('C')} r:4 | {ending(1, chord('G') + ' r:4')} | {ending(2, 'r:4', False)}"
    assert [bass for _, bass in basses(score(music))] == ["C", "G", "C", "C"]


def test_a_repeat_goes_back_to_the_silence_that_was_there():
    assert basses(score(f"r:4 | {chord('C')} r:4 {CLOSE}")) == [(4, "C"), (12, "C")]


@pytest.mark.parametrize(("offset", "second"), [("", 2), ("<offset>2520</offset>", 3)])
def test_two_chords_over_one_note(offset, second):
    music = score(f"{chord('C')} {chord('G', more=offset)} r:4")
    assert basses(music) == [(0, "C"), (second, "G")]


def test_chords_in_two_parts_are_played_once():
    assert len(play(*[f"{chord('C')} r:4"] * 2)) == 4


@pytest.mark.parametrize(
    ("root", "notes"),
    [
        ("<numeral><numeral-root>5</numeral-root></numeral>", "A Db E"),
        (
            "<numeral><numeral-root>7</numeral-root><numeral-alter>-1</numeral-alter></numeral>",
            "C E G",
        ),
        ("<function>IV</function>", "G B D"),
    ],
)
def test_numerals_count_from_the_key(root, notes):
    music = score(f"{key(2)} {{<harmony>{root}<kind>major</kind></harmony>}} r:4")
    assert heard(music) == [(0, notes.split()[0], set(notes.split()))]


def test_a_polychord_stands_on_its_last_chord():
    music = score(chord("D", more=tone("root", "C") + "<kind>major</kind>") + " r:4")
    assert heard(music) == [(0, "C", {"C", "E", "G", "D", "Gb", "A"})]


def test_a_symbol_without_notes_is_reported_only_when_chords_are_played():
    unclear = f'{{<harmony>{tone("root", "C")}<kind text="lyd">other</kind></harmony>}}'
    music = score(f"{chord('C')} E5:4 | {unclear} E5:4")
    assert len(play(music)) == 2
    with pytest.warns(OoloiWarning, match="measure 2.*'lyd'"):
        assert len(play(music, chords=True)) == 6


def test_a_stream_of_symbols_alone():
    from music21 import harmony, stream

    music = stream.Stream()
    for offset, figure in ((0, "Dm7b5"), (4, "G7sus4/C")):
        music.insert(offset, harmony.ChordSymbol(figure))
    assert heard(music) == [(0, "D", {"D", "F", "Ab", "C"}), (4, "C", {"G", "C", "D", "F"})]
    assert play(music)[-1].end == 8


@pytest.mark.parametrize(
    ("music", "chords", "message"),
    [("r:4", None, "no notes"), (f"{chord('C')} r:4", False, "no notes"), ("C4", True, "no chord")],
)
def test_nothing_to_play_gets_a_warning(music, chords, message):
    with pytest.warns(OoloiWarning, match=message):
        play(music, chords=chords)
