"""The commands that write files."""

from typing import Any

import click

from ..notation.keys import POLICIES
from . import options
from .running import convert


@click.command()
@options.interval
@click.option("--to-key", metavar="KEY", help="Such as Eb or F#m; up or down, whichever is nearer.")
@options.part
@click.option(
    "--keys",
    type=options.choice(*POLICIES),
    default="playable",
    help="playable (the default) respells a key past seven accidentals, simplest takes the "
    "fewest, exact never respells, and keep leaves signatures and prints accidentals.",
)
@options.files
@options.file_format
def transpose(**arguments: Any) -> None:
    """Transpose by an interval, or to a key.

    \b
    Examples:
      ooloi-music21 transpose song.musicxml --interval m3- -o lower.musicxml
      ooloi-music21 transpose songs/ --to-key Eb -o in-e-flat/
    """
    ways = ("interval", "by", "semitones", "to_key")
    count = sum(arguments[way] is not None for way in ways)
    if count > 1 or (count == 0 and arguments["cents"] is None):
        raise click.UsageError(
            "Give one of --interval, --by, --semitones and --to-key, or --cents alone."
        )
    convert("transpose", **arguments)


@click.command()
@options.instrument
@options.files
@options.file_format
def concert(**arguments: Any) -> None:
    """Turn written pitch into concert pitch; same sound.

    \b
    Examples:
      ooloi-music21 concert symphony.mxl -o score-in-c.mxl
      ooloi-music21 concert scan.musicxml --instrument "Clarinet=clarinet-a"
    """
    convert("concert", **arguments)


@click.command()
@options.instrument
@options.files
@options.file_format
def written(**arguments: Any) -> None:
    """Write each part as its player reads it; same sound.

    \b
    Examples:
      ooloi-music21 written quintet.musicxml -o for-players.musicxml
      ooloi-music21 written sonata.musicxml --instrument "Viola=alto-sax-eb"
    """
    convert("written", **arguments)


@click.command()
@options.part
@options.instrument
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


@click.command()
@click.option("--no-repeats", is_flag=True, help="Play each bar once, in page order.")
@click.option(
    "--mode",
    type=options.choice("bend", "mpe", "mts"),
    default="bend",
    help="Carry cents as pitch bends (the default), in an MPE zone, or as MIDI tuning messages.",
)
@click.option("--split", is_flag=True, help="Write a file per part.")
@options.tuning
@options.files
def midi(**arguments: Any) -> None:
    """Export MIDI at sounding pitch, with every cent.

    \b
    Examples:
      ooloi-music21 midi quartet.musicxml -o quartet.mid
      ooloi-music21 midi chorale.musicxml --tuning meantone --a4 415
    """
    convert("midi", **arguments)


@click.command()
@options.files
@options.file_format
def notate(**arguments: Any) -> None:
    """Turn MIDI into a score, with its bends as microtones.

    \b
    Example:
      ooloi-music21 notate take.mid -o take.musicxml
    """
    convert("notate", **arguments)


COMMANDS = (transpose, concert, written, parts, midi, notate)
