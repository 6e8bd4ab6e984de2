"""Pages to print. Verovio draws each line of music; we make the pages, as SVG or PDF."""

from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, contextmanager, nullcontext
from importlib.util import find_spec
from typing import TYPE_CHECKING, NamedTuple

from ..errors import OoloiError, missing_extra
from .paper import PageOptions

if TYPE_CHECKING:
    from ..adapters.musicxml.document import Document
    from .printouts import Printout
    from .processes import Workers
    from .svg import SvgPage

_NEEDED = ("verovio", "uharfbuzz", "bidi", "matplotlib")
_NOTES_A_WORKER = 1500  # fewer are not worth starting another process early for


class Printing(NamedTuple):
    """How to print."""

    page: PageOptions = PageOptions()
    workers: "Workers | int | None" = None  # to share, or how many to start; None is one a core
    progress: Callable[[int, int], object] | None = None  # given the steps done, and their total
    begun: "Mapping[Document, Printout]" = {}  # by ``printing_early``


@contextmanager
def workers_for(printing: Printing, count: int) -> "Iterator[Workers]":
    """Yield the workers to print with, of which up to ``count`` are already loading Verovio."""
    from .processes import Workers

    given = printing.workers
    with nullcontext(given) if isinstance(given, Workers) else Workers(given) as workers:
        workers.start_early(count)
        yield workers


@contextmanager
def printing_early(
    printing: Printing, suffix: str
) -> "Iterator[tuple[Printing, Callable[[Document], None]]]":
    """Yield how to print some parts, and a function that begins one before the rest are made."""
    begun: dict[Document, Printout] = {}

    def begin(document: "Document") -> None:
        with _workers_to_print([document], suffix, printing) as workers:
            from .printouts import Printout

            begun[document] = Printout(document, suffix, printing.page, workers)
            stack.enter_context(begun[document])

    with workers_for(printing, 2) as workers, ExitStack() as stack:
        printing = printing._replace(workers=workers, begun=begun)
        yield printing, begin


def engrave_all(documents: "Sequence[Document]", suffix: str, printing: Printing) -> list[bytes]:
    """Return each score or part as the bytes of a ".pdf" or ".svg" file, with every page."""
    with _workers_to_print(documents, suffix, printing) as workers:
        from .books import print_documents

        printed = print_documents(documents, suffix, printing, workers)
        return [each.file for each in printed]


def engrave_book(documents: "Sequence[Document]", printing: Printing) -> tuple[list[bytes], bytes]:
    """Return each part's PDF, and one PDF of them all with a bookmark for each part's name.

    In the book each document starts on a right-hand page, so its page turns stay as they are.
    """
    if not documents:
        raise OoloiError("A book needs at least one score or part.")
    with _workers_to_print(documents, ".pdf", printing) as workers:
        from ..adapters.musicxml.document import parts_of
        from ..adapters.musicxml.reading.heading import read_heading
        from ..midi.performance import unique_names
        from .books import bind, print_documents

        printed = list(print_documents(documents, ".pdf", printing, workers))
        names = unique_names([parts_of(each)[0].name for each in documents])
        title = " ".join(read_heading(documents[0].root).get("title", ()))
        book = bind(dict(zip(names, printed, strict=True)), title)
        return [each.file for each in printed], book


def engrave_pages(
    document: "Document", printing: Printing | None = None
) -> "Generator[SvgPage, None, None]":
    """Yield each page as an SVG of its own, as soon as it is engraved.

    The work keeps only a little ahead of the pages that were asked for, and ends when the
    generator is closed. The proofreader's warnings come after the last page.
    """
    printing = printing or Printing()
    with _workers_to_print([document], ".svg", printing) as workers:
        from .books import svg_pages

        yield from svg_pages(document, printing.page, workers)


def first_page(document: "Document") -> str | None:
    """Return a document's first page as SVG, or None if the print extra is not installed."""
    if not all(map(find_spec, _NEEDED)):
        return None
    with closing(engrave_pages(document)) as pages:
        return next(pages).svg


@contextmanager
def _workers_to_print(
    documents: "Sequence[Document]", suffix: str, printing: Printing
) -> "Iterator[Workers]":
    """Yield enough workers for some documents, and explain a missing library."""
    try:
        if absent := [module for module in _NEEDED if find_spec(module) is None]:
            raise ImportError(f"{', '.join(absent)} not installed")
        notes = 0 if printing.begun else documents[0].root.xpath("count(part/measure/note)")
        count = max(len(documents), 1 + int(notes) // _NOTES_A_WORKER)
        with workers_for(printing, count) as workers:
            yield workers
    except ImportError as error:
        if "ooloi_music21" in (error.name or ""):  # a fault in this package, not a missing extra
            raise
        raise missing_extra(f"{documents[0].name}: writing {suffix}", "print", error) from error
