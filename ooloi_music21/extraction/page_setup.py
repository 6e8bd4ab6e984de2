"""Taking a score's layout off a part, and giving it a page of its own."""

from lxml import etree

from ..adapters.musicxml.document import Element
from ..adapters.musicxml.editing import (
    SCORE_ORDER,
    drop_attributes,
    insert,
    insert_in_order,
    make,
    prune,
    remove,
)
from . import title_block as page
from .title_block import page_size, staff_height

_TENTHS = 40 / page.STAFF  # to the millimetre
_POSITIONS = (
    *("default-x", "default-y", "relative-x", "relative-y", "bezier-x", "bezier-y"),
    *("bezier-x2", "bezier-y2", "bezier-offset", "bezier-offset2"),
)
_ROOM_FOR_TEMPO = 18  # millimetres between the heading and the first staff


def is_resized(root: Element) -> bool:
    """Tell whether type that suits this score's staves would look wrong on a part's."""
    return abs((staff_height(root) or page.STAFF) - page.STAFF) > 1


def reset_page(root: Element) -> tuple[float, float]:
    """Give a score's header the page and staff size of a part. Return the paper's size."""
    paper = page.paper_for(page_size(root))
    resized = is_resized(root)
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
    layout = _holding("page-layout", {"page-height": paper[1], "page-width": paper[0]})
    sides = {f"{side}-margin": page.MARGIN for side in ("left", "right", "top", "bottom")}
    layout.append(_holding("page-margins", sides))
    layout[-1].set("type", "both")
    scaling = make("scaling")
    scaling.extend([make("millimeters", f"{page.STAFF:g}"), make("tenths", "40")])
    insert(defaults, 0, layout)
    insert(defaults, 0, scaling)
    return paper


def _holding(tag: str, millimetres: dict[str, float]) -> Element:
    element = make(tag)
    element.extend(make(name, _tenths(value)) for name, value in millimetres.items())
    return element


def _tenths(millimetres: float) -> str:
    return f"{millimetres * _TENTHS:.1f}"


def settle_sides(music: Element) -> None:
    """Say above or below for each direction of which only its height tells."""
    for direction in music.iter("direction"):
        if "placement" not in direction.attrib:
            for height in direction.xpath("direction-type/*/@default-y")[:1]:
                direction.set("placement", "below" if height.startswith("-") else "above")


def clear_layout(part: Element, resized: bool) -> None:
    """Remove the breaks, widths, positions and hidden staves that suited the score."""
    settle_sides(part)
    etree.strip_attributes(part, *_POSITIONS, *["font-size"] * resized)
    for element in list(part.iter("measure", "print", "staff-details")):
        if element.tag == "measure":
            element.attrib.pop("width", "")
            continue
        if element.tag == "print":
            element.attrib.clear()
            stale = element.xpath("*[not(self::part-name-display)]")
        else:
            drop_attributes(element, ("print-object", "print-spacing"))
            stale = [] if element.find("staff-type") is not None else element.findall("staff-size")
        for child in stale:
            remove(child)
        if element.find("*") is None and element.get("show-frets") is None:
            prune(element)


def write_heading(root: Element, heading: page.Heading, paper: tuple[float, float]) -> None:
    """Print the heading on the first page, and leave room for it above the music."""
    width, height = paper
    lines, depth = page.lay_out(heading)
    across = {"left": page.MARGIN, "center": width / 2, "right": width - page.MARGIN}
    roles: dict[str, list[page.Line]] = {}
    for line in (*lines, *page.foot_lines(heading)):
        roles.setdefault(line.role, []).append(line)
    for role, (first, *others) in roles.items():
        foot = role == "rights"
        text = "\n".join(line.text for line in (first, *others))
        if role == "subtitle" and "title" in roles:
            # As a credit of its own, MuseScore 3 would print it on top of the title.
            smaller = make("credit-words", f"\n{text}", **{"font-size": str(first.size)})
            root.findall("credit")[-1].append(smaller)
            continue
        credit = insert_in_order(root, make("credit", page="1"), SCORE_ORDER)
        if root.get("version", "1.0") >= "3.0":
            credit.append(make("credit-type", role))
        words = make("credit-words", text)
        words.set("default-x", _tenths(across[first.align]))
        words.set("default-y", _tenths(page.MARGIN if foot else height - page.MARGIN - first.top))
        words.set("font-size", str(first.size))
        words.set("justify", first.align)
        words.set("valign", "top")
        credit.append(words)

    measure = root.find("part/measure")
    if measure is not None:
        opening = measure.find("print")
        if opening is None:
            opening = insert(measure, 0, make("print"))
        opening.insert(
            0, _holding("system-layout", {"top-system-distance": depth + _ROOM_FOR_TEMPO})
        )
        opening.insert(1, make("measure-numbering", "system"))
