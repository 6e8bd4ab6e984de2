"""A MusicXML file in memory."""

import copy
from collections.abc import Callable, Iterable
from functools import cache, partial
from typing import TYPE_CHECKING, NamedTuple

from lxml import etree

from ... import notebooks
from ...errors import Place
from ...notation.accidentals import FAMILIES, Family
from ...notation.part_selection import with_group
from .parsing import Element as Element, parse_xml

if TYPE_CHECKING:
    from .archive import Archive

# A path visits far fewer nodes than ``iter``, which looks inside every note.
WORDS = "measure/direction/direction-type/words"


class Document:
    """A MusicXML score, as ``load`` returns it. ``root`` is its lxml ``<score-partwise>``."""

    __slots__ = ("_compact", "_plain", "archive", "name", "root")

    def __init__(self, root: Element, name: str, archive: "Archive | None" = None) -> None:
        self._compact = False  # its indentation was dropped, and is made anew when it is saved
        self._plain = False  # this job has found that it has no ``rare_signs``
        self.root = root
        self.name = name  # for messages
        self.archive = archive  # what else an .mxl held

    def copy(self) -> "Document":
        return self._with_root(copy.deepcopy(self.root.getroottree()).getroot())

    def _with_root(self, root: Element) -> "Document":
        twin = Document(root, self.name, self.archive)
        twin._compact, twin._plain = self._compact, self._plain
        return twin

    def __reduce__(self) -> tuple[object, ...]:
        return _unpickle, (etree.tostring(self.root.getroottree()), self.name, self.archive)

    def __repr__(self) -> str:
        return f"<MusicXML document {self.name!r}>"

    def _repr_svg_(self) -> str | None:
        """Return the first page, for a notebook. Without the print extra there is none."""
        return notebooks.first_page(self)


def _unpickle(data: bytes, name: str, archive: "Archive | None") -> Document:
    return Document(parse_xml(data, name), name, archive)


def compact_copy(root: Element) -> Element:
    """Return a copy without indentation, which halves the nodes that each later step visits."""
    parser = etree.XMLParser(
        remove_blank_text=True, resolve_entities=False, no_network=True, huge_tree=True
    )
    return etree.fromstring(etree.tostring(root.getroottree(), encoding="UTF-8"), parser)


def make_compact(document: Document) -> None:
    """Drop a document's indentation, if it was not read without it."""
    if not document._compact:
        document.root, document._compact = compact_copy(document.root), True


def has_other_files(document: Document) -> bool:
    """Tell whether a score links to its parts, or came in an .mxl with more than itself."""
    names = (name for name, _ in document.archive.others) if document.archive else ()
    packed = any(name != "mimetype" and not name.startswith("META-INF/") for name in names)
    return packed or document.root.find("part-list/score-part/part-link") is not None


class Part(NamedTuple):
    """A ``<part>`` together with its entry in the part list."""

    element: Element
    entry: Element | None
    id: str
    name: str
    location: str  # the file and the part, for messages
    # The microtonal signs and SMuFL glyphs of its whole score. Nearly every score has none.
    rare_signs: Callable[[], set[str]] = set

    def in_just_score(self) -> bool:
        """Tell whether any part has signs that are ratios."""
        return Family.JUST in map(FAMILIES.get, self.rare_signs())

    def at(self, measure: Element) -> str:
        """Return the location of one of this part's measures, for a message."""
        return f"{self.location}, measure {self.measure_names([measure])[0]}"

    def measure_names(self, measures: Iterable[Element]) -> list[str]:
        """Name some of this part's measures, with their movements where the numbers restart."""
        from ...notation.measure_warnings import measure_names

        indexes = {each: index for index, each in enumerate(self.element.iterchildren("measure"))}
        found = ((indexes.get(each, 0), each.get("number", "?")) for each in measures)
        return measure_names(found, self.movements())

    def movements(self) -> list[int]:
        """Return the movement of each measure, or nothing if the numbers never restart."""
        from .movements import measure_movements

        root = self.element.getparent()
        return [] if root is None else measure_movements(root)[self.element]


def text_of(parent: Element | None, path: str) -> str:
    """Return a descendant's whole text on one line, skipping comments and entities."""
    return "" if parent is None else " ".join(str(parent.xpath(f"string({path})")).split())


def group_name(entry: Element | None) -> str:
    """Return the name of the innermost named group around a ``<score-part>``, or ""."""
    closed = set()
    for group in () if entry is None else entry.itersiblings("part-group", preceding=True):
        number = group.get("number", "1")
        if number not in closed and (name := text_of(group, "group-name")):
            return name
        closed.add(number)
    return ""


def parts_of(document: Document) -> list[Part]:
    """Return the parts in score order."""
    entries = document.root.findall("part-list/score-part")
    by_id = {entry.get("id"): entry for entry in entries}
    parts: list[Part] = []

    @cache
    def rare_signs() -> set[str]:
        if document._plain:
            return set()
        # Parts may have been added to the score since, or moved out of it.
        music = {*document.root.iterchildren("part"), *(part.element for part in parts)}
        signs = (sign for each in music for sign in each.iter("accidental", "key-accidental"))
        found = {(sign.get("smufl"), sign.text or "") for sign in signs}
        names = {text.strip() for _, text in found if text.strip() in FAMILIES}
        names |= {glyph for glyph, _ in found if glyph is not None}
        document._plain = not names  # any that a job adds come with their <alter>
        return names

    for index, element in enumerate(document.root.iterchildren("part")):
        entry = by_id.get(element.get("id"))
        if element.get("id") is None and index < len(entries):
            entry = entries[index]
        part_id = (element if entry is None else entry).get("id") or f"P{index + 1}"
        name = with_group(text_of(entry, "part-name"), partial(group_name, entry))
        location = Place(f'{document.name}, part "{name or part_id}"').at(index + 1)
        parts.append(Part(element, entry, part_id, name, location, rare_signs))
    return parts
