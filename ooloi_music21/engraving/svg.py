"""Pages as SVG: all in one picture, each below the one before, or each on its own."""

from collections.abc import Sequence
from html import escape
from typing import NamedTuple

from .drawings import Glyphs
from .pages import Page
from .shapes import NAMESPACES, Box


class MeasureBox(NamedTuple):
    """Where a measure is on its page. Those of a multi-measure rest have the same box."""

    measure: int  # its index in the document, from 0
    number: str  # as it is printed at the start of a line; an opening upbeat has none
    box: Box  # the left, top, right and bottom of its staves


class SvgPage(NamedTuple):
    """One page as a picture. Its units are millimetres, from the top left corner."""

    svg: str
    width: float
    height: float
    measures: list[MeasureBox]


def svg_page(page: Page, glyphs: Glyphs, title: str, numbers: Sequence[str]) -> SvgPage:
    """Return a page on its own. ``numbers`` are those of all the document's measures."""
    measures = [MeasureBox(index, numbers[index], box) for index, box in page.measures]
    return SvgPage(svg_bytes([page], glyphs, title).decode(), page.width, page.height, measures)


def svg_bytes(pages: Sequence[Page], glyphs: Glyphs, title: str) -> bytes:
    width, height = pages[0].width, sum(page.height for page in pages)
    opening = (
        "<?xml version='1.0' encoding='UTF-8'?>\n"
        f'<svg xmlns="{NAMESPACES[None]}" xmlns:xlink="{NAMESPACES["xlink"]}" version="1.1"'
        f' width="{width:.2f}mm" height="{height:.2f}mm" viewBox="0 0 {width:.2f} {height:.2f}">'
        + (f"<title>{escape(title)}</title>" if title else "")
    )
    out = [opening.encode(), b"<defs>", *glyphs.signs.values()]
    for name, letter in glyphs.letters.items():
        out.append(f'<path id="{name}" d="{letter.outline or "M0 0"}"/>'.encode())
    # Without white paper, a dark theme hides the notes.
    out.append(b'</defs><rect fill="white" width="%.2f" height="%.2f"/>' % (width, height))
    top = 0.0
    for page in pages:
        out.append(b'<g class="page" transform="translate(0 %.2f)">' % top)
        for drawing, x, y, scale in page.drawings:
            out.append(b'<g transform="translate(%.2f %.2f) scale(%.8f)">' % (x, y, scale))
            out += (drawing, b"</g>")
        out.append(b"</g>")
        top += page.height
    return b"".join([*out, b"</svg>\n"])
