"""Reading the printed pages back, and comparing them with the score."""

from collections.abc import Iterable

from ...adapters.musicxml.document import Document, Element

PageReading = tuple[str, ...]


def read_page(svg: Element) -> PageReading:
    """Return what a page shows. ``svg`` is its root, as ``finish_page`` left it."""
    return ()


def proofread(document: Document, pages: Iterable[PageReading]) -> None:
    """Warn of each difference between a score and its pages, which come in order."""
