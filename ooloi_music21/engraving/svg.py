"""Pages as one SVG picture: one below the other."""

from lxml import etree

from .pages import Book
from .text_outlines import HREF, SVG

_NAMESPACES = {None: SVG[1:-1], "xlink": HREF[1:].partition("}")[0]}


def svg_bytes(book: Book) -> bytes:
    root = etree.Element(f"{SVG}svg", nsmap=_NAMESPACES, version="1.1")
    if book.title:
        etree.SubElement(root, f"{SVG}title").text = book.title
    shapes = etree.SubElement(root, f"{SVG}defs")
    paper = etree.SubElement(root, f"{SVG}rect", fill="white")  # or a dark theme hides the notes
    width = height = 0.0
    for page in book.pages():
        page.drawing.set("transform", f"translate(0 {height:.2f})")
        root.append(page.drawing)
        width, height = page.width, height + page.height
    shapes.extend(book.signs.values())
    for name, glyph in book.lettering.glyphs.items():
        etree.SubElement(shapes, f"{SVG}path", id=name, d=glyph.outline or "M0 0")
    for side, size in (("width", width), ("height", height)):
        root.set(side, f"{size:.2f}mm")
        paper.set(side, f"{size:.2f}")
    root.set("viewBox", f"0 0 {width:.2f} {height:.2f}")
    etree.cleanup_namespaces(root)
    return etree.tostring(root, encoding="UTF-8", xml_declaration=True) + b"\n"
