"""Options that several commands share."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import click

from ..errors import OoloiError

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


def _typed_interval(_: click.Context, __: click.Parameter, text: str | None) -> str | None:
    # Only M and m differ by case.
    return text and text.strip().translate(_SYMBOLS).translate(str.maketrans("paD", "PAd"))


def choice(*words: str) -> "click.Choice[str]":
    """Return an option type that accepts these words in any case."""
    return click.Choice(words, case_sensitive=False)


interval = _combine(
    click.option(
        "--interval", metavar="NAME", callback=_typed_interval, help="Such as M2+, m3- or P8-."
    ),
    click.option("--by", metavar="WORDS", help='Such as "down minor third".'),
    click.option("--semitones", type=int, metavar="N", help="Negative goes down."),
    click.option("--cents", type=int, metavar="N", help="Added to the interval, or given alone."),
)
part = click.option(
    "--part", multiple=True, metavar="PART", help="Only this part, by name or id. May be repeated."
)
instrument = click.option(
    "--instrument",
    multiple=True,
    metavar="PART=ID",
    help="A part's instrument; see the instruments command. May be repeated.",
)
reference = _combine(
    click.option("--a4", metavar="HZ", help="The frequency of A4.  [default: 440]"),
    click.option("--kbm", metavar="FILE", help="A Scala keyboard mapping for the tuning."),
)
tuning = _combine(
    click.option(
        "--tuning", metavar="ID", help="Such as 19-edo or meantone, or a Scala .scl file."
    ),
    reference,
)
listing_format = click.option(
    "--format",
    type=choice("table", "csv", "json"),
    default="table",
    help="A table for people (the default), or data for programs.",
)
files = _combine(
    click.argument("inputs", metavar="IN...", nargs=-1, required=True),
    click.option(
        "-o",
        "--output",
        metavar="PATH",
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
        help="The format, if -o is a folder or is left out: musicxml, xml, mxl, mid, svg or pdf.",
    ),
    click.option(
        "--paper",
        metavar="SIZE",
        help="For pdf and svg: a4, letter, a3, b4, tabloid, or a size such as 9x12in.",
    ),
    click.option(
        "--staff-size", metavar="MM", help="For pdf and svg: a staff's height, such as 7."
    ),
)
