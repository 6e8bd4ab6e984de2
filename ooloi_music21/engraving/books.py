"""Printing documents from start to finish: as files, as one book, or page by page."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack
from itertools import count

from ..adapters.musicxml.document import Document
from ..errors import gather_warnings, warn
from . import Printing
from .drawings import Glyphs
from .labels import columns, parts_from_top
from .line_breaks import bar_numbers
from .pages import Page
from .paper import PageOptions
from .pdf import Bookmark, pdf_bytes
from .printouts import Printout
from .processes import Workers
from .svg import SvgPage, svg_bytes, svg_page


class Printed:
    """A document's finished pages, and their ``file``."""

    def __init__(self, printout: Printout) -> None:
        self.glyphs, self.pages = printout.book.glyphs, list(printout.pages())
        self._titles = printout.titles.names  # of the movements, by their first measures
        if printout.book.suffix == ".svg":
            self.file = svg_bytes(self.pages, self.glyphs, printout.book.title)
        else:
            self.file = pdf_bytes(self.pages, self.glyphs, printout.book.title, self.bookmarks(0))

    def bookmarks(self, first_page: int) -> list[Bookmark]:
        placed = ((bar, at) for at, p in enumerate(self.pages, first_page) for bar, _ in p.measures)
        return [(self._titles[bar], at, ()) for bar, at in placed if self._titles.get(bar)]


def print_documents(
    documents: Sequence[Document], suffix: str, printing: Printing, workers: Workers
) -> Iterator[Printed]:
    """Hand every passage of every document to the workers, then gather and proofread the pages."""
    steps = count(1)

    def arrived() -> None:
        if printing.progress is not None:
            printing.progress(next(steps), total)

    with ExitStack() as stack:
        printouts = printing.begun or {
            each: stack.enter_context(Printout(each, suffix, printing.page, workers))
            for each in documents
        }
        total, done = sum(len(each.pending) for each in printouts.values()), {}
        for document, each in printouts.items():  # in the order in which the workers have them
            with gather_warnings() as warnings:
                each.settle(arrived)
                each.proofread(arrived)
                done[document] = Printed(each), warnings
    for printed, warnings in map(done.__getitem__, documents):
        for message in warnings:
            warn(message)
        yield printed


def bind(printed: Mapping[str, Printed], title: str) -> bytes:
    """Return one PDF of several documents, each under a bookmark and from a right-hand page."""
    pages: list[Page] = []
    glyphs, bookmarks = Glyphs(), []
    for name, each in printed.items():
        if len(pages) % 2:
            pages.append(Page([], pages[-1].width, pages[-1].height))
        bookmarks.append((name, len(pages), each.bookmarks(len(pages))))
        pages += each.pages
        glyphs.update(each.glyphs)
    return pdf_bytes(pages, glyphs, title, bookmarks)


def svg_pages(document: Document, options: PageOptions, workers: Workers) -> Iterator[SvgPage]:
    """Yield a document's pages as they are engraved, then proofread them."""
    with Printout(document, ".svg", options, workers, page_by_page=True) as printout:
        bars = zip(*columns(document.root, parts_from_top(document)), strict=True)
        numbers = list(bar_numbers([[each for each in bar if each is not None] for bar in bars]))
        printout.settle()
        for page in printout.pages():
            yield svg_page(page, printout.book.glyphs, printout.book.title, numbers)
        printout.proofread()
