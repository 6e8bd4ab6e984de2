"""A MusicXML file in memory."""

import copy
from typing import TYPE_CHECKING, NamedTuple

from lxml import etree

from .parsing import Element as Element
from .parsing import parse_xml

if TYPE_CHECKING:
    from .archive import Archive


class Document:
    """A MusicXML score, as ``load`` returns it. ``root`` is its lxml ``<score-partwise>``."""

    __slots__ = ("archive", "name", "root")

    def __init__(self, root: Element, name: str, archive: "Archive | None" = None) -> None:
        self.root = root
        self.name = name  # for messages
        self.archive = archive  # what else an .mxl held

    def copy(self) -> "Document":
        return Document(copy.deepcopy(self.root.getroottree()).getroot(), self.name, self.archive)

    def __reduce__(self) -> tuple[object, ...]:
        return _unpickle, (etree.tostring(self.root.getroottree()), self.name, self.archive)

    def __repr__(self) -> str:
        return f"<MusicXML document {self.name!r}>"


def _unpickle(data: bytes, name: str, archive: "Archive | None") -> Document:
    return Document(parse_xml(data, name), name, archive)


class Part(NamedTuple):
    """A ``<part>`` together with its entry in the part list."""

    element: Element
    entry: Element | None
    id: str
    name: str
    location: str  # the file and the part, for messages

    def at(self, measure: Element) -> str:
        """Return the location of one of this part's measures, for a message."""
        return f"{self.location}, measure {measure.get('number', '?')}"


def text_of(parent: Element | None, path: str) -> str:
    """Return a descendant's whole text on one line, skipping comments and entities."""
    return "" if parent is None else " ".join(str(parent.xpath(f"string({path})")).split())


def parts_of(document: Document) -> list[Part]:
    """Return the parts in score order."""
    entries = document.root.findall("part-list/score-part")
    by_id = {entry.get("id"): entry for entry in entries}
    parts = []
    for index, element in enumerate(document.root.iterchildren("part")):
        entry = by_id.get(element.get("id"))
        if element.get("id") is None and index < len(entries):
            entry = entries[index]
        part_id = (element if entry is None else entry).get("id") or f"P{index + 1}"
        name = text_of(entry, "part-name")
        location = f'{document.name}, part "{name or part_id}"'
        parts.append(Part(element, entry, part_id, name, location))
    return parts
