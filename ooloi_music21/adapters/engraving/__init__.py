"""Pages to print: Verovio lays the music out, and we write it as SVG or PDF."""

from importlib.util import find_spec

from ...pitch.errors import OoloiError
from ..musicxml.document import Document

_NEEDED = ("verovio", "fontTools", "brotli", "uharfbuzz")


def engrave(document: Document, suffix: str) -> bytes:
    """Return a score or part as the bytes of a ".pdf" or ".svg" file, with every page in it."""
    if not all(find_spec(module) for module in _NEEDED):
        raise OoloiError(
            f"{document.name}: writing {suffix} needs the print extra, which brings Verovio. "
            'In your clone of ooloi-music21, run: pip install ".[print]"'
        )
    try:
        from .pages import Book
        from .pdf import pdf_bytes
        from .svg import svg_bytes
    except ImportError as error:
        raise OoloiError(
            f"{document.name}: the print extra is damaged ({error}). In your clone of "
            'ooloi-music21, run: pip install --force-reinstall ".[print]"'
        ) from error
    if suffix == ".pdf":
        return pdf_bytes(Book(document, trimmed=False))
    return svg_bytes(Book(document, trimmed=True))
