"""Reduce a score to the two staves of a keyboard."""

from collections.abc import Iterator
from copy import deepcopy
from fractions import Fraction

from lxml import etree

from ...adapters.musicxml import editing
from ...adapters.musicxml.adapter import XmlScore
from ...adapters.musicxml.document import Element, Part, parts_of
from ...adapters.musicxml.editing import holding, make, set_child
from ...adapters.musicxml.editing.accidentals import add_accidentals
from ...adapters.musicxml.editing.shorthands import replace_notes
from ...adapters.musicxml.editing.slots import put, refine, slot_finder
from ...adapters.musicxml.editing.voices import WHOLE_NOTE_ORDER, add, drop, mend_beams
from ...adapters.musicxml.reading.shorthands import Shorthand
from ...adapters.musicxml.reading.view import PartView
from ...adapters.musicxml.reading.voices import Event
from ...errors import gather_warnings
from ...instruments.instrument import Instrument
from ...transposition.jobs import to_written
from ..players import Splitter
from ..players.assignment import cents_of, from_top
from ..players.writing import dynamic_alone
from .playable import drop_marks, read_line
from .voices import staves_of

_REST_PLACE = ("display-step", "display-octave")
_DYNAMICS = "direction[*/dynamics]"
_JOINS = "grace | tie | */slur | */tuplet"
_Timed = tuple[Fraction, Fraction, Element]  # a note, with its onset and length


def reduce_score(
    splitter: Splitter, views: list[PartView], keyboard: Instrument, reach: int
) -> tuple[Part, set[int]]:
    """Add a part with these parts' notes. Also return the measures that stretch over ``reach``."""
    document, copies = splitter.document, [PartView(splitter.copy(each.part)) for each in views]
    parts = [staff.part for each in copies for staff in staves_of(each, splitter)]
    with gather_warnings():  # this is only to reach sounding pitch
        assigned = {each.id: keyboard for each in parts}
        wanted = [at for at, each in enumerate(parts_of(document)) if each.id in assigned]
        to_written(lambda: XmlScore(document), assigned, wanted, 0, lambda *_: None)
    means = {view: read_line(view).mean for view in map(PartView, parts)}
    for part in parts:
        drop_marks(part.element, keyboard)
    target = PartView(splitter.copy(parts[0], finished=True))
    staves = sorted(filter(means.get, means), key=lambda each: -means[each])
    half = len(staves) // 2
    half += len(staves) % 2 and means[staves[half]] > 62  # an odd one above D4 is the right hand's
    singer = parts[0] if parts[0].element.xpath("*/note/lyric") else None  # goes first, with words
    hands = sorted(staves[:half], key=lambda each: each.part is not singer), staves[half:]
    for number, staff in enumerate(staves):
        for slur in staff.part.element.iter("slur"):  # they now share a part
            slur.set("number", str((2 * number + (slur.get("number", "1") != "1")) % 16 + 1))
    refine(target, (Fraction(1, each.opening_divisions(1)) for each in staves))
    leaders = sorted(staves, key=lambda each: -len(each.part.element.xpath(f"*/{_DYNAMICS}")))
    wide = set()
    for index, measure in enumerate(target.all):
        rest = holding("note", make("rest", measure="yes"))
        silence, new = [Event(Fraction(0), target.timeline(index).length, (rest,), "", False)], []
        for number, hand in enumerate(hands, 1):
            voices = [voice for each in hand for voice in from_top(each.voices(index))]
            sounding = [voice for voice in voices if not all(event.is_rest for event in voice)]
            new += (notes := list(_merged(sounding or voices[:1] or [silence], number)))
            held = [(float(at), float(at + size), float(cents_of(n))) for at, size, n in notes]
            chords = ([c for a, b, c in held if c and a <= at < b] for at in {e[0] for e in held})
            if any(chord and max(chord) - min(chord) > reach for chord in chords):
                wide.add(index)
        old = measure.findall("note")
        replace_notes(target, Shorthand(measure, index, 1, old, 0), old, new)
        # A bar without dynamics takes those of the most fully marked staff that plays in it.
        playing = [each for each in leaders if each.all[index].xpath("note/pitch")]
        for staff in () if measure.xpath(_DYNAMICS) else playing[:1]:
            for mark in staff.all[index].xpath(_DYNAMICS):
                slot = slot_finder(target, index)(staff.timeline(index).onsets[mark])
                put(target, index, slot, dynamic_alone(mark))
    drop(target.part.element.iter("clef", "staves"))
    clefs = (
        holding("clef", make("sign", sign), make("line", line), number=n)
        for sign, line, n in ("G21", "F42")
    )
    opening = editing.opening_attributes(target.all[0])
    for each in (make("staves", "2"), *clefs):
        editing.insert_in_order(opening, each, editing.ATTRIBUTES_ORDER)
    target.changed()
    add_accidentals(target, target.settings, range(len(target.all)))
    for part in parts:
        splitter.remove(part)
    return target.part, wide


def _merged(voices: list[list[Event]], staff: int) -> Iterator[_Timed]:
    """Yield a hand's notes, with a unison once. Of over two voices, those in step make chords."""
    by_rhythm: dict[object, list[list[Event]]] = {}
    for rank, voice in enumerate(voices):
        rhythm = tuple((event.onset, event.length, event.is_rest) for event in voice)
        by_rhythm.setdefault(rhythm if len(voices) > 2 else rank, []).append(voice)
    seen, layers = set(), list[list[_Timed]]()
    for together in by_rhythm.values():
        layers.append([])
        for events in zip(*together, strict=True):
            (onset, length, *_), before = events[0], len(layers[-1])
            for note in (deepcopy(note) for event in events for note in event.notes):
                key, is_joined = (onset, length, cents_of(note)), note.xpath(_JOINS)
                is_chord = len(layers[-1]) > before
                if key not in seen or (is_joined and not is_chord):
                    etree.strip_elements(note, "chord", "stem", "instrument", *_REST_PLACE)
                    drop(note.xpath("beam | lyric | */fermata | */tuplet") if is_chord else ())
                    layers[-1].append((onset, length, add(note, *[make("chord")] * is_chord)))
                seen.add(key)
    for rank, notes in enumerate(layers := list(filter(None, layers))):
        mend_beams([note for *_, note in notes if note.find("chord") is None])
        for *_, note in notes:
            etree.strip_attributes(note, "default-x", "default-y", "placement", "orientation", "id")
            for fermata in note.iter("fermata"):
                fermata.set("type", "inverted" if rank else "upright")
            drop(note.findall("lyric") if rank or staff > 1 else ())
            set_child(note, "voice", str(4 * staff - 3 + rank + 8 * (rank > 3)), WHOLE_NOTE_ORDER)
            if len(layers) > 1 and note.find("pitch") is not None:
                add(note, make("stem", "down" if rank else "up"))
            set_child(note, "staff", str(staff), WHOLE_NOTE_ORDER)
        yield from notes
