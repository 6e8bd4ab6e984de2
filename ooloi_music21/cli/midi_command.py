"""The ``midi`` command, which also writes audio."""

from functools import partial
from typing import Any

import click

from . import completion, options
from .running import convert
from .unquoted import WordsCommand

_once = partial(click.option, multiple=True, callback=options.only_one)


@click.command(cls=WordsCommand)
@click.option("--no-repeats", is_flag=True, help="Play each bar once, in page order.")
@click.option(
    "--mode",
    type=options.choice("bend", "mpe", "mts"),
    default="bend",
    help="Carry cents as pitch bends (the default), in an MPE zone, or as MIDI tuning messages.",
)
@click.option("--split", is_flag=True, help="Write a file per part.")
@options.tuning
@click.option(
    "--strict", is_flag=True, help="Leave out tempo words, swing, swells, glissandi and mutes."
)
@click.option(
    "--chords/--no-chords",
    default=None,
    help="Play the chord symbols. By default, only if there are no notes.",
)
@_once(
    "--tempo",
    metavar="TEMPO",
    help="Such as 80%, or the opening quarter notes a minute, such as 96.",
)
@_once("--measures", metavar="RANGE", help="Only these, by their printed numbers: 9-24, 9- or 9.")
@options.part
@click.option("--mute", multiple=True, metavar="PART", help="Leave out this part. May be repeated.")
@click.option(
    "--feature",
    multiple=True,
    is_flag=False,
    flag_value="all",
    metavar="[PART]",
    help="Play this part loud and the rest soft. May be repeated. With --split, a file for each "
    "part that is named, or for every part if none is.",
)
@click.option("--count-in", is_flag=True, help="Start with a bar of clicks.")
@click.option("--click", is_flag=True, help="Add a metronome.")
@click.option(
    "--soundfont",
    metavar="FILE",
    shell_complete=completion.paths,
    help="For audio: an .sf2 or .sf3 file. By default, an installed one.",
)
@click.option(
    "--format",
    metavar="EXT",
    help="The format, if -o is a folder or is left out: mid, wav, flac or ogg.",
)
@options.movement
@options.files
def midi(**arguments: Any) -> None:
    """Export MIDI or audio at sounding pitch, with every cent.

    \b
    Examples:
      ooloi-music21 midi quartet.musicxml -o quartet.mid
      ooloi-music21 midi chorale.musicxml --tuning meantone --a4 415
      ooloi-music21 midi song.musicxml --measures 9-24 --tempo 80% --count-in -o song.wav
      ooloi-music21 midi choir.musicxml --split --feature --format ogg -o practice/
    """
    convert("midi", **arguments)
