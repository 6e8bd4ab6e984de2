"""Reading a stream's part: its elements bar by bar, and its keys, clefs and transpositions."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from typing import Any

from music21 import clef, harmony, instrument, key, note, stream

from ...errors import Place, warn
from ...midi.events import DRUM_CHANNEL
from ...notation.clefs import TREBLE, Clef
from ...notation.note_roles import Player, pitches_are_drum_keys
from ...notation.octave_clefs import without_repeated_octaves
from ...notation.part_selection import with_group
from ...notation.staff_settings import (
    START,
    Moment,
    PartSettings,
    Position,
    StaffSetting,
    has_pitched_clef,
)
from .elements import Stream, clef_of, group_name, key_of, tone_of, transposition_of, upper_staff

SETTERS = (key.KeySignature, clef.Clef, instrument.Instrument)
PLAYERS_CLEF = "ooloi_players_clef"  # in a concert clef's editorial, since music21 has no place
# In the editorial of a later movement's instruments: whether it is not the one that the part names.
DOUBLING = "ooloi_doubling"
_FAR_APART = 10**7  # quarter notes


@dataclass(slots=True)
class Item:
    """An element of a bar, and the stream that holds it."""

    offset: int | Fraction  # in its bar
    element: Any
    container: Stream
    inherited: bool = False  # it lies outside the part, in the score

    def replace(self, element: Any) -> None:
        """Put a new object in its place. The old one may be shared with other parts."""
        self.container.replace(self.element, element, allDerived=False)
        self.element = element


@dataclass(slots=True)
class Bar:
    """A measure's elements, including those in its voices."""

    number: str
    container: Stream  # the measure, or a part that has none
    items: list[Item] = field(default_factory=list)  # voice by voice


def _exact(offset: float | Fraction) -> int | Fraction:
    return int(offset) if offset == int(offset) else Fraction(offset)


def _items(container: Stream, start: int | Fraction) -> Iterator[Item]:
    for element in container.elements:
        offset = start + _exact(container.elementOffset(element))
        if element.isStream:
            yield from _items(element, offset)
        else:
            yield Item(offset, element, container)


def bars_of(part: Stream, score: Stream) -> list[Bar]:
    """Return a part's bars. An element outside the measures joins the bar at its offset."""
    measures = [element for element in part.elements if isinstance(element, stream.Measure)]
    bars = [Bar(measure.measureNumberWithSuffix(), measure) for measure in measures]
    starts = [_exact(part.elementOffset(measure)) for measure in measures] or [0]
    bars = bars or [Bar(str(getattr(part, "number", 1)), part)]

    loose = [
        Item(_exact(score.elementOffset(element)), element, score, inherited=True)
        for element in (score.elements if score is not part else ())
        if isinstance(element, key.KeySignature)
    ]
    if isinstance(part, stream.Measure | stream.Voice):
        loose += [Item(0, element, score, inherited=True) for element in context_of(part)]
    for element in part.elements:
        offset = _exact(part.elementOffset(element))
        if not element.isStream:
            loose.append(Item(offset, element, part))
        elif not isinstance(element, stream.Measure):
            loose += _items(element, offset)
    for item in loose:
        index = max(bisect_right(starts, item.offset) - 1, 0)
        item.offset = max(item.offset - starts[index], 0)
        bars[index].items.append(item)
    for bar, measure in zip(bars, measures, strict=False):
        bar.items += _items(measure, 0)
    return bars


def context_of(excerpt: Stream, kinds: tuple[type, ...] = SETTERS) -> Iterator[Any]:
    """Yield the key, clef and instrument that a measure or voice inherits from its part."""
    for kind in kinds:
        if not excerpt.getElementsByClass(kind).getElementsByOffset(0):
            found = excerpt.getContextByClass(kind)
            if found is not None and found not in excerpt.recurse():
                yield found


def notes_in(element: object) -> list[note.Note]:
    """Return the pitched notes that an element plays. A chord symbol plays none."""
    if isinstance(element, note.Note):
        return [element]
    if not isinstance(element, note.NotRest) or (
        isinstance(element, harmony.Harmony) and not element.writeAsChord
    ):
        return []
    return [member for member in getattr(element, "notes", ()) if isinstance(member, note.Note)]


def timed_elements(bars: list[Bar]) -> Iterator[tuple[int | Fraction, Any]]:
    """Yield every element with a time. The bars are set far apart, so that they never overlap."""
    for index, bar in enumerate(bars):
        for item in bar.items:
            yield index * _FAR_APART + item.offset, item.element


def setters_of(bars: list[Bar]) -> dict[Position, list[Item]]:
    """Return the keys, clefs and instruments by position, in order. START is always there."""
    found: dict[Position, list[Item]] = {START: []}
    for index, bar in enumerate(bars):
        for item in bar.items:
            if isinstance(item.element, SETTERS):
                found.setdefault((index, item.offset), []).append(item)
    return dict(sorted(found.items()))


def warn_of_unmarked(location: str, taken_as: str) -> None:
    warn(
        f"{location}: atSoundingPitch is 'unknown', so its notes were taken as {taken_as} pitch. "
        "Set it to True or False."
    )


def read_settings(
    part: Stream, bars: list[Bar], number: int, location: str, sounding: bool | None
) -> PartSettings:
    """Read the settings of a part, which is at ``sounding`` or else at written pitch."""
    setters = setters_of(bars)
    elements = (item.element for items in setters.values() for item in items)
    instruments = [element for element in elements if isinstance(element, instrument.Instrument)]
    first = instruments[0] if instruments else instrument.Instrument()
    own_id = part.id if isinstance(part.id, str) else None
    name = _name_of(part, first)
    is_staff = isinstance(part, stream.PartStaff)
    part_id = first.partId if own_id in (None, name) or is_staff else own_id
    if is_staff and not name:  # often only the right hand has one
        upper = upper_staff(part)
        player = upper.recurse().getElementsByClass(instrument.Instrument).first()
        name = _name_of(upper, player or first) or group_name(part)
    name = with_group(name, partial(group_name, part))
    part_id = str(part_id or own_id or f"P{number}")
    location = Place(f'{location}, part "{name or part_id}"').at(number)
    transposes = any(each.transposition is not None for each in instruments)
    if sounding is None and any(transposition_of(each).total_cents for each in instruments):
        warn_of_unmarked(location, "written")
    moments, setting, players_clef = [], StaffSetting(), None
    for position, items in setters.items():
        for item in items:
            setting = _after(setting, item.element, bool(sounding) and transposes)
            if isinstance(item.element, clef.Clef):
                recorded = item.element.editorial.get(PLAYERS_CLEF)
                players_clef = recorded and Clef(*recorded)
        if setting.part_to_sounding is not None:
            is_plain = players_clef == setting.clef == TREBLE
            setting = setting._replace(part_clef=None if is_plain else players_clef)
        states_key = any(isinstance(item.element, key.KeySignature) for item in items)
        moments.append(Moment(position, (setting,), states_key))

    played = [i.element for bar in bars for i in bar.items if isinstance(i.element, note.NotRest)]
    drums = any(isinstance(e, note.Unpitched) or "PercussionChord" in e.classes for e in played)
    pitched = has_pitched_clef(moments) and (any(map(notes_in, played)) or not drums)
    sounds = tuple((each.instrumentName or "", each.instrumentSound) for each in instruments)
    pitched = pitched and not (instruments and all(_is_drum(each, name) for each in instruments))
    read = PartSettings(
        part_id, name or own_id or "", location, tuple(moments), transposes, sounds, pitched, number
    )._replace(lower_staff=upper_staff(part) is not part, omits_part_clefs=True)
    if not read.has_octave_clef:
        return read
    tones = [tone_of(each.pitch) for element in played for each in notes_in(element)]
    return without_repeated_octaves(read, lambda _: tones)


def _name_of(part: Stream, player: instrument.Instrument) -> str:
    return " ".join(str(getattr(part, "partName", None) or player.bestName() or "").split())


def _is_drum(source: instrument.Instrument, part_name: str) -> bool:
    """Tell whether an instrument's notes are drums, even if they are written as pitches."""
    if isinstance(source, instrument.UnpitchedPercussion):
        return True
    player = Player(part_name or source.instrumentName or "", source.instrumentSound)
    return source.midiChannel == DRUM_CHANNEL and pitches_are_drum_keys(player, source.midiProgram)


def _after(setting: StaffSetting, element: object, sounding: bool) -> StaffSetting:
    if isinstance(element, key.KeySignature):
        hidden = element.hasStyleInformation and element.style.hideObjectOnPrint
        return setting._replace(key=key_of(element), key_hidden=hidden)
    if isinstance(element, clef.Clef):
        return setting._replace(clef=clef_of(element))
    assert isinstance(element, instrument.Instrument)
    if sounding:
        return setting._replace(part_to_sounding=transposition_of(element))
    return setting._replace(to_sounding=transposition_of(element))
