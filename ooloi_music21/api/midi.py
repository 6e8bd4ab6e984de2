"""Exporting music as MIDI, or as exact notes."""

import os
from typing import TYPE_CHECKING, Any, Literal, TypedDict, Unpack, overload

from ..midi.writing.cent_modes import require_mode
from ..notation.part_selection import PartChoice
from ..playback.options import read_options, require_flags
from .formats import Music, wrap, wrap_movement

if TYPE_CHECKING:
    from typing import TypeAlias

    from mido import MidiFile

    from ..exact import ExactNote, Tuning
    from ..exact.hertz import Quantity
    from ..notation.intonation import Intonation
    from ..playback.exact_notes import Tempo

    TuningName: TypeAlias = "str | os.PathLike[str] | Tuning | None"

Kbm = str | os.PathLike[str] | None
Measures = str | int | tuple[int, int] | range | None


class Keywords(TypedDict, total=False):
    """The keywords of ``to_midi``, apart from ``split``."""

    repeats: bool
    no_repeats: bool
    mode: str
    tuning: "TuningName"
    a4: "Quantity | None"
    kbm: Kbm
    movement: int | None
    strict: bool
    chords: bool | None
    tempo: str | float | None
    measures: Measures
    part: PartChoice
    mute: PartChoice
    feature: PartChoice
    count_in: bool
    click: bool


@overload
def to_midi(
    music: Music, *, split: Literal[False] = ..., **keywords: Unpack[Keywords]
) -> "MidiFile": ...


@overload
def to_midi(
    music: Music, *, split: bool, **keywords: Unpack[Keywords]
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
    movement: int | None = None,
    strict: bool = False,
    chords: bool | None = None,
    tempo: str | float | None = None,
    measures: Measures = None,
    part: PartChoice = None,
    mute: PartChoice = None,
    feature: PartChoice = None,
    count_in: bool = False,
    click: bool = False,
) -> "MidiFile | dict[str, MidiFile]":
    """Return a performance at sounding pitch, with every note within half a cent.

    ``mode`` is how cents are sent: ``bend``, ``mpe`` or ``mts``. ``no_repeats=True``, or
    ``repeats=False``, plays the bars once in page order. With ``split`` the result is a dict
    from each part's name to its own file. ``tuning`` is an id such as ``19-edo``, a Scala file
    or a Tuning; ``kbm`` is a Scala keyboard mapping, and ``a4`` the hertz of A4.

    ``strict`` leaves out tempo words, swing, swells, glissandi and mutes. ``chords`` plays the
    chord symbols, as is done by default where there are no notes.

    For practice: ``tempo`` is a share such as ``"80%"``, or the opening quarter notes a minute.
    ``measures`` is a range such as ``"9-24"``. ``part`` keeps only some parts, ``mute`` leaves some
    out, and ``feature`` plays some loud and the rest soft; with ``split``, ``feature=True`` gives a
    file that features each part. ``count_in`` adds a bar of clicks, and ``click`` a metronome.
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
        movement=movement,
        strict=strict,
        chords=chords,
        tempo=tempo,
        measures=measures,
        part=part,
        mute=mute,
        feature=feature,
        count_in=count_in,
        click=click,
    )
    read = {name: read_midi(data, name or "The performance") for name, data in files}
    return read if split else read[""]


def midi_files(
    music: Any,
    *,
    mode: str = "bend",
    tuning: "TuningName" = None,
    a4: "Quantity | None" = None,
    kbm: Kbm = None,
    movement: int | None = None,
    any_ports: bool = False,
    **playing: Any,
) -> list[tuple[str, bytes]]:
    """Return the files of ``to_midi`` as bytes. Each has its part's name, or "" if not split.

    Set ``any_ports`` if they are for a player that is known to heed ports.
    """
    wrapped, mode = wrap_movement(music, movement), require_mode(mode)
    options = read_options(**playing)._replace(tuning_given=tuning is not None)
    plain = tuning is None and a4 is None and kbm is None
    intonation = None if plain else _intonation(tuning, a4, kbm)
    return wrapped.perform(options, mode, intonation, any_ports)


def exact_notes(
    music: Music,
    tuning: "TuningName" = None,
    a4: "Quantity | None" = None,
    *,
    kbm: Kbm = None,
    repeats: bool = True,
    tempo: "Tempo" = None,
    movement: int | None = None,
) -> "list[ExactNote]":
    """Return the pitched notes in time order, in exact seconds and hertz at sounding pitch.

    Tied notes are one note, and grace notes take no time. Ornaments, fermatas, tempo words and
    swing are not played.

    ``tempo``, in quarter notes a minute, may be irrational, such as ``"60*2^(1/2)"``. One value
    replaces the opening tempo, and later tempos keep their proportion to it. A mapping from
    quarter notes to tempos replaces them all.
    """
    wrapped = wrap(music)
    require_flags(repeats=repeats)
    return wrapped.exact_notes(_intonation(tuning, a4, kbm), repeats, tempo, movement)


def _intonation(tuning: "TuningName", a4: "Quantity | None", kbm: Kbm) -> "Intonation":
    from ..exact import Tuning
    from ..notation.intonation import Intonation

    if tuning is None:  # equal temperament needs no plugin
        equal = Tuning.equal(12)
        return Intonation(equal if kbm is None else equal.with_kbm(kbm), a4)
    from ..registry.tunings import get_tuning

    return Intonation(get_tuning(tuning, kbm), a4)
