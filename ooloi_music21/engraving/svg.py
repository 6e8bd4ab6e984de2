"""Pages as one SVG picture, each below the one before."""

from collections.abc import Sequence
from html import escape

from .drawings import Glyphs
from .pages import Page
from .shapes import HREF, SVG


def svg_bytes(pages: Sequence[Page], glyphs: Glyphs, title: str) -> bytes:
    width, height = pages[0].width, sum(page.height for page in pages)
    opening = (
        "<?xml version='1.0' encoding='UTF-8'?>\n"
        f'<svg xmlns="{SVG[1:-1]}" xmlns:xlink="{HREF[1:].partition("}")[0]}" version="1.1"'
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
