"""Printing documents from start to finish."""

import unicodedata
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future

from ..adapters.musicxml.document import Document
from ..errors import warn
from .corrections import prepare
from .drawings import Engraved
from .pages import Book
from .paper import PageOptions
from .passages import cut_passages
from .pdf import pdf_bytes
from .processes import Workers, failure
from .proofreading import PageReading, proofread
from .svg import svg_bytes


def print_documents(
    documents: Sequence[Document],
    suffix: str,
    options: PageOptions,
    workers: Workers,
    progress: Callable[[int, int], object] | None,
) -> list[bytes]:
    """Hand every passage of every document to the workers, then gather and proofread the pages."""
    books = [Book(document, suffix, options) for document in documents]
    pending: list[list[Future[Engraved]]] = [[] for _ in books]
    done = 0

    def gather(book: Book, passages: list[Future[Engraved]]) -> Iterator[PageReading]:
        nonlocal done
        for passage in passages:
            engraved = passage.result()
            book.systems += engraved.systems
            book.glyphs.update(engraved.glyphs)
            for message in engraved.warnings:
                warn(message)
            done += 1
            if progress is not None:
                progress(done, total)
            yield from engraved.readings

    try:
        for document, book, passages in zip(documents, books, pending, strict=True):
            for each in cut_passages(prepare(document), book.line_width):
                passages.append(workers.submit(book.name, len(each.musicxml), each, suffix))
            if not passages:
                raise failure(book.name, "it found no music")
        total = sum(map(len, pending))
        files = []
        for document, book, passages in zip(documents, books, pending, strict=True):
            proofread(document, readings := gather(book, passages))
            list(readings)  # any that the proofreader did not need
            files.append(_write(book))
        return files
    finally:
        for passages in pending:
            for passage in passages:
                passage.cancel()


def _write(book: Book) -> bytes:
    pages = book.pages()
    if missing := list(book.glyphs.missing)[:8]:
        letters = " ".join(f"U+{ord(each):04X}" for each in missing)
        cure = "Install a font for that script, such as one of the Noto family."
        if all(unicodedata.category(each) == "Co" for each in missing):
            cure = "They belong to the font of the program that wrote the file. Retype them."
        warn(
            f"{book.name}: no font on this computer has the characters {letters}, so they "
            f"are left blank. {cure}"
        )
    write = svg_bytes if book.suffix == ".svg" else pdf_bytes
    return write(pages, book.glyphs, book.title)
