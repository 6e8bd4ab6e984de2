"""Transposing, and going between concert and written pitch."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar, cast

from ..errors import OoloiError, quote
from ..notation.keys import require_policy
from ..notation.part_instruments import Assignments
from ..notation.part_selection import PartChoice
from ..pitch.factory import make_transposer
from ..pitch.transposer import Transposer
from ..transposition.jobs import Distance
from .arguments import is_from_music21, read_instruments, read_key, read_transposer
from .formats import Wrapped, wrap
from .gc_pause import gc_paused

if TYPE_CHECKING:
    from music21.interval import IntervalBase
    from music21.key import Key
    from music21.pitch import Pitch

_Music = TypeVar("_Music")
_Words: TypeAlias = "str | Sequence[str] | IntervalBase | None"
_Distance: TypeAlias = "Transposer | IntervalBase | str | float | None"


def transpose(
    music: _Music,
    transposer: _Distance = None,
    *,
    interval: _Words = None,
    by: _Words = None,
    semitones: int | None = None,
    to_key: "str | Key | Pitch | None" = None,
    cents: int | None = None,
    part: PartChoice = None,
    keys: str = "playable",
    movement: int | None = None,
    to_range: str | tuple[str, str] | None = None,
) -> _Music:
    """Return a transposed copy of the music, of the same type.

    Say how far with one of ``transposer`` (also a music21 ``Interval``, words or semitones),
    ``interval`` or ``by`` (``"M2+"``, ``"down a tone"``, or a list of them), ``semitones`` and
    ``to_key`` (``"E flat"``, a ``Key`` or a ``Pitch``); ``cents`` may be added, or given alone.
    ``to_range`` (``"D4-D5"``, ``"alto"``) instead takes the key that best fits the sung line.
    ``part`` names the parts to transpose. ``keys`` is playable, simplest, exact or keep.
    ``movement`` picks one movement by its number from 1, here and in every function for scores.
    """
    distance = read_distance(transposer, interval, by, semitones, to_key, cents, to_range)
    keys = require_policy(keys)
    if is_from_music21(music) and part is not None:
        from ..adapters.streams.arguments import part_numbers

        part = part_numbers(part, music)
    if _is_bare(music):
        if to_key is not None:
            raise OoloiError(f"{quote(music)} is in no key. Give an interval instead of to_key.")
        keys = "exact"  # there is no signature to keep playable
    return _edited(music, movement, lambda each: each.transpose(distance, part, keys))


def _is_bare(music: object) -> bool:
    """Tell whether it is a music21 note, chord or pitch by itself."""
    return is_from_music21(music) and not getattr(music, "isStream", False)


def _edited(music: _Music, movement: int | None, edit: Callable[[Wrapped], Wrapped]) -> _Music:
    """Edit a copy of the music, and return it in the form that it came in."""
    origin = None
    if is_from_music21(music) and not _is_bare(music):
        from ..adapters.streams.excerpts import unflattened

        origin = unflattened(wrap(music).value)
    with gc_paused():
        result = edit(
            wrap(music if origin is None else origin).copy().keep_movement(movement)
        ).value
    if _is_bare(music):
        from ..adapters.streams.arguments import taken_out

        result = taken_out(result, music)
    return cast(_Music, result if origin is None else result.flatten())


def read_distance(
    transposer: _Distance = None,
    interval: _Words = None,
    by: _Words = None,
    semitones: int | None = None,
    to_key: "str | Key | Pitch | None" = None,
    cents: int | None = None,
    to_range: object = None,
) -> Distance:
    """Check the options that say how far to go."""
    ways = {"a transposer": transposer, "interval": interval, "by": by, "semitones": semitones}
    given = [
        n for n, v in (ways | {"to_key": to_key, "to_range": to_range}).items() if v is not None
    ]
    if len(given) > 1:
        raise OoloiError(f"{' and '.join(given)} each say how far to go. Give only one of them.")
    if not given and cents is None:
        raise OoloiError("Say how far to go: give a transposer, interval, by, semitones or to_key.")
    chosen = _transposer(transposer, interval, by, semitones, cents)
    if to_range is None:
        return Distance(chosen, read_key(to_key))
    from ..transposition.to_range import read_range

    return Distance(chosen, to_range=read_range(to_range))


def _transposer(
    transposer: _Distance, interval: _Words, by: _Words, semitones: int | None, cents: int | None
) -> Transposer:
    words: Any = by if interval is None else interval
    chosen = None
    if transposer is not None or is_from_music21(words) or isinstance(interval, str):
        chosen = read_transposer(words if transposer is None else transposer)
    elif words is not None:
        from ..pitch.interval_words import read_interval

        chosen = read_interval(words)
    elif semitones is not None:
        chosen = make_transposer(chromatic=semitones)
    detune = make_transposer(cents=0 if cents is None else cents)
    if chosen is None:
        return detune
    if chosen.steps is None and cents:
        return make_transposer(chromatic=chosen.semitones, cents=chosen.cents + cents)
    return chosen.then(detune) if cents else chosen


def to_concert(
    music: _Music, *, instrument: Assignments | None = None, movement: int | None = None
) -> _Music:
    """Return the music at concert pitch, sounding the same.

    ``instrument`` names a part's instrument, where the music gives none or a wrong one:
    ``{"Clarinet": "clarinet-a"}``.
    """
    instruments = read_instruments(instrument)
    return _edited(music, movement, lambda each: each.to_concert(instruments))


def to_written(
    music: _Music,
    *,
    instrument: Assignments | None = None,
    movement: int | None = None,
    octave: int | str | None = None,
) -> _Music:
    """Return the music as its players read it, sounding the same.

    ``instrument`` names the instruments to write parts for: ``{"Viola": "alto-sax-eb"}``.
    ``octave`` also moves those parts, or else all, by so many octaves; "auto" takes the best.
    """
    from ..transposition.octaves import read_octave

    instruments, octaves = read_instruments(instrument), read_octave(octave)
    return _edited(music, movement, lambda each: each.to_written(instruments, octave=octaves))
