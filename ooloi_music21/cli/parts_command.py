"""The ``parts`` command."""

from typing import Any

import click

from . import options
from .running import convert
from .unquoted import WordsCommand


@click.command(cls=WordsCommand)
@options.part
@options.instrument
@options.octave
@options.movement
@click.option("--cues", is_flag=True, help="Add a cue before each entry after a long rest.")
@click.option(
    "--cue-rest",
    type=click.IntRange(min=1),
    metavar="N",
    help="The silent bars that make a rest long. Implies --cues.  [default: 12]",
)
@click.option(
    "--split-players",
    is_flag=True,
    help='Give a part each to wind players who share a staff, such as "Flutes 1, 2".',
)
@click.option(
    "--book",
    is_flag=True,
    help="Print the parts, and one PDF of them all, with bookmarks. -o FILE.pdf gives only that.",
)
@options.files
@options.file_format
def parts(**arguments: Any) -> None:
    """Write each player's part to a file of its own.

    For a score with one part, several --instrument options give a chart for each.

    \b
    Examples:
      ooloi-music21 parts symphony.mxl -o parts/
      ooloi-music21 parts quintet.musicxml --format pdf -o parts/
      ooloi-music21 parts symphony.mxl --cues --split-players -o parts/
      ooloi-music21 parts tune.musicxml --instrument trumpet --instrument tuba --octave auto --book
    """
    convert("parts", **arguments)
