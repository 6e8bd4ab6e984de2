"""Transposing, and going between concert and written pitch."""

import re
from collections.abc import Iterable
from typing import TypeVar

from ..errors import OoloiError, quote
from ..notation.keys import require_policy
from ..notation.part_instruments import Assignments, read_assignments
from ..pitch.factory import make_transposer
from ..pitch.transposer import Transposer, require_transposer
from .formats import wrap
from .gc_pause import gc_paused

_Music = TypeVar("_Music")


def transpose(
    music: _Music,
    transposer: Transposer | None = None,
    *,
    interval: str | None = None,
    by: str | None = None,
    semitones: int | None = None,
    to_key: str | None = None,
    cents: int | None = None,
    part: str | Iterable[str] | None = None,
    keys: str = "playable",
) -> _Music:
    """Return a transposed copy of the music, of the same type.

    Say how far with one of ``transposer``, ``interval`` (``"M2+"``), ``by`` (``"down minor
    third"``), ``semitones`` and ``to_key`` (``"Eb"``); ``cents`` may be added, or given alone.
    ``part`` names the parts to transpose. ``keys`` is playable, simplest, exact or keep.
    """
    chosen = choose_transposer(transposer, interval, by, semitones, to_key, cents)
    with gc_paused():
        result: _Music = (
            wrap(music).copy().transpose(chosen, to_key, part, require_policy(keys)).value
        )
    return result


def choose_transposer(
    transposer: Transposer | None = None,
    interval: str | None = None,
    by: str | None = None,
    semitones: int | None = None,
    to_key: str | None = None,
    cents: int | None = None,
) -> Transposer:
    """Return the transposer that the options describe; with ``to_key``, only its cents."""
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
    if by is not None:
        if not isinstance(by, str):
            raise OoloiError(f"by is {quote(by)}. Give words, such as 'down minor third'.")
        transposer = make_transposer(*_split_words(by))
    elif interval is not None or semitones is not None:
        transposer = make_transposer(interval=interval, chromatic=semitones)
    detune = make_transposer(cents=0 if cents is None else cents)
    if transposer is None:
        return detune
    if require_transposer(transposer).steps is None and cents:
        return make_transposer(chromatic=transposer.semitones, cents=transposer.cents + cents)
    return transposer.then(detune) if cents else transposer


def _split_words(by: str) -> list[str | int]:
    """Turn a phrase such as "down a minor third" into make_transposer's words."""
    words: list[str | int] = []
    for word in by.replace(",", " ").split():
        if re.fullmatch(r"[+-]?[0-9]{1,18}", word):
            words.append(int(word))
        elif words[-1:] == ["interval"]:
            words.append(word)  # M is not m
        elif word.lower() not in ("a", "an", "and"):
            words.append(word.lower())
    return words


def to_concert(music: _Music, *, instrument: Assignments | None = None) -> _Music:
    """Return the music at concert pitch, sounding the same.

    ``instrument`` names a part's instrument, where the music gives none or a wrong one:
    ``{"Clarinet": "clarinet-a"}``.
    """
    with gc_paused():
        result: _Music = wrap(music).copy().to_concert(read_assignments(instrument)).value
    return result


def to_written(music: _Music, *, instrument: Assignments | None = None) -> _Music:
    """Return the music as its players read it, sounding the same.

    ``instrument`` names the instruments to write parts for: ``{"Viola": "alto-sax-eb"}``.
    """
    with gc_paused():
        result: _Music = wrap(music).copy().to_written(read_assignments(instrument)).value
    return result
