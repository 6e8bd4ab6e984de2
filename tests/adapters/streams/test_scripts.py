"""Streams as people's scripts really make them."""

import copy

import mido
import pytest
from music21 import (
    bar,
    chord,
    converter,
    harmony,
    instrument,
    key,
    layout,
    meter,
    note,
    roman,
    stream,
)

from ooloi_music21 import (
    OoloiError,
    OoloiWarning,
    load,
    pitches,
    save,
    to_concert,
    to_midi,
    to_written,
    transpose,
)
from tests.scores import as_document, fifths, no_warnings, part, printed, records, score_xml

DIVISIONS = "<attributes><divisions>1</divisions></attributes>"
METRE = "<attributes><time><beats>4</beats><beat-type>4</beat-type></time></attributes>"
TRUMPET = '<midi-instrument id="I1"><midi-program>57</midi-program></midi-instrument>'
TUNES = "X:1\nT:One\nM:2/4\nL:1/4\nK:G\nGB|dB|G2|]\n\nX:2\nT:Two\nM:2/4\nL:1/4\nK:F\nFA|cA|F2:|\n"


def struck(music):
    """Return each note-on as (channel, key), in time order."""
    played = mido.merge_tracks(to_midi(music).tracks)
    return [(m.channel, m.note) for m in played if m.type == "note_on" and m.velocity]


def keys(music):
    return [each for _, each in struck(music)]


def staff(*bars, player=None, sharps=None, sounding=None, kind=stream.Part):
    made = kind([player] if player else [])
    for number, names in enumerate(bars, 1):
        measure = stream.Measure(number=number)
        if number == 1:
            measure.append(meter.TimeSignature("2/4"))
            measure.append([] if sharps is None else key.KeySignature(sharps))
        measure.append([note.Note(name) for name in names.split()])
        made.append(measure)
    if sounding is not None:
        made.atSoundingPitch = sounding
    return made


@pytest.mark.parametrize(
    ("name", "written"), [("Trumpet in C", "C4"), ("Trumpet in D", "Bb3"), ("Horn in Eb", "A4")]
)
def test_a_name_outranks_the_transposition_that_music21_guessed(name, written):
    parsed = converter.parse(
        score_xml(part(name, [DIVISIONS, "C4"], entry=TRUMPET)), format="musicxml"
    )
    with pytest.warns(OoloiWarning, match="name"):
        result = to_written(parsed)
    assert pitches(result) == [written]
    assert keys(result) == [60]
    assert keys(as_document(result)) == [60]


def test_each_tune_of_an_opus_goes_to_the_key():
    moved = transpose(converter.parse(TUNES, format="abc"), to_key="C")
    assert isinstance(moved, stream.Opus)
    assert [pitches(each) for each in moved.scores] == [
        ["C5", "E5", "G5", "E5", "C5"],
        ["C4", "E4", "G4", "E4", "C4"],
    ]


def test_an_opus_is_saved_and_played_tune_after_tune(tmp_path):
    tunes = converter.parse(TUNES, format="abc")
    assert keys(tunes) == [67, 71, 74, 71, 67, *[65, 69, 72, 69, 65] * 2]
    save(tunes, tmp_path / "tunes.musicxml")
    assert pitches(load(tmp_path / "tunes.musicxml", movement=2)) == ["F4", "A4", "C5", "A4", "F4"]
    assert pitches(tunes, movement=2) == ["F4", "A4", "C5", "A4", "F4"]


@pytest.mark.parametrize("again", [lambda flat: flat, copy.deepcopy])
def test_a_flattened_part_keeps_its_repeat(again):
    tune = staff("C4 C4", "D4 D4", "E4 E4")
    tune.measure(2).leftBarline = bar.Repeat("start")
    tune.measure(2).rightBarline = bar.Repeat("end")
    assert keys(again(tune.flatten())) == [60, 60, 62, 62, 62, 62, 64, 64]


def test_one_measure_has_its_parts_key_and_transposition():
    tune = staff("D4 E4", "F#4 C#5", player=instrument.Clarinet(), sharps=2, sounding=False)
    with no_warnings():
        assert keys(tune.measure(2)) == [64, 71]
        saved = as_document(tune.measure(2))
    assert (fifths(saved), records(saved), printed(saved)) == ([2], [(-1, -2, 0)], [None, None])


def flute_and_horn():
    flute = staff("C5 D5", player=instrument.Flute(), sharps=0, sounding=False)
    horn = staff("G4 A4", player=instrument.Horn(), sharps=1, sounding=False)
    score = stream.Score()
    score.insert([0, flute, 0, horn])
    return score


def test_each_note_of_a_flattened_score_goes_by_its_own_part():
    flat = flute_and_horn().flatten()
    assert sorted(keys(flat)) == [60, 62, 72, 74]
    concert = to_concert(flat)
    assert concert.isFlat
    assert sorted(pitches(concert)) == ["C4", "C5", "D4", "D5"]
    assert sorted(keys(concert)) == [60, 62, 72, 74]


def test_a_flattened_score_that_was_changed_since_is_refused():
    flat = flute_and_horn().flatten()
    flat.append(note.Note("C4"))
    with pytest.raises(OoloiError, match="flatten"):
        to_midi(flat)
    assert len(pitches(flat)) == 5


@pytest.mark.parametrize("again", [lambda flat: flat, copy.deepcopy])
def test_a_flattened_part_prints_only_the_accidentals_that_it_needs(again):
    source = score_xml(part("Flute", [DIVISIONS, METRE, "E4 B4 G#4! E4"], "E4 B4 B4 E4"))
    flat = again(converter.parse(source, format="musicxml").parts[0].flatten())
    moved = transpose(flat, interval="M2+")
    assert printed(as_document(moved)) == [None, None, "sharp", *[None] * 5]


def test_a_roman_numeral_keeps_its_notes():
    moved = transpose(stream.Stream([roman.RomanNumeral("I64[no3]", "C")]), interval="M2+")[0]
    assert ([p.name for p in moved.pitches], moved.key.tonic.name) == (["A", "D"], "D")


def test_a_secondary_key_moves_too():
    moved = transpose(stream.Stream([roman.RomanNumeral("V7/V", "C")]), interval="M2+")[0]
    assert [p.name for p in moved.pitches] == ["E", "G#", "B", "D"]
    assert (moved.root().name, moved.secondaryRomanNumeralKey.tonic.name) == ("E", "A")


def parsed_midi(tmp_path, channel, program, played):
    track = mido.MidiTrack([mido.Message("program_change", channel=channel, program=program)])
    for each in played:
        track.append(mido.Message("note_on", channel=channel, note=each, velocity=80))
        track.append(mido.Message("note_off", channel=channel, note=each, time=480))
    mido.MidiFile(tracks=[track]).save(tmp_path / "take.mid")
    return converter.parse(tmp_path / "take.mid", forceSource=True)


def test_a_stream_parsed_from_midi_is_at_sounding_pitch(tmp_path):
    clarinet = parsed_midi(tmp_path, 0, 71, [60, 62])
    with no_warnings():
        assert keys(clarinet) == [60, 62]
        assert keys(as_document(clarinet)) == [60, 62]
        assert pitches(to_concert(clarinet)) == ["C4", "D4"]
        assert pitches(to_written(clarinet)) == ["D4", "E4"]


def test_a_stream_parsed_from_midi_keeps_its_drums(tmp_path):
    drums = range(35, 82)
    kit = parsed_midi(tmp_path, 9, 0, drums)
    assert struck(kit) == struck(kit.parts[0]) == [(9, each) for each in drums]


def piano_and_flute():
    hands = [staff(name, kind=stream.PartStaff) for name in ("E4 G4", "C3 G2")]
    hands[0].insert(0, instrument.Piano())
    score = stream.Score()
    score.insert([0, staff("C5 D5", player=instrument.Flute()), 0, hands[0], 0, hands[1]])
    score.insert(0, layout.StaffGroup(hands, symbol="brace"))
    return score


def test_both_hands_of_a_piano_move():
    moved = transpose(piano_and_flute(), interval="M2+", part="Piano")
    assert pitches(moved) == ["C5", "D5", "F#4", "A4", "D3", "A2"]


def test_a_note_or_chord_symbol_directly_in_a_score_moves():
    score = stream.Score([staff("C4 D4")])
    score.insert([0, harmony.ChordSymbol("C7"), 1, chord.Chord("E4 G4")])
    moved = transpose(score, interval="M2+")
    assert moved.getElementsByClass(harmony.ChordSymbol)[0].figure == "D7"
    assert pitches(moved) == ["D4", "E4", "F#4", "A4"]
    assert len(moved.parts) == 1


@pytest.mark.parametrize("snare", [False, True])
def test_notes_for_drums_are_drums(snare):
    player = instrument.SnareDrum() if snare else instrument.Instrument()
    player.midiChannel = 9
    drums = staff("D2 D2", player=player)
    assert struck(transpose(drums, interval="M2+")) == [(9, 38), (9, 38)]
