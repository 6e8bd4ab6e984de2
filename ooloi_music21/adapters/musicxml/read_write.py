"""Reading and writing MusicXML files."""

import io
from functools import partial
from typing import BinaryIO

from lxml import etree

from ...errors import OoloiError, warn
from ...files import not_music
from .document import Document, Element, parts_of
from .limits import check_limits
from .parsing import parse_xml


def read_document(data: bytes, name: str, compact: bool = False) -> Document:
    """Read plain or compressed MusicXML, told apart by content. See also ``make_compact``."""
    archive = None
    if not data:
        raise OoloiError(f"{name}: the file is empty. Copy it or export it again.")
    if data.startswith(b"PK"):
        from .archive import unpack

        data, archive = unpack(data, name)
    root = parse_xml(data, name, compact)
    if root.tag == "score-timewise":
        root = _to_partwise(root, name)
    if root.tag != "score-partwise":
        raise not_music(name, suffix=".mscx" if root.tag == "museScore" else None)
    if root.find("part") is None:
        raise OoloiError(f"{name}: the score has no <part>, and so no music. Export it again.")
    if _may_have_comments(data):
        _join_split_values(root)
    document = Document(root, name, archive)
    document._compact = compact
    check_limits(document, data)
    if b"<duration>-" in data:  # far quicker than reading every duration
        _warn_of_negative_durations(document)
    return document


def _may_have_comments(data: bytes) -> bool:
    """Tell whether there may be a comment or a processing instruction after the file's prolog."""
    start = data.find(b"<score-")
    for mark in b"!?":  # a search for one byte is many times quicker than for two
        at = start
        while (at := data.find(mark, at + 1)) >= 0:
            if start < 0 or data[at - 1] == ord("<"):
                return True
    return False


def _join_split_values(root: Element) -> None:
    """Put a value ahead of any comment inside its element, where every reader looks for it."""
    for comment in root.iter(etree.Comment, etree.ProcessingInstruction):
        if comment.tail and not comment.tail.isspace():
            parent = comment.getparent()
            if parent is not None and all(not isinstance(child.tag, str) for child in parent):
                parent.text, comment.tail = (parent.text or "") + comment.tail, None


def _warn_of_negative_durations(document: Document) -> None:
    for part in parts_of(document):
        if found := part.element.xpath("measure[*/duration < 0]"):
            warn(
                f"{part.at(found[0])}: a <duration> is negative, so it takes no time. "
                "Correct it, or export the score again."
            )


def write_document(document: Document, file: BinaryIO, compressed: bool = False) -> None:
    """Write a document as UTF-8 MusicXML, or as an .mxl archive."""
    tree, indent = document.root.getroottree(), document._compact
    write = partial(tree.write, encoding="UTF-8", xml_declaration=True, pretty_print=indent)
    if compressed:
        from .archive import pack

        pack(write, document.archive, file)
    else:
        write(file)
        file.write(b"" if indent else b"\n")


def document_bytes(document: Document, compressed: bool = False) -> bytes:
    """Return what ``write_document`` writes."""
    buffer = io.BytesIO()
    write_document(document, buffer, compressed)
    return buffer.getvalue()


def _to_partwise(root: Element, name: str) -> Element:
    """Convert a timewise score to partwise, the form that every program reads."""
    parts: dict[str | None, Element] = {}
    for measure in root.findall("measure"):
        for inner in measure.findall("part"):
            if inner.get("id") not in parts:
                part = parts[inner.get("id")] = etree.SubElement(root, "part", dict(inner.items()))
                part.text, part.tail = measure.text, measure.tail
            parts[inner.get("id")].append(inner)
            inner.tag = "measure"
            inner.attrib.clear()
            inner.attrib.update(dict(measure.items()))
            measure.attrib.pop("id", "")  # An id is unique, so only the first part keeps it.
        root.remove(measure)
    root.tag = "score-partwise"
    # lxml cannot rename a DOCTYPE, and drops one whose name is not the root's.
    subset = root.getroottree().docinfo.internalDTD
    entities = "".join(
        f'<!ENTITY {entity.name} "{(entity.content or "").replace(chr(34), "&#34;")}">'
        for entity in (subset.entities() if subset is not None else ())
    )
    if not entities and next(root.iter(etree.Entity), None) is None:
        return root
    doctype = f'<!DOCTYPE score-partwise SYSTEM "partwise.dtd" [{entities}]>'
    return parse_xml(doctype.encode() + etree.tostring(root, encoding="utf-8"), name)
