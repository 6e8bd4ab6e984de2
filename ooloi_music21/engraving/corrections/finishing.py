"""Adding to a page the signs that Verovio cannot draw."""

from ...adapters.musicxml.document import Element
from .missing_accidentals import draw_arrows


def finish_page(svg: Element) -> None:
    """Complete a page in place. ``svg`` is its root, as Verovio wrote it."""
    draw_arrows(svg)
