"""The ``parts`` command."""

from typing import Any

import click

from . import options
from .running import convert
from .unquoted import WordsCommand


@click.command(cls=WordsCommand)
@options.part
@options.instrument
@options.movement
@options.files
@options.file_format
def parts(**arguments: Any) -> None:
    """Write each player's part to a file of its own.

    \b
    Examples:
      ooloi-music21 parts symphony.mxl -o parts/
      ooloi-music21 parts quintet.musicxml --format pdf -o parts/
    """
    convert("parts", **arguments)
