"""The root error and warning, and helpers for their messages."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar


class OoloiError(Exception):
    """Bad input or an impossible request. The message names the place, the value and the cure."""

    __module__ = "ooloi_music21.pitch.errors"  # users' doctests and pickles know it by this path


class OoloiWarning(UserWarning):
    """The job was done, but something was assumed or left for a person to look at."""


# warnings.catch_warnings is global to the process, so two threads would mix their messages.
_gathered: ContextVar[list[str] | None] = ContextVar("gathered", default=None)


def warn(message: str) -> None:
    """Issue an OoloiWarning, or hand the message to the enclosing ``gather_warnings``."""
    gathered = _gathered.get()
    if gathered is None:
        warnings.warn(message, OoloiWarning, stacklevel=2)
    elif message not in gathered:
        gathered.append(message)


class Notice(str):
    """A message that only says what was chosen. The command does not call it a warning."""


def tell(message: str) -> None:
    """Say what was chosen, where the user left the choice to us."""
    warn(Notice(message))


@contextmanager
def gather_warnings() -> Iterator[list[str]]:
    """Collect this thread's warnings, each once, instead of issuing them."""
    gathered: list[str] = []
    token = _gathered.set(gathered)
    try:
        yield gathered
    finally:
        _gathered.reset(token)


def quote(value: object) -> str:
    """Return a value's repr for a message, shortened if it is long."""
    if isinstance(value, int) and value.bit_length() > 190:
        return "a number of over 50 digits"  # repr raises for very large integers
    text = repr(value)
    return text if len(text) <= 80 else f"{text[:70]}…{text[-1]}"


def nearest(word: str, known: Iterable[str]) -> str | None:
    """Return the known word that a mistyped one most likely means, if any is close."""
    from difflib import get_close_matches

    return next(iter(get_close_matches(word[:100], list(known), n=1, cutoff=0.7)), None)
