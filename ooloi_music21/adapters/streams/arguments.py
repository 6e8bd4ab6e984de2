"""Read music21's objects where a function takes an interval, a key, an instrument or a note."""

import copy
from typing import Any

from music21 import instrument, interval, key, note, pitch, stream

from ...errors import OoloiError, quote
from ...instruments.instrument import Instrument
from ...notation.keys import MODES
from ...pitch.factory import make_transposer
from ...pitch.transposer import Transposer
from ...registry.instruments import recognise
from .elements import Stream, move_of, parts_of, transposition_of


def transposer_of(given: Any) -> Transposer:
    """Read an ``Interval``. One that was made from semitones is spelt for the simplest key."""
    if isinstance(given, interval.DiatonicInterval):
        given = interval.Interval(diatonic=given)
    if isinstance(given, interval.Interval) and not given.implicitDiatonic:
        return Transposer((move_of(given),))
    if isinstance(given, interval.Interval | interval.ChromaticInterval):
        move = move_of(interval.ChromaticInterval(given.semitones))
        return make_transposer(chromatic=move.semitones, cents=move.cents)
    raise OoloiError(f"{quote(given)} has no exact size. Give an Interval such as Interval('m3').")


def key_name_of(given: Any) -> str:
    """Name a ``Key``, or the tonic that a ``Pitch`` or ``Note`` gives."""
    if isinstance(given, key.Key):
        return f"{key_name_of(given.tonic)} {given.mode if given.mode in MODES else ''}".strip()
    if isinstance(given, pitch.Pitch | note.Note):
        return str(given.name).replace("-", "b")
    raise OoloiError(f"{quote(given)} names no tonic. Give a Key or a Pitch, such as Key('E-').")


def instrument_of(given: Any) -> Instrument:
    """Return our instrument for one of music21's, or for its class, with the same transposition."""
    given = given() if isinstance(given, type) else given
    if not isinstance(given, instrument.Instrument):
        raise OoloiError(f"{quote(given)} is not an instrument. Give one such as Clarinet().")
    up, name = transposition_of(given).inverse(), given.instrumentName or given.partName or ""
    found = recognise(name, sound=given.instrumentSound, recorded=up if any(up) else None)
    # music21 leaves out the octave of a guitar and the like.
    written = found and found.instrument.written_interval()
    if found and written and (written == up or (written.is_octaves and not any(up))):
        return found.instrument
    name = " ".join(name.split()) or "Instrument"
    return Instrument(
        "-".join(name.lower().replace("=", " ").split()),
        name,
        ("interval", up.name, "cents", up.cents),
        sound=given.instrumentSound,
        program=None if given.midiProgram is None else given.midiProgram + 1,
    )


def part_numbers(given: Any, music: Any) -> Any:
    """Replace each of a score's own ``Part`` objects with its number, and leave any other value."""
    found = parts_of(music) if isinstance(music, stream.Stream) else []
    numbers = {id(part): number for number, (part, _) in enumerate(found, 1)}
    if isinstance(given, list | tuple | stream.iterator.StreamIterator):
        return [numbers.get(id(each), each) for each in given]
    return numbers.get(id(given), given)


def is_element(given: object) -> bool:
    """Tell whether it is a bare note, chord, chord symbol, rest or pitch."""
    return isinstance(given, note.GeneralNote | pitch.Pitch)


def stream_around(element: note.GeneralNote | pitch.Pitch) -> Stream:
    """Return a stream that holds a copy of a bare element."""
    copied = copy.deepcopy(element)
    around = stream.Stream[note.GeneralNote]()
    around.insert(0, note.Note(copied) if isinstance(copied, pitch.Pitch) else copied)
    return around


def taken_out(around: Stream, original: object) -> Any:
    """Undo ``stream_around``."""
    element = around.getElementsByClass(note.GeneralNote)[0]
    around.remove(element)
    if not isinstance(original, pitch.Pitch):
        return element
    moved = copy.deepcopy(element.pitches[0])
    if original.octave is None:
        moved.octave = None
    return moved
