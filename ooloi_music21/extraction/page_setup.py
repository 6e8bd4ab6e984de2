"""Remove a score's layout from a part, and give the part a page and a heading of its own."""

import copy

from lxml import etree

from ..adapters.musicxml import editing
from ..adapters.musicxml.document import Element
from ..adapters.musicxml.editing import (
    SCORE_ORDER,
    holding,
    insert,
    insert_in_order,
    make,
    remove,
    settle_sides,
)
from ..adapters.musicxml.reading import heading as title_block
from ..adapters.musicxml.reading.heading import (
    A4,
    MARGIN,
    STAFF,
    Heading,
    Line,
    page_size,
    staff_height,
)
from ..adapters.musicxml.transposing.part_list import declare_version_4

_LETTER, _LEGAL, _TABLOID = (215.9, 279.4), (215.9, 355.6), (279.4, 431.8)  # in millimetres
_POSITIONS = ("default-x", "default-y", "relative-x", "relative-y")
_CURVES = ("bezier-x", "bezier-y", "bezier-x2", "bezier-y2", "bezier-offset", "bezier-offset2")
_ROOM_FOR_TEMPO = 18  # millimetres between the heading and the first staff


def copy_without_position(element: Element) -> Element:
    """Copy a sign for another part, leaving out its id and its position on the score's page."""
    duplicate = copy.copy(element)  # which in lxml is deep
    duplicate.tail = None
    etree.strip_attributes(duplicate, "id", *_POSITIONS)
    return duplicate


def is_resized(root: Element) -> bool:
    """Tell whether a part's staves differ so much from the score's that font sizes must go."""
    return abs((staff_height(root) or STAFF) - STAFF) > 1


def paper_for(score_size: tuple[float, float] | None) -> tuple[float, float]:
    """Return a part's paper: Letter for a score on Letter, Legal or Tabloid, and otherwise A4."""
    short, long = sorted(score_size or A4)
    american = any(abs(short - w) < 2 and abs(long - h) < 2 for w, h in (_LETTER, _LEGAL, _TABLOID))
    return _LETTER if american else A4


def reset_page(root: Element) -> tuple[float, float]:
    """Give a score's header the page and staff size of a part. Return the paper's size."""
    (width, height), resized = paper_for(page_size(root)), is_resized(root)
    for stale in root.xpath(
        "credit | identification/encoding/supports[@element='print'] | defaults/scaling"
        " | defaults/page-layout | defaults/system-layout | defaults/staff-layout"
    ):
        remove(stale)
    defaults = root.find("defaults")
    if defaults is None:
        defaults = insert_in_order(root, make("defaults"), SCORE_ORDER)
    if resized:
        etree.strip_attributes(defaults, "font-size")
    layout = _measurements("page-layout", {"page-height": height, "page-width": width})
    margins = {f"{side}-margin": MARGIN for side in ("left", "right", "top", "bottom")}
    layout.append(_measurements("page-margins", margins, type="both"))
    scaling = holding("scaling", make("millimeters", f"{STAFF:g}"), make("tenths", "40"))
    insert(defaults, 0, layout)
    insert(defaults, 0, scaling)
    return width, height


def _measurements(tag: str, millimetres: dict[str, float], **attributes: str) -> Element:
    """Return an element with one child for each measurement."""
    children = (make(name, _tenths(value)) for name, value in millimetres.items())
    return holding(tag, *children, **attributes)


def _tenths(millimetres: float) -> str:
    """Convert to MusicXML's unit of length, a tenth of a staff space."""
    return f"{millimetres * (40 / STAFF):.1f}"


def clear_layout(part: Element, resized: bool, keep_lines: bool = False) -> None:
    """Remove the score's breaks, widths and positions, and show hidden or small staves in full."""
    settle_sides(part)
    etree.strip_attributes(part, *_POSITIONS, *_CURVES, *(["font-size"] if resized else []))
    for measure in part.xpath("measure[@width]"):
        del measure.attrib["width"]
    for time in part.xpath("measure/attributes/time"):  # a conductor's may be several staves high
        editing.drop_attributes(time, ("font-size", "font-family"))
    for element in (*part.xpath("measure/print"), *part.xpath("measure/attributes/staff-details")):
        if element.tag == "print":
            breaks = "yes" in (element.get("new-system"), element.get("new-page"))
            element.attrib.clear()
            if breaks and keep_lines:
                element.set("new-system", "yes")
            stale = element.xpath("*[not(self::part-name-display)]")
        else:
            editing.drop_attributes(element, ("print-object", "print-spacing"))
            stale = [] if element.find("staff-type") is not None else element.findall("staff-size")
        for child in stale:
            remove(child)
        if element.find("*") is None and {"show-frets", "new-system"}.isdisjoint(element.attrib):
            editing.prune(element)


def write_heading(root: Element, heading: Heading, paper: tuple[float, float]) -> None:
    """Print the heading on the first page, and leave room for it above the music."""
    declare_version_4(root, needed="3.0")  # for <credit-type>
    width, height = paper
    lines, heading_height = title_block.lay_out(heading)
    x_of = {"left": MARGIN, "center": width / 2, "right": width - MARGIN}
    by_role: dict[str, list[Line]] = {}
    for line in (*lines, *title_block.foot_lines(heading)):
        by_role.setdefault(line.role, []).append(line)
    for role, (first, *others) in by_role.items():
        text = "\n".join(line.text for line in (first, *others))
        font = {"font-size": str(first.size)}
        if role == "subtitle" and "title" in by_role:
            # As a credit of its own, MuseScore 3 would print it on top of the title.
            root.findall("credit")[-1].append(make("credit-words", f"\n{text}", **font))
            continue
        credit = insert_in_order(root, make("credit", page="1"), SCORE_ORDER)
        credit.append(make("credit-type", role))
        y = MARGIN if role == "rights" else height - MARGIN - first.top
        style = {"default-x": _tenths(x_of[first.align]), "default-y": _tenths(y)} | font
        credit.append(make("credit-words", text, **style, justify=first.align, valign="top"))
    if (measure := root.find("part/measure")) is not None:
        opening = measure.find("print")
        if opening is None:
            opening = insert(measure, 0, make("print"))
        distance = {"top-system-distance": heading_height + _ROOM_FOR_TEMPO}
        opening.insert(0, _measurements("system-layout", distance))
        opening.insert(1, make("measure-numbering", "system"))
