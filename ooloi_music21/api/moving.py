"""Transposing, and going between concert and written pitch.

The ``*_owned`` functions may change the music that they are given. The command uses them on a
file that it has just read, which spares it a copy of the score.
"""

import re
from collections.abc import Iterable
from typing import Any, TypeVar

from ..notation.keys import require_policy
from ..notation.players import Assignments, assign, read_assignments
from ..notation.ranges import warn_of_range
from ..pitch.errors import OoloiError, quote, warn
from ..pitch.factory import make_transposer
from ..pitch.transposer import Transposer, require_transposer
from .collector import without_collector
from .kinds import kind_of
from .scores import open_score, own_copy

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
    """Return the music with its sound moved, as the kind of thing that it was.

    Say how far with one of ``transposer``, ``interval`` (``"M2+"``), ``by`` (``"down minor
    third"``), ``semitones`` and ``to_key`` (``"Eb"``); ``cents`` adds to any, or stands alone.
    ``part`` names the parts to move. ``keys`` is playable, simplest, exact or keep.
    """
    chosen = choose_transposer(transposer, interval, by, semitones, to_key, cents)
    with without_collector():
        moved: _Music = transpose_owned(own_copy(music), chosen, to_key, part, keys)
    return moved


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
        transposer = make_transposer(*_words(by))
    elif interval is not None or semitones is not None:
        transposer = make_transposer(interval=interval, chromatic=semitones)
    detune = make_transposer(cents=0 if cents is None else cents)
    if transposer is None:
        return detune
    if require_transposer(transposer).steps is None and cents:
        return make_transposer(chromatic=transposer.semitones, cents=transposer.cents + cents)
    return transposer.then(detune) if cents else transposer


def _words(by: str) -> list[str | int]:
    words: list[str | int] = []
    for word in by.replace(",", " ").split():
        if re.fullmatch(r"[+-]?[0-9]{1,18}", word):
            words.append(int(word))
        elif words[-1:] == ["interval"]:
            words.append(word)  # M is not m
        elif word.lower() not in ("a", "an", "and"):
            words.append(word.lower())
    return words


def transpose_owned(
    music: Any,
    transposer: Transposer,
    to_key: str | None,
    part: str | Iterable[str] | None,
    keys: str,
) -> Any:
    from ..notation import transposing
    from ..notation.selection import select_parts
    from ..notation.texts import warn_of_headings

    keys = require_policy(keys)
    if kind_of(music) == "midi":
        from ..adapters.midi.moving import opening_key, transpose_midi

        if to_key is not None:
            name = str(music.filename or "The MIDI file")
            move = transposing.interval_to_key(opening_key(music, part), to_key, name)
            transposer = Transposer((move._replace(cents=transposer.cents),))
        return transpose_midi(music, transposer, part=part, keys=keys)

    score = open_score(music)
    wanted = select_parts(part, [(each.id, each.name) for each in score.outlines], score.name)
    outlines = [each for index, each in enumerate(score.outlines) if index in wanted]
    if to_key is None:
        move = transposing.interval_for(transposer, outlines)
    else:
        opening = transposing.opening_key(outlines, score.name)
        move = transposing.interval_to_key(opening, to_key, score.name)
        move = move._replace(cents=transposer.cents)
    warn_of_range(score.name, score.rewrite(transposing.plan_transposition(outlines, move, keys)))
    if move.fifths:
        warn_of_headings(score.name, score.titles(), outlines)
    if move.cents % 50:
        warn(
            f"{score.name}: no sign shows {move.cents:+d} cents, so only the pitches have them. "
            "Some notation programs misread such pitches."
        )
    return music


def to_concert(music: _Music, *, instrument: Assignments | None = None) -> _Music:
    """Return the music at concert pitch, sounding the same.

    ``instrument`` says what parts are written for, where the music does not or is wrong:
    ``{"Clarinet": "clarinet-a"}``.
    """
    with without_collector():
        moved: _Music = concert_owned(own_copy(music), instrument)
    return moved


def concert_owned(music: Any, instrument: Assignments | None) -> Any:
    from ..notation.concert import plan_concert

    assigned = read_assignments(instrument)
    if kind_of(music) == "midi":
        from ..adapters.midi.moving import concert_midi

        return concert_midi(music, assigned)
    score = open_score(music)
    by_index = assign(assigned, score.outlines, score.name)
    plans, vouched = plan_concert(score.outlines, by_index, score.concert, score.one_flag_a_part)
    score.rewrite(plans)
    if vouched:
        score.mark_concert(True)
    return music


def to_written(music: _Music, *, instrument: Assignments | None = None) -> _Music:
    """Return the music as its players read it, sounding the same.

    ``instrument`` says what to write parts for: ``{"Viola": "alto-sax-eb"}``.
    """
    with without_collector():
        moved: _Music = written_owned(own_copy(music), instrument)
    return moved


def written_owned(music: Any, instrument: Assignments | None) -> Any:
    from ..notation.written import plan_written

    assigned = read_assignments(instrument)
    if kind_of(music) == "midi":
        from ..adapters.midi.moving import written_midi

        return written_midi(music, assigned)
    score = open_score(music, unmarked_is_concert=True)
    by_index = assign(assigned, score.outlines, score.name)
    warn_of_range(score.name, score.rewrite(plan_written(score.outlines, by_index, score.name)))
    score.mark_concert(False)
    return music
