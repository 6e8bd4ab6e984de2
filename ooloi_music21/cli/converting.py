"""The commands that write files. Those with many options have modules of their own."""

from typing import Any

import click

from ..notation.keys import POLICIES
from . import completion, options
from .midi_command import midi
from .parts_command import parts
from .running import convert
from .unquoted import WordsCommand, refuse_stray_words


@click.command(cls=WordsCommand)
@options.interval
@click.option(
    "--to-key",
    metavar="KEY",
    multiple=True,
    callback=options.only_one,
    shell_complete=completion.keys,
    help='The new tonic at concert pitch, such as Eb, "F sharp minor", Des-Dur or "sol mineur". '
    "Minor music stays minor. Goes up or down, whichever is nearer.",
)
@click.option(
    "--to-range",
    metavar="RANGE",
    multiple=True,
    callback=options.only_one,
    help="Take the key that best fits the sung line into a range such as D4-D5 (middle C is C4), "
    "or a voice: soprano, mezzo, alto, tenor, baritone or bass.",
)
@options.part
@click.option(
    "--keys",
    type=options.choice(*POLICIES),
    default="playable",
    help="playable (the default) respells a key past seven accidentals, simplest takes the "
    "fewest, exact never respells, and keep leaves signatures and prints accidentals.",
)
@options.movement
@options.files
@options.file_format
def transpose(**arguments: Any) -> None:
    """Transpose by an interval, to a key, or for a voice.

    \b
    Examples:
      ooloi-music21 transpose song.musicxml --interval m3- -o lower.musicxml
      ooloi-music21 transpose songs/ --to-key Eb -o in-e-flat/
      ooloi-music21 transpose song.musicxml --to-range alto -o alto.pdf
    """
    refuse_stray_words(arguments["inputs"])
    ways = ("interval", "by", "semitones", "to_key", "to_range")
    count = sum(arguments[way] is not None for way in ways)
    if count > 1 or (count == 0 and arguments["cents"] is None):
        raise click.UsageError(
            "Give one of --by, --interval, --semitones, --to-key and --to-range, or --cents alone: "
            'for example --by "down a tone", or --by "up an octave and a third".'
        )
    convert("transpose", **arguments)


@click.command(cls=WordsCommand)
@options.instrument
@options.movement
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


@click.command(cls=WordsCommand)
@options.instrument
@options.octave
@options.movement
@options.files
@options.file_format
def written(**arguments: Any) -> None:
    """Write each part as its player reads it; same sound.

    \b
    Examples:
      ooloi-music21 written quintet.musicxml -o for-players.musicxml
      ooloi-music21 written sonata.musicxml --instrument "Viola=alto-sax-eb"
      ooloi-music21 written song.musicxml --instrument trombone --octave auto
    """
    convert("written", **arguments)


@click.command(cls=WordsCommand)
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
