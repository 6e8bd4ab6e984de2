"""The ``midi`` command."""

from typing import Any

import click

from . import options
from .running import convert
from .unquoted import WordsCommand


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
@options.movement
@options.files
def midi(**arguments: Any) -> None:
    """Export MIDI at sounding pitch, with every cent.

    \b
    Examples:
      ooloi-music21 midi quartet.musicxml -o quartet.mid
      ooloi-music21 midi chorale.musicxml --tuning meantone --a4 415
    """
    convert("midi", **arguments)
