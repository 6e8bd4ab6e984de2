"""Pages to print. Verovio draws each line of music; we make the pages, as SVG or PDF."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from importlib.util import find_spec
from typing import TYPE_CHECKING, NamedTuple

from ..errors import OoloiError
from .paper import PageOptions, read_page_options

if TYPE_CHECKING:
    from ..adapters.musicxml.document import Document
    from .processes import Workers

__all__ = ["Printing", "engrave", "engrave_all", "read_page_options", "workers_for"]

_NEEDED = ("verovio", "uharfbuzz", "matplotlib")
_NOTES_A_WORKER = 1500  # fewer are not worth starting another process early for


class Printing(NamedTuple):
    """How to print."""

    page: PageOptions = PageOptions()
    workers: "Workers | int | None" = (
        None  # those to share, or how many to start; None is one a core
    )
    progress: Callable[[int, int], object] | None = None  # given the steps done, and their total


@contextmanager
def workers_for(printing: Printing, count: int) -> "Iterator[Workers]":
    """Yield the workers to print with, of which up to ``count`` are already loading Verovio."""
    from .processes import Workers

    given = printing.workers
    with nullcontext(given) if isinstance(given, Workers) else Workers(given) as workers:
        workers.start_early(count)
        yield workers


def engrave(document: "Document", suffix: str, printing: Printing | None = None) -> bytes:
    """Return a score or part as the bytes of a ".pdf" or ".svg" file, with every page in it."""
    return engrave_all([document], suffix, printing or Printing())[0]


def engrave_all(documents: "Sequence[Document]", suffix: str, printing: Printing) -> list[bytes]:
    """Do the same for several documents at once."""
    try:
        if absent := [module for module in _NEEDED if find_spec(module) is None]:
            raise ImportError(f"{', '.join(absent)} not installed")
        notes = sum(each.root.xpath("count(part/measure/note)") for each in documents)
        count = max(len(documents), 1 + int(notes) // _NOTES_A_WORKER)
        with workers_for(printing, count) as workers:
            from .books import print_documents

            return print_documents(documents, suffix, printing.page, workers, printing.progress)
    except ImportError as error:
        if (error.name or "").startswith("ooloi_music21"):  # our fault, which pip cannot cure
            raise
        raise OoloiError(
            f"{documents[0].name}: writing {suffix} needs the print extra ({error}). "
            'In your clone of ooloi-music21, run: pip install ".[print]"'
        ) from error
