"""A music21 note as the page sees it, and writing it back."""

from collections.abc import Iterator
from typing import Any

from music21 import articulations, expressions, key, note, pitch

from ....notation.accidentals import FAMILIES, VALUES
from ....notation.ornaments import LOWER, UPPER
from ....notation.tones import Alter
from ....transposition.apply import Neighbour, WrittenNote
from ....transposition.fretted.fret_choice import Stop
from ..elements import set_tone, tone_of
from ..measures import Item, notes_in

_SIGNS = {
    "double-flat": "flat-flat",
    "half-sharp": "quarter-sharp",
    "half-flat": "quarter-flat",
    "one-and-a-half-sharp": "three-quarters-sharp",
    "one-and-a-half-flat": "three-quarters-flat",
}
_BEAMS = {"start": "begin", "continue": "continue", "stop": "end"}
_FIXED_SIZE = ("HalfStep", "WholeStep")  # such an ornament takes no accidental
TECHNIQUES = (
    articulations.Fingering,
    articulations.Harmonic,
    articulations.OpenString,
    articulations.StringThumbPosition,
)


class StreamNote(WrittenNote):
    owner: note.NotRest  # the note itself, or its chord
    note: note.Note
    ornaments: tuple[tuple[Neighbour, Any, str], ...] = ()  # each with the attribute of its sign


def sign_of(accidental: pitch.Accidental) -> str:
    return _SIGNS.get(accidental.name, accidental.name)


def read_notes(item: Item) -> list[StreamNote]:
    heads, owner = [], item.element
    for index, member in enumerate(notes_in(owner)):
        head = StreamNote()
        head.note, head.owner, head.tone = member, owner, tone_of(member.pitch)
        head.chord, head.grace, head.time = index > 0, owner.duration.isGrace, item.offset
        head.onset = None if head.grace else item.offset
        head.tied = member.tie is not None and member.tie.type in ("stop", "continue")
        head.hidden = owner.hasStyleInformation and owner.style.hideObjectOnPrint
        stems = (each.stemDirection for each in (owner, member))
        head.stem = next((stem for stem in stems if stem != "unspecified"), None)
        head.beam = _BEAMS.get(owner.beams.beamsList[0].type) if owner.beams.beamsList else None
        accidental = member.pitch.accidental
        if accidental is not None and (accidental.displayStatus or accidental.name in FAMILIES):
            head.sign = sign_of(accidental)
            head.editorial = (
                accidental.displayStyle != "normal" or accidental.displayType == "always"
            )
        heads.append(head)
    if heads and owner.expressions:
        _read_ornaments(max(heads, key=lambda head: head.tone.cents), owner)
    return heads


def _read_ornaments(head: StreamNote, owner: note.NotRest) -> None:
    for ornament in owner.expressions:
        if isinstance(ornament, expressions.Turn):
            sides = [(UPPER, "upperAccidental"), (LOWER, "lowerAccidental")]
        elif isinstance(ornament, expressions.Trill | expressions.GeneralMordent):
            sides = [(LOWER if ornament.direction == "down" else UPPER, "accidental")]
        else:
            continue
        for steps, name in () if type(ornament).__name__.startswith(_FIXED_SIZE) else sides:
            accidental = getattr(ornament, name)
            neighbour = Neighbour(steps, None if accidental is None else sign_of(accidental))
            head.neighbours += (neighbour,)
            head.ornaments += ((neighbour, ornament, name),)


def write_note(head: StreamNote, decided: bool) -> None:
    """``decided`` says that the part's accidentals are laid out, not left to music21."""
    target = head.note.pitch
    if head.new_tone == head.tone and head.new_sign == head.sign:
        return
    set_tone(target, head.new_tone, head.step.move.cents)
    shown = head.new_sign is not None and (decided or head.sign is not None)
    if shown and target.accidental is None:
        target.accidental = pitch.Accidental("natural")
    if target.accidental is not None:
        if not (shown or target.accidental.alter):
            target.accidental = None
        else:
            target.accidental.displayStatus = shown or (False if decided else None)
            if shown and head.new_sign in FAMILIES and head.new_sign not in _SIGNS.values():
                target.accidental.setAttributeIndependently("name", head.new_sign)
    for each in (head.note, head.owner):
        if each.hasStyleInformation and head.new_tone.diatonic_step != head.tone.diatonic_step:
            each.style.absoluteY = None
    head.owner.clearCache()
    if head.ornaments:
        _write_ornaments(head)


def _write_ornaments(head: StreamNote) -> None:
    for neighbour, ornament, name in head.ornaments:
        if neighbour.new_sign != neighbour.sign and neighbour.new_sign in VALUES:
            old = getattr(ornament, name)
            new = _accidental(VALUES[neighbour.new_sign])
            new.displayStatus = True if old is None else old.displayStatus
            setattr(ornament, name, new)
    for _, ornament, _ in head.ornaments:
        if ornament.ornamentalPitches:  # worked out for the old note
            signature = key.KeySignature(head.step.new.key.fifths or 0)
            ornament.resolveOrnamentalPitches(head.owner, keySig=signature)


def turn_stem(head: StreamNote) -> None:
    for each in (head.note, head.owner):
        if each.stemDirection == head.stem:
            each.stemDirection = "up" if head.stem == "down" else "down"
    for mark in head.owner.articulations:
        mark.placement = None
    if head.note.tie is not None:
        head.note.tie.placement = None


def stops_of(heads: list[StreamNote]) -> Iterator[tuple[StreamNote, Stop, Any, Any]]:
    """Yield the fretted heads of one note or chord, each with its string and fret marks."""
    for head in heads:
        if head.note is not head.owner:
            yield from _paired([head], head.note.articulations)
    if heads:
        # A chord keeps all its notes' marks in one list, from the lowest note up.
        rising = sorted(heads, key=lambda head: head.tone.cents)
        yield from _paired(rising, heads[0].owner.articulations)


def _paired(
    heads: list[StreamNote], marks: list[Any]
) -> Iterator[tuple[StreamNote, Stop, Any, Any]]:
    strings = [mark for mark in marks if isinstance(mark, articulations.StringIndication)]
    frets = [mark for mark in marks if isinstance(mark, articulations.FretIndication)]
    for index, (head, fret) in enumerate(zip(heads, frets, strict=False)):
        string = strings[index] if len(strings) == len(frets) else None
        yield head, Stop(-1 - index if string is None else string.number, fret.number), string, fret


def _accidental(alter: Alter) -> pitch.Accidental:
    """Return the nearest of music21's accidentals, which have quarter tones only near natural."""
    return pitch.Accidental(round(alter / 50) / 2 if -175 < alter < 175 else round(alter / 100))
