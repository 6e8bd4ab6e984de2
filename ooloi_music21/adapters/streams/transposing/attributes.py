"""Writing a part's new keys, clefs and instruments."""

import copy
from fractions import Fraction
from typing import Any

from music21 import clef, instrument, key, stream, tie

from ....instruments.instrument import Instrument
from ....notation.keys import MODES, Key
from ....notation.part_instruments import name_for
from ....notation.staff_settings import Plan, StaffChange, StaffSetting
from ....notation.tones import Tone
from ....pitch.intervals import UNISON, Interval
from ..elements import Stream, bare_pitch, interval_of, tone_of
from ..measures import PLAYERS_CLEF, Bar, Item, notes_in, setters_of


def write_settings(part: Stream, bars: list[Bar], plan: Plan) -> None:
    """Make a part's key signatures, clefs and instruments say what the plan has changed."""
    # Do not add an opening signature to a plain stream of notes, where nobody expects one.
    is_staff = isinstance(part, stream.Part | stream.Measure) or bars[0].container is not part
    before, setters = StaffChange(), setters_of(bars)
    for ((index, offset), *_), (change,) in zip(plan.part.moments, plan.changes, strict=True):
        items = setters.get((index, offset), [])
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
        was, (old, new, *_) = before.new, change
        is_same = bool(index or offset) and was.clef == new.clef
        is_repeated = is_same and was.part_clef == new.part_clef
        has_changed = (old.clef, old.part_clef) != (new.clef, new.part_clef)
        for item in clefs:
            is_record = PLAYERS_CLEF in item.element.editorial
            if is_repeated and (is_record or before.old.clef != old.clef):
                item.container.remove(item.element)
            elif has_changed or is_record or (is_same and was.part_clef):
                item.replace(_clef(new, hidden=is_same))
        if not clefs and new.clef != was.clef:
            added.append(_clef(new, hidden=False))
        restated = plan.new_name or plan.part.octave_ignored
        if restated or change.old.transposition != change.new.transposition:
            for item in instruments:
                item.replace(_instrument(item.element, change, plan))
        renaming = plan.new_name and not (index or offset)
        if not instruments and (change.new.transposition != before.new.transposition or renaming):
            bar = bars[index].container
            at = offset + (0 if bar is part else part.elementOffset(bar))
            earlier = part.getElementsByClass(instrument.Instrument).getElementsByOffset(0, at)
            part.insert(at, _instrument(earlier.last(), change, plan))
        for element in added:
            bars[index].container.insert(offset, element)
        before = change
    if plan.new_name and plan.instrument and isinstance(part, stream.Part):
        part.partName = plan.new_name
        part.partAbbreviation = name_for(plan.part.name, plan.instrument, short=True)


def separate(bars: list[Bar], double_bar: bool) -> bool:
    """Cut the ties between two measures, and tell whether there were any."""
    before, after = bars
    if double_bar and isinstance(before.container, stream.Measure):
        before.container.rightBarline = before.container.rightBarline or "double"
    ends = [item.offset + Fraction(item.element.quarterLength) for item in before.items]
    last = [item for item, end in zip(before.items, ends, strict=True) if end == max(ends)]
    first, was_tied = [item for item in after.items if not item.offset], False
    for items, lost, left in ((last, "start", "stop"), (first, "stop", "start")):
        for each in (found for item in items for found in notes_in(item.element)):
            if each.tie and each.tie.type in (lost, "continue"):
                each.tie, was_tied = None if each.tie.type == lost else tie.Tie(left), True
    return was_tied


def write_key(item: Item, change: StaffChange) -> None:
    signature = item.element
    if change.old.key.fifths is None or change.new.key.fifths is None or change.new.key.keyless:
        item.replace(_signature(change.new.key))
        if change.new.key_hidden:
            item.element.style.hideObjectOnPrint = True
        return
    signature.sharps = change.new.key.fifths
    if isinstance(signature, key.Key):
        fifths = change.new.key.tonic - change.old.key.tonic
        move = Interval(4 * fifths, 7 * fifths)
        signature.mode = change.new.key.mode or signature.mode
        signature.tonic = bare_pitch(tone_of(signature.tonic).moved(move))
    signature.clearCache()


def _signature(wanted: Key) -> key.KeySignature:
    signature = key.KeySignature(wanted.fifths)
    if wanted.fifths is None:
        signature.alteredPitches = [bare_pitch(Tone(e.letter, e.alter)) for e in wanted.accidentals]
    elif wanted.keyless:
        signature.mode = wanted.mode  # type: ignore[attr-defined]  # music21's writer exports it
    has_mode = wanted.traditional and wanted.mode in MODES
    return signature.asKey(wanted.mode) if has_mode else signature


def _clef(setting: StaffSetting, hidden: bool) -> clef.Clef:
    """Return a staff's clef. At concert pitch it records the player's, if need be unprinted."""
    sign, line, octave = setting.clef
    made = clef.clefFromString(f"{sign}{line}", octaveShift=octave)
    if setting.part_to_sounding is not None:
        made.editorial[PLAYERS_CLEF] = tuple(setting.player_clef)
    if hidden:
        made.style.hideObjectOnPrint = True
    return made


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
    move = change.new.transposition
    new.transposition = None if move == UNISON else interval_of(move)
    return new


def _music21_instrument(wanted: Instrument) -> instrument.Instrument:
    made = instrument.Instrument()
    if wanted.program is not None:
        # music21's class for the program may be a related instrument; use it only if it matches.
        relative = instrument.instrumentFromMidiProgram(wanted.program - 1)
        made = relative if relative.instrumentSound == wanted.sound else made
        made.midiProgram = wanted.program - 1
    made.instrumentName, made.instrumentAbbreviation = wanted.name, wanted.abbreviation
    made.instrumentSound = wanted.sound
    return made
