"""A page's plain values as a music21 score, and from there as MusicXML."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from music21 import bar, clef, expressions, instrument, key, layout, metadata, meter, stream, tempo
from music21.common import nearestMultiple
from music21.exceptions21 import Music21Exception

from ..adapters.musicxml.document import Document
from ..adapters.streams.saving import to_document
from ..notation.clefs import Clef
from .annotations import bar_index
from .barring import Barring
from .bars import Bar
from .to_musicxml import finish
from .transcribe import Staff, TranscribedPart, Transcription


def snap(time: float, unit: Fraction) -> Fraction:
    """Quantise one time, as ``Stream.quantize`` does each of a stream's."""
    nearest, _, _ = nearestMultiple(max(float(time), 0), float(unit))
    return round(nearest / unit) * unit


def page_document(page: Transcription, name: str) -> Document:
    score = stream.Score()
    score.metadata = metadata.Metadata()
    barring = Barring(page.bars)
    for number, part in enumerate(page.parts):
        staves = [_staff(page.bars, part, staff, barring) for staff in part.staves]
        if not number:
            _conduct(page, list(staves[0].getElementsByClass(stream.Measure)))
        for staff in staves:
            # Or music21 deals channels out, and complains when it has none left.
            staff.insert(0, player := instrument.Instrument())
            player.midiChannel = len(score)
            score.insert(0, staff)
        if len(staves) > 1:
            score.insert(0, layout.StaffGroup(staves, symbol="brace", barTogether=True))
    document = to_document(score)
    document.name = name
    finish(document, page, [_program_name(part.program) for part in page.parts])
    return document


def _program_name(program: int | None) -> str:
    if program is None:
        return "Drums"
    try:
        return instrument.instrumentFromMidiProgram(program).instrumentName or "Instrument"
    except Music21Exception:
        return "Instrument"


def _staff(
    bars: Sequence[Bar], part: TranscribedPart, staff: Staff, barring: Barring
) -> stream.Part:
    result = stream.PartStaff() if len(part.staves) > 1 else stream.Part()
    measures = barring.measures(staff, drums=part.program is None)
    for at, (this, measure) in enumerate(zip(bars, measures, strict=True)):
        measure.number = this.number
        if this.length != this.full:
            measure.paddingLeft = this.start - this.origin
            measure.paddingRight = this.full - this.length - measure.paddingLeft
            if this.number == 0:
                measure.showNumber = stream.enums.ShowNumber.NEVER
        if not at or staff.clefs[at] != staff.clefs[at - 1]:
            measure.insert(0, _clef(staff.clefs[at]))
        if part.program is not None and (not at or part.keys[at] != part.keys[at - 1]):
            measure.insert(0, key.KeySignature(part.keys[at].fifths or 0).asKey(part.keys[at].mode))
        if not at or this[3:] != bars[at - 1][3:]:
            measure.insert(0, meter.TimeSignature(f"{this.beats}/{this.beat_type}"))
        result.insert(this.start, measure)
    measures[-1].rightBarline = bar.Barline("final")
    for time, text in staff.labels.items():
        label: Any = expressions.TextExpression(text)
        label.placement, label.style.fontSize = "above", 8
        _place(label, time, bars, measures)
    # Beams and tuplets are in place, and the signs are printed from the MusicXML.
    result.streamStatus.beams = result.streamStatus.tuplets = True
    result.streamStatus.accidentals = True
    return result


def _clef(plain: Clef) -> clef.Clef:
    if not plain.shows_pitch:
        return clef.PercussionClef()
    return clef.clefFromString(f"{plain.sign}{plain.line}", plain.octave)


def _conduct(page: Transcription, measures: Sequence[stream.Measure]) -> None:
    for time, pace in page.tempos.items():
        this = page.bars[bar_index(page.bars, time)]
        beat = this.pulse if this.pulse.numerator == 3 or this.beat_type >= 4 else Fraction(2)
        mark: Any = tempo.MetronomeMark(number=max(round(pace / beat), 1), referent=float(beat))
        mark.numberSounding, mark.placement = round(pace / beat, 3), "above"
        _place(mark, time, page.bars, measures)
    for time, text in page.markers.items():
        words: Any = expressions.RehearsalMark if len(text) <= 3 else expressions.TextExpression
        marker = words(text)
        marker.placement = "above"
        _place(marker, time, page.bars, measures)


def _place(
    mark: Any, time: Fraction, bars: Sequence[Bar], measures: Sequence[stream.Measure]
) -> None:
    at = bar_index(bars, time)
    measures[at].insert(time - bars[at].start, mark)
