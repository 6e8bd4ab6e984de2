"""Write a transcription as a music21 score, and save that as a MusicXML document."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from music21 import clef, expressions, instrument, key, layout, metadata, meter, stream, tempo
from music21.bar import Barline
from music21.exceptions21 import Music21Exception

from ..adapters.musicxml.document import Document
from ..adapters.streams.saving import to_document
from ..midi.events import MidiData
from ..notation.clefs import Clef
from .barring import staff_measures
from .bars import Bar, bar_index
from .musicxml_fixes import fix_document
from .transcribe import Staff, TranscribedPart, Transcription, transcribe


def notate(data: MidiData) -> Document:
    """Turn a MIDI file into a score."""
    return write_document(transcribe(data), data.name)


def write_document(transcription: Transcription, name: str) -> Document:
    score = stream.Score()
    score.metadata = metadata.Metadata()
    for number, part in enumerate(transcription.parts):
        staves = [_staff(transcription.bars, part, staff) for staff in part.staves]
        if not number:
            _add_tempos_and_markers(
                transcription, list(staves[0].getElementsByClass(stream.Measure))
            )
        for staff in staves:
            # Without a channel, music21 assigns one, and complains when it runs out.
            staff.insert(0, player := instrument.Instrument())
            player.midiChannel = len(score)
            score.insert(0, staff)
        if len(staves) > 1:
            score.insert(0, layout.StaffGroup(staves, symbol="brace", barTogether=True))
    document = to_document(score)
    document.name = name
    fix_document(
        document, transcription, [_program_name(part.program) for part in transcription.parts]
    )
    return document


def _program_name(program: int | None) -> str:
    if program is None:
        return "Drums"
    try:
        return instrument.instrumentFromMidiProgram(program).instrumentName or "Instrument"
    except Music21Exception:
        return "Instrument"


def _staff(bars: Sequence[Bar], part: TranscribedPart, staff: Staff) -> stream.Part:
    result = stream.PartStaff() if len(part.staves) > 1 else stream.Part()
    measures = staff_measures(staff, bars, drums=part.program is None)
    for index, (bar, measure) in enumerate(zip(bars, measures, strict=True)):
        measure.number = bar.number
        if bar.length != bar.full_length:
            measure.paddingLeft = bar.start - bar.downbeat
            measure.paddingRight = bar.full_length - bar.length - measure.paddingLeft
            if bar.number == 0:
                measure.showNumber = stream.enums.ShowNumber.NEVER
        if not index or staff.clefs[index] != staff.clefs[index - 1]:
            measure.insert(0, _clef(staff.clefs[index]))
        if part.program is not None and (not index or part.keys[index] != part.keys[index - 1]):
            measure.insert(
                0, key.KeySignature(part.keys[index].fifths or 0).asKey(part.keys[index].mode)
            )
        if not index or bar.metre != bars[index - 1].metre:
            measure.insert(0, meter.TimeSignature(bar.metre))
        result.insert(bar.start, measure)
    measures[-1].rightBarline = Barline("final")
    for time, text in staff.labels.items():
        label: Any = expressions.TextExpression(text)
        label.placement, label.style.fontSize = "above", 8
        _insert_at(label, time, bars, measures)
    # Beams and tuplets are in place, and accidentals are added when the MusicXML is saved.
    result.streamStatus.beams = result.streamStatus.tuplets = True
    result.streamStatus.accidentals = True
    return result


def _clef(plain: Clef) -> clef.Clef:
    if not plain.shows_pitch:
        return clef.PercussionClef()
    return clef.clefFromString(f"{plain.sign}{plain.line}", plain.octave)


def _add_tempos_and_markers(
    transcription: Transcription, measures: Sequence[stream.Measure]
) -> None:
    for time, quarters_a_minute in transcription.tempos.items():
        bar = transcription.bars[bar_index(transcription.bars, time)]
        beat = (
            bar.beat_length if bar.beat_length.numerator == 3 or bar.beat_type >= 4 else Fraction(2)
        )
        mark: Any = tempo.MetronomeMark(
            number=max(round(quarters_a_minute / beat), 1), referent=float(beat)
        )
        mark.numberSounding, mark.placement = round(quarters_a_minute / beat, 3), "above"
        _insert_at(mark, time, transcription.bars, measures)
    for time, text in transcription.markers.items():
        words: Any = expressions.RehearsalMark if len(text) <= 3 else expressions.TextExpression
        marker = words(text)
        marker.placement = "above"
        _insert_at(marker, time, transcription.bars, measures)


def _insert_at(
    mark: Any, time: Fraction, bars: Sequence[Bar], measures: Sequence[stream.Measure]
) -> None:
    index = bar_index(bars, time)
    measures[index].insert(time - bars[index].start, mark)
