"""Writing a part's new keys, clefs and instruments."""

import copy
from typing import TYPE_CHECKING, Any

from music21 import clef, instrument, key, pitch, stream

from ....notation.clefs import Clef
from ....notation.keys import Key
from ....notation.part_instruments import name_for
from ....notation.staff_settings import Plan, StaffChange
from ....notation.tones import Tone
from ....pitch.intervals import UNISON
from ....transposition.plan import clef_is_redundant
from ..elements import Stream, interval_of, set_tone, tone_of
from ..measures import Bar, Item, setters_of

if TYPE_CHECKING:
    from ....instruments.instrument import Instrument


def write_settings(part: Stream, bars: list[Bar], plan: Plan) -> None:
    """Make a part's key signatures, clefs and instruments say what the plan has changed."""
    # Do not add an opening signature to a plain stream of notes, where nobody expects one.
    is_staff = isinstance(part, stream.Part | stream.Measure) or bars[0].container is not part
    before = StaffChange()
    for ((index, offset), items), (change,) in zip(
        setters_of(bars).items(), plan.changes, strict=True
    ):
        keys, clefs, instruments = (
            [item for item in items if isinstance(item.element, kind)]
            for kind in (key.KeySignature, clef.Clef, instrument.Instrument)
        )
        added: list[Any] = []
        if change.old.key != change.new.key:
            for item in keys:
                write_key(item, change)
        if not keys and change.new.key != before.new.key and (is_staff or index or offset):
            added.append(_signature(change.new.key))
        for item in clefs:
            if (index or offset) and clef_is_redundant(before, change):
                item.container.remove(item.element)
            elif change.old.clef != change.new.clef:
                _replace(item, _clef(change.new.clef))
        if not clefs and change.new.clef != before.new.clef:
            added.append(_clef(change.new.clef))
        if plan.new_name or change.old.transposition != change.new.transposition:
            for item in instruments:
                _replace(item, _instrument(item.element, change, plan))
        renaming = plan.new_name and not (index or offset)
        if not instruments and (change.new.transposition != before.new.transposition or renaming):
            bar = bars[index].container
            start = 0 if bar is part else part.elementOffset(bar)
            earlier = part.getElementsByClass(instrument.Instrument).getElementsByOffset(
                0, start + offset
            )
            part.insert(start + offset, _instrument(earlier.last(), change, plan))
        for element in added:
            bars[index].container.insert(offset, element)
        before = change
    if plan.new_name and plan.instrument and isinstance(part, stream.Part):
        part.partName = plan.new_name
        part.partAbbreviation = name_for(plan.part.name, plan.instrument, short=True)


def _replace(item: Item, element: Any) -> None:
    """Put a new object in an item's place. The old one may be shared with other parts."""
    item.container.replace(item.element, element, allDerived=False)
    item.element = element


def write_key(item: Item, change: StaffChange) -> None:
    signature = item.element
    if change.old.key.fifths is None or change.new.key.fifths is None:
        _replace(item, _signature(change.new.key))
        return
    signature.sharps = change.new.key.fifths
    if isinstance(signature, key.Key):
        signature.tonic = _pitch(tone_of(signature.tonic).moved(change.move._replace(cents=0)))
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


def _instrument(
    old: instrument.Instrument | None, change: StaffChange, plan: Plan
) -> instrument.Instrument:
    if plan.instrument is not None and (plan.new_name or old is None):
        new = _music21_instrument(plan.instrument)
        new.partName = plan.new_name or plan.part.name or None
        if plan.new_name:
            new.partAbbreviation = name_for(plan.part.name, plan.instrument, short=True)
        if old is not None:
            new.partId, new.midiChannel = old.partId, old.midiChannel
    else:
        new = instrument.Instrument() if old is None else copy.deepcopy(old)
    new.transposition = (
        None if change.new.transposition == UNISON else interval_of(change.new.transposition)
    )
    return new


def _music21_instrument(wanted: "Instrument") -> instrument.Instrument:
    made = instrument.Instrument()
    if wanted.program is not None:
        # music21's class for the program may be a related instrument; use it only if it matches.
        relative = instrument.instrumentFromMidiProgram(wanted.program - 1)
        made = relative if relative.instrumentSound == wanted.sound else made
        made.midiProgram = wanted.program - 1
    made.instrumentName, made.instrumentAbbreviation = wanted.name, wanted.abbreviation
    made.instrumentSound = wanted.sound
    return made
