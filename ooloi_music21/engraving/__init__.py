"""Pages to print: Verovio lays the music out, and we write it as SVG or PDF."""

from importlib.util import find_spec

from ..adapters.musicxml.document import Document
from ..errors import OoloiError

_NEEDED = ("verovio", "fontTools", "brotli", "uharfbuzz")


def engrave(document: Document, suffix: str) -> bytes:
    """Return a score or part as the bytes of a ".pdf" or ".svg" file, with every page in it."""
    try:
        if absent := [module for module in _NEEDED if find_spec(module) is None]:
            raise ImportError(f"{', '.join(absent)} not installed")
        from .pages import Book
        from .pdf import pdf_bytes
        from .svg import svg_bytes

        book = Book(document, trimmed=suffix == ".svg")
    except ImportError as error:
        raise OoloiError(
            f"{document.name}: writing {suffix} needs the print extra ({error}). "
            'In your clone of ooloi-music21, run: pip install ".[print]"'
        ) from error
    return svg_bytes(book) if suffix == ".svg" else pdf_bytes(book)
