"""Exporting music as MIDI, or as exact notes."""

import os
from typing import TYPE_CHECKING, Any, Literal, overload

from ..errors import OoloiError, quote
from ..midi.writing.cent_modes import require_mode
from .formats import Music, wrap

if TYPE_CHECKING:
    from typing import TypeAlias

    from mido import MidiFile

    from ..exact import ExactNote, Tuning
    from ..exact.hertz import Quantity
    from ..notation.intonation import Intonation
    from ..playback.exact_notes import Tempo

    TuningName: TypeAlias = "str | os.PathLike[str] | Tuning | None"

Kbm = str | os.PathLike[str] | None


@overload
def to_midi(
    music: Music,
    *,
    repeats: bool = ...,
    no_repeats: bool = ...,
    mode: str = ...,
    split: Literal[False] = ...,
    tuning: "TuningName" = ...,
    a4: "Quantity | None" = ...,
    kbm: Kbm = ...,
) -> "MidiFile": ...


@overload
def to_midi(
    music: Music,
    *,
    repeats: bool = ...,
    no_repeats: bool = ...,
    mode: str = ...,
    split: bool,
    tuning: "TuningName" = ...,
    a4: "Quantity | None" = ...,
    kbm: Kbm = ...,
) -> "MidiFile | dict[str, MidiFile]": ...


def to_midi(
    music: Music,
    *,
    repeats: bool = True,
    no_repeats: bool = False,
    mode: str = "bend",
    split: bool = False,
    tuning: "TuningName" = None,
    a4: "Quantity | None" = None,
    kbm: Kbm = None,
) -> "MidiFile | dict[str, MidiFile]":
    """Return a performance at sounding pitch, with every note within half a cent.

    ``mode`` is how cents are sent: ``bend``, ``mpe`` or ``mts``. ``no_repeats=True``, or
    ``repeats=False``, plays the bars once in page order. With ``split`` the result is a dict
    from each part's name to its own file. ``tuning`` is an id such as ``19-edo``, a Scala file
    or a Tuning; ``kbm`` is a Scala keyboard mapping, and ``a4`` the hertz of A4.
    """
    from ..adapters.mido_objects import read_midi

    files = midi_files(
        music,
        repeats=repeats,
        no_repeats=no_repeats,
        mode=mode,
        split=split,
        tuning=tuning,
        a4=a4,
        kbm=kbm,
    )
    read = {name: read_midi(data, name or "The performance") for name, data in files}
    return read if split else read[""]


def midi_files(
    music: Any,
    *,
    repeats: bool = True,
    no_repeats: bool = False,
    mode: str = "bend",
    split: bool = False,
    tuning: "TuningName" = None,
    a4: "Quantity | None" = None,
    kbm: Kbm = None,
) -> list[tuple[str, bytes]]:
    """Return the files of ``to_midi`` as bytes. Each has its part's name, or "" if not split."""
    wrapped, mode = wrap(music), require_mode(mode)
    _require_flags(repeats=repeats, no_repeats=no_repeats, split=split)
    plain = tuning is None and a4 is None and kbm is None
    intonation = None if plain else _intonation(tuning, a4, kbm)
    return wrapped.perform(repeats and not no_repeats, mode, split, intonation)


def exact_notes(
    music: Music,
    tuning: "TuningName" = None,
    a4: "Quantity | None" = None,
    *,
    kbm: Kbm = None,
    repeats: bool = True,
    tempo: "Tempo" = None,
) -> "list[ExactNote]":
    """Return the pitched notes in time order, in exact seconds and hertz at sounding pitch.

    Tied notes are one note, grace notes take no time, and ornaments and fermatas are not played.
    ``tempo``, in quarter notes a minute, may be irrational, such as ``"60*2^(1/2)"``. One value
    replaces the opening tempo, and later tempos keep their proportion to it. A mapping from
    quarter notes to tempos replaces them all.
    """
    wrapped = wrap(music)
    _require_flags(repeats=repeats)
    return wrapped.exact_notes(_intonation(tuning, a4, kbm), repeats, tempo)


def _require_flags(**flags: object) -> None:
    for name, value in flags.items():
        if value not in (True, False):
            raise OoloiError(f"{name} is {quote(value)}. Give True or False.")


def _intonation(tuning: "TuningName", a4: "Quantity | None", kbm: Kbm) -> "Intonation":
    from ..exact import Tuning
    from ..notation.intonation import Intonation

    if tuning is None:  # equal temperament needs no plugin
        equal = Tuning.equal(12)
        return Intonation(equal if kbm is None else equal.with_kbm(kbm), a4)
    from ..registry.tunings import get_tuning

    return Intonation(get_tuning(tuning, kbm), a4)
