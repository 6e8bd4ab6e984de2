"""Options that several commands share."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any, TypeVar

import click

from ..errors import OoloiError, gather_warnings, quote
from . import completion

_Command = TypeVar("_Command", bound=Callable[..., Any])
_SYMBOLS = str.maketrans({"♭": "b", "♯": "#", "♮": "", "𝄫": "bb", "𝄪": "##", "−": "-", "–": "-"})


def _combine(*decorators: Callable[[Any], Any]) -> Callable[[_Command], _Command]:
    """Return one decorator that adds several options."""

    def apply(command: _Command) -> _Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


@contextmanager
def as_usage() -> Iterator[None]:
    """Report an error as wrong usage, with exit status 2."""
    try:
        yield
    except OoloiError as error:
        raise click.UsageError(str(error)) from error


def typed_pitch(text: str) -> str:
    """Read ``e♭4`` as ``Eb4``."""
    return text.strip().translate(_SYMBOLS).capitalize()


def _one_or_all(_: click.Context, __: click.Parameter, given: tuple[str, ...]) -> object:
    return given if len(given) > 1 else next(iter(given), None)


def _total(_: click.Context, __: click.Parameter, given: tuple[int, ...]) -> int | None:
    return sum(given) if given else None


def only_one(_: click.Context, __: click.Parameter, given: tuple[str, ...]) -> str | None:
    """Refuse an option that is given twice, where click would drop the first without a word."""
    if len(set(given)) > 1:
        raise click.BadParameter(f"it is given as {' and '.join(map(quote, given))}. Keep one.")
    return next(iter(given), None)


def _say_which(context: click.Context, _: click.Parameter, given: tuple[str, ...]) -> list[str]:
    """Say which instrument each everyday name means."""
    for name in (each.rpartition("=")[2].strip() for each in given):
        from ..registry.instruments import get_instrument

        with suppress(OoloiError), gather_warnings() as warnings:  # the job gives both again
            found = get_instrument(name)
            if name.lower() != found.id and not (warnings or context.resilient_parsing):
                up = found.written_interval()
                how = "written as it sounds"
                if up.semitones:
                    how = f"written {'up' if up.semitones > 0 else 'down'} {up.name[:-1]}"
                click.echo(f"{quote(name)} is {found.name} ({found.id}), {how}.", err=True)
    return list(given)


def choice(*words: str) -> "click.Choice[str]":
    """Return an option type that accepts these words in any case."""
    return click.Choice(words, case_sensitive=False)


_words = partial(click.option, multiple=True, callback=_one_or_all, metavar="INTERVAL")
_number = partial(click.option, multiple=True, callback=_total, type=int, metavar="N")
interval = _combine(
    _words(
        "--by",
        help='Such as "down a tone", "up a minor 3rd", "3 half steps lower", "two octaves", '
        "M2+ or -m3. Up unless it says down. Given twice, both apply.",
    ),
    _words("--interval", help="The same as --by."),
    _number("--semitones", help="Negative goes down. Spelt for the simplest key."),
    _number("--cents", help="Added to the interval, or given alone."),
)
part = click.option(
    "--part",
    multiple=True,
    metavar="PART",
    help="Only this part: its number as info lists it, or words that fit it, such as horn or "
    '"violin 2". May be repeated.',
)
movement = click.option("--movement", type=int, metavar="N", help="Only this movement, from 1.")
instrument = click.option(
    "--instrument",
    multiple=True,
    metavar="[PART=]NAME",
    callback=_say_which,
    shell_complete=completion.instruments,
    help='Such as trumpet, "tenor sax" or "clarinet in A"; or Bb, Eb or F for a lead sheet. If '
    'there are several parts, say which: "Viola=alto sax". May be repeated.',
)
octave = click.option(
    "--octave",
    metavar="N|auto",
    help="Also move the sound by N octaves (-1 is down), or to where it best fits the instrument.",
)
reference = _combine(
    click.option("--a4", metavar="HZ", help="The frequency of A4.  [default: 440]"),
    click.option(
        "--kbm",
        metavar="FILE",
        shell_complete=completion.paths,
        help="A Scala keyboard mapping for the tuning.",
    ),
)
tuning = _combine(
    click.option(
        "--tuning",
        metavar="ID",
        shell_complete=completion.tunings,
        help="Such as 19-edo or meantone, or a Scala .scl file.",
    ),
    reference,
)
listing_format = click.option(
    "--format",
    type=choice("table", "csv", "json"),
    default="table",
    help="A table for people (the default), or data for programs.",
)
input_file = click.argument("file", metavar="IN", shell_complete=completion.paths)
files = _combine(
    click.argument(
        "inputs", metavar="IN...", nargs=-1, required=True, shell_complete=completion.paths
    ),
    click.option(
        "-o",
        "--output",
        metavar="PATH",
        shell_complete=completion.paths,
        help="The file to write, whose extension picks the format, or a folder. "
        "By default, a new name beside the input.",
    ),
    click.option(
        "--jobs",
        type=click.IntRange(min=1),
        default=1,
        metavar="N",
        help="Files to convert at once.",
    ),
)
file_format = _combine(
    click.option(
        "--format",
        metavar="EXT",
        shell_complete=completion.formats,
        help="The format, if -o is a folder or is left out: musicxml, xml, mxl, mid, svg or pdf.",
    ),
    click.option(
        "--paper",
        metavar="SIZE",
        help="For pdf and svg: a4, letter, a3, b4, tabloid, a5, legal, or a size such as 9x12in.",
    ),
    click.option(
        "--staff-size", metavar="MM", help="For pdf and svg: a staff's height, such as 7."
    ),
)
