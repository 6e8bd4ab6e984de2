"""Transposing, and going between concert and written pitch."""

from collections.abc import Sequence
from typing import TypeVar

from ..errors import OoloiError
from ..notation.keys import require_policy
from ..notation.part_instruments import Assignments, read_assignments
from ..notation.part_selection import PartChoice
from ..pitch.factory import make_transposer
from ..pitch.intervals import is_interval_name
from ..pitch.transposer import Transposer, require_transposer
from .formats import wrap
from .gc_pause import gc_paused

_Music = TypeVar("_Music")


def transpose(
    music: _Music,
    transposer: Transposer | None = None,
    *,
    interval: str | Sequence[str] | None = None,
    by: str | Sequence[str] | None = None,
    semitones: int | None = None,
    to_key: str | None = None,
    cents: int | None = None,
    part: PartChoice = None,
    keys: str = "playable",
    movement: int | None = None,
) -> _Music:
    """Return a transposed copy of the music, of the same type.

    Say how far with one of ``transposer``, ``interval`` or ``by`` (``"M2+"``, ``"down a tone"``,
    or a list of them), ``semitones`` and ``to_key`` (``"E flat"``); ``cents`` may be added, or
    given alone.
    ``part`` names the parts to transpose. ``keys`` is playable, simplest, exact or keep.
    ``movement`` picks one movement by its number from 1, here and in every function for scores.
    """
    chosen = choose_transposer(transposer, interval, by, semitones, to_key, cents)
    with gc_paused():
        result: _Music = (
            wrap(music)
            .copy()
            .keep_movement(movement)
            .transpose(chosen, to_key, part, require_policy(keys))
            .value
        )
    return result


def choose_transposer(
    transposer: Transposer | None = None,
    interval: str | Sequence[str] | None = None,
    by: str | Sequence[str] | None = None,
    semitones: int | None = None,
    to_key: str | None = None,
    cents: int | None = None,
) -> Transposer:
    """Return the transposer that the options describe.

    With ``to_key`` it holds only the cents, since the interval depends on the music's key.
    """
    ways = {"a transposer": transposer, "interval": interval, "by": by}
    given = [
        name
        for name, value in (ways | {"semitones": semitones, "to_key": to_key}).items()
        if value is not None
    ]
    if len(given) > 1:
        raise OoloiError(f"{' and '.join(given)} each say how far to go. Give only one of them.")
    if not given and cents is None:
        raise OoloiError("Say how far to go: give a transposer, interval, by, semitones or to_key.")
    if isinstance(interval, str) and is_interval_name(interval):
        transposer = make_transposer(interval=interval)
    elif (words := by if interval is None else interval) is not None:
        from ..pitch.interval_words import read_interval

        transposer = read_interval(words)
    elif semitones is not None:
        transposer = make_transposer(chromatic=semitones)
    detune = make_transposer(cents=0 if cents is None else cents)
    if transposer is None:
        return detune
    if require_transposer(transposer).steps is None and cents:
        return make_transposer(chromatic=transposer.semitones, cents=transposer.cents + cents)
    return transposer.then(detune) if cents else transposer


def to_concert(
    music: _Music, *, instrument: Assignments | None = None, movement: int | None = None
) -> _Music:
    """Return the music at concert pitch, sounding the same.

    ``instrument`` names a part's instrument, where the music gives none or a wrong one:
    ``{"Clarinet": "clarinet-a"}``.
    """
    with gc_paused():
        result: _Music = (
            wrap(music)
            .copy()
            .keep_movement(movement)
            .to_concert(read_assignments(instrument))
            .value
        )
    return result


def to_written(
    music: _Music, *, instrument: Assignments | None = None, movement: int | None = None
) -> _Music:
    """Return the music as its players read it, sounding the same.

    ``instrument`` names the instruments to write parts for: ``{"Viola": "alto-sax-eb"}``.
    """
    with gc_paused():
        result: _Music = (
            wrap(music)
            .copy()
            .keep_movement(movement)
            .to_written(read_assignments(instrument))
            .value
        )
    return result
