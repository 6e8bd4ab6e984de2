"""Small edits that keep a file valid and its indentation tidy."""

from collections.abc import Container, Sequence

from lxml import etree

from ....notation.accidentals import is_glyph
from ..parsing import Element

SCORE_ORDER = (
    *("work", "movement-number", "movement-title", "identification", "defaults", "credit"),
    *("part-list", "part"),
)
NOTE_ORDER = (
    *("grace", "cue", "chord", "pitch", "unpitched", "rest", "duration", "tie", "instrument"),
    *("footnote", "level", "voice", "type", "dot", "accidental"),
)
BARLINE_ORDER = (
    *("bar-style", "footnote", "level", "wavy-line", "segno", "coda", "fermata"),
    *("ending", "repeat"),
)
ATTRIBUTES_ORDER = (
    *("footnote", "level", "divisions", "key", "time", "staves", "part-symbol", "instruments"),
    *("clef", "staff-details", "transpose", "for-part", "directive", "measure-style"),
)


def make(tag: str, text: str | None = None, **attributes: str) -> Element:
    """Return a new element."""
    element = etree.Element(tag, attributes)
    element.text = text
    return element


def holding(tag: str, *children: Element, **attributes: str) -> Element:
    """Return a new element with these children."""
    element = make(tag, **attributes)
    element.extend(children)
    return element


def make_direction(sign: Element, **attributes: str) -> Element:
    """Return a new ``<direction>`` that holds one sign, such as words or a pedal mark."""
    return holding("direction", holding("direction-type", sign), **attributes)


def insert(parent: Element, index: int, child: Element) -> Element:
    """Insert a child, indented like its neighbours."""
    if index < len(parent):
        child.tail = _whitespace(parent[index - 1].tail if index else parent.text)
    elif index:
        last = parent[-1]
        child.tail = _whitespace(last.tail)
        if child.tail:
            last.tail = _whitespace(parent.text)
    parent.insert(index, child)
    return child


def insert_in_order(parent: Element, child: Element, order: Sequence[str]) -> Element:
    """Insert a child after every sibling that the schema puts before it, or that has its tag."""
    earlier = order[: order.index(str(child.tag)) + 1]
    index = len(parent)
    while index and parent[index - 1].tag not in earlier:
        index -= 1
    return insert(parent, index, child)


def opening_attributes(measure: Element) -> Element:
    """Return the ``<attributes>`` before a measure's first note, adding one if there is none."""
    first = next(measure.iterchildren("attributes", "note", "forward"), None)
    if first is not None and first.tag == "attributes":
        return first
    return insert(measure, 0 if first is None else measure.index(first), make("attributes"))


def set_child(parent: Element, tag: str, text: str | None, order: Sequence[str]) -> None:
    """Set a child's text, adding the child if need be. None removes it."""
    child = parent.find(tag)
    if child is None:
        if text is not None:
            insert_in_order(parent, make(tag, text), order)
    elif text is None:
        remove(child)
    else:
        child.text = text


def remove(element: Element) -> None:
    """Remove an element, leaving what follows it indented as before."""
    parent, before = element.getparent(), element.getprevious()
    if before is not None and element.getnext() is None and _whitespace(before.tail):
        before.tail = element.tail
    if parent is not None:
        parent.remove(element)


def prune(element: Element) -> None:
    """Remove an element, and the containers that are left empty up to its measure."""
    parent = element.getparent()
    remove(element)
    if parent is not None and parent.tag != "measure" and parent.find("*") is None:
        prune(parent)


def drop_attributes(element: Element, names: Container[str]) -> None:
    """Remove the XML attributes that have these names."""
    for name in element.keys():  # noqa: SIM118 (iterating an element yields its children)
        if name in names:
            del element.attrib[name]


def _whitespace(text: str | None) -> str | None:
    return text if text and text.isspace() else None


def settle_sides(music: Element) -> None:
    """Give a part's or a measure's directions the ``placement`` that their height implies."""
    for direction in music.xpath("(. | measure)/direction[not(@placement)]"):
        for y in direction.xpath("direction-type/*/@default-y")[:1]:
            direction.set("placement", "below" if y.startswith("-") else "above")


def make_sign(tag: str, sign: str | None) -> Element:
    """Return a new ``<accidental>`` or ``<key-accidental>``."""
    return make(tag, "other", smufl=sign) if sign and is_glyph(sign) else make(tag, sign)
