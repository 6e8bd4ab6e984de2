"""Writing a part's new keys, clefs and instruments."""

import copy
from typing import TYPE_CHECKING, Any

from music21 import clef, instrument, key, pitch, stream

from ....notation.clefs import Clef
from ....notation.keys import Key
from ....notation.part_instruments import renamed
from ....notation.staff_settings import Plan, StaffChange, StaffSetting
from ....notation.tones import Tone
from ....pitch.intervals import UNISON
from ..elements import Stream, interval_of, set_tone, tone_of
from ..measures import Bar, Item, setters_of

if TYPE_CHECKING:
    from ....instruments.instrument import Instrument


def write_settings(part: Stream, bars: list[Bar], plan: Plan) -> None:
    # A bare run of notes is no page: it would be a surprise to find a signature in it.
    is_page = isinstance(part, stream.Part | stream.Measure) or bars[0].container is not part
    before = StaffChange(StaffSetting(), StaffSetting(), UNISON)
    for ((index, offset), items), (step,) in zip(setters_of(bars).items(), plan.steps, strict=True):
        keys, clefs, players = (
            [item for item in items if isinstance(item.element, kind)]
            for kind in (key.KeySignature, clef.Clef, instrument.Instrument)
        )
        added: list[Any] = []
        if step.old.key != step.new.key:
            for item in keys:
                write_key(item, step)
        if not keys and step.new.key != before.new.key and (is_page or index or offset):
            added.append(_signature(step.new.key))
        for item in clefs:
            if (index or offset) and step.new.clef == before.new.clef != step.old.clef:
                item.container.remove(item.element)
            elif step.old.clef != step.new.clef:
                _replace(item, _clef(step.new.clef))
        if not clefs and step.new.clef != before.new.clef:
            added.append(_clef(step.new.clef))
        if plan.new_name or step.old.transposition != step.new.transposition:
            for item in players:
                _replace(item, _player(item.element, step, plan))
        renaming = plan.new_name and not (index or offset)
        if not players and (step.new.transposition != before.new.transposition or renaming):
            bar = bars[index].container
            start = 0 if bar is part else part.elementOffset(bar)
            earlier = part.getElementsByClass(instrument.Instrument).getElementsByOffset(
                0, start + offset
            )
            part.insert(start + offset, _player(earlier.last(), step, plan))
        for element in added:
            bars[index].container.insert(offset, element)
        before = step
    if plan.new_name and plan.instrument and isinstance(part, stream.Part):
        part.partName = plan.new_name
        part.partAbbreviation = _abbreviation(plan, plan.instrument)


def _replace(item: Item, element: Any) -> None:
    """Swap rather than change: one clef or instrument object often serves several parts."""
    item.container.replace(item.element, element, allDerived=False)
    item.element = element


def write_key(item: Item, step: StaffChange) -> None:
    signature = item.element
    if step.old.key.fifths is None or step.new.key.fifths is None:
        _replace(item, _signature(step.new.key))
        return
    signature.sharps = step.new.key.fifths
    if isinstance(signature, key.Key):
        signature.tonic = _pitch(tone_of(signature.tonic).moved(step.move._replace(cents=0)))
    signature.clearCache()


def _signature(wanted: Key) -> key.KeySignature:
    signature = key.KeySignature(wanted.fifths)
    if wanted.fifths is None:
        signature.alteredPitches = [_pitch(Tone(e.letter, e.alter)) for e in wanted.accidentals]
    return signature


def _pitch(tone: Tone) -> pitch.Pitch:
    made = pitch.Pitch()
    set_tone(made, tone)
    made.octave = None
    return made


def _clef(wanted: Clef) -> clef.Clef:
    return clef.clefFromString(f"{wanted.sign}{wanted.line}", octaveShift=wanted.octave)


def _player(
    old: instrument.Instrument | None, step: StaffChange, plan: Plan
) -> instrument.Instrument:
    if plan.instrument is not None and (plan.new_name or old is None):
        new = _music21_instrument(plan.instrument)
        new.partName = plan.new_name or plan.outline.name or None
        if plan.new_name:
            new.partAbbreviation = _abbreviation(plan, plan.instrument)
        if old is not None:
            new.partId, new.midiChannel = old.partId, old.midiChannel
    else:
        new = instrument.Instrument() if old is None else copy.deepcopy(old)
    new.transposition = (
        None if step.new.transposition == UNISON else interval_of(step.new.transposition)
    )
    return new


def _abbreviation(plan: Plan, wanted: "Instrument") -> str:
    return renamed(plan.outline.name, wanted.abbreviation or wanted.name)


def _music21_instrument(wanted: "Instrument") -> instrument.Instrument:
    made = instrument.Instrument()
    if wanted.program is not None:
        # The class for a program may be a relative's; take it only if it is this very instrument.
        relative = instrument.instrumentFromMidiProgram(wanted.program - 1)
        made = relative if relative.instrumentSound == wanted.sound else made
        made.midiProgram = wanted.program - 1
    made.instrumentName, made.instrumentAbbreviation = wanted.name, wanted.abbreviation
    made.instrumentSound = wanted.sound
    return made
