"""Reading a score's heading and the size of its page."""

import math

from ....notation.extraction.heading import Credit, Heading, heading_of
from ..document import Element, Part, text_of

_ACCIDENTALS = {"flat": "♭", "sharp": "♯", "natural": "♮"}
_PLACEHOLDERS = ("", "Music21", "Music21 Fragment")  # what music21 writes for no name at all


def number_in(text: str | None) -> float | None:
    """Read a measurement. Layout is never worth refusing a score for, so a bad one is None."""
    try:
        value = float(text or "")
    except ValueError:
        return None
    return value if math.isfinite(value) else None


def staff_height(root: Element) -> float | None:
    """Return the height of a staff in millimetres, where the file gives a believable one."""
    millimetres = number_in(root.findtext("defaults/scaling/millimeters"))
    tenths = number_in(root.findtext("defaults/scaling/tenths"))
    height = 40 * millimetres / tenths if millimetres and tenths else 0
    return height if 2 <= height <= 20 else None


def page_size(root: Element) -> tuple[float, float] | None:
    """Return the page's width and height in millimetres, where the file gives believable ones."""
    tenth = (staff_height(root) or 0) / 40
    width, height = (
        tenth * (number_in(root.findtext(f"defaults/page-layout/page-{side}")) or 0)
        for side in ("width", "height")
    )
    return (width, height) if 100 <= width <= 1000 and 100 <= height <= 1000 else None


def read_heading(root: Element) -> Heading:
    titles = [text_of(root, path) for path in ("work/work-title", "movement-title")]
    titles = [title for title in dict.fromkeys(titles) if title not in _PLACEHOLDERS]
    facts = {"title": titles[:1], "subtitle": titles[1:]}
    for fact in root.xpath("identification/creator | identification/rights"):
        role = "rights" if fact.tag == "rights" else fact.get("type", "composer").lower()
        if (text := str(fact.xpath("string()")).strip()) not in _PLACEHOLDERS:
            facts.setdefault(role, []).append(text)
    credits = [
        credit
        for element in root.iterchildren("credit")
        if element.get("page", "1").strip() == "1" and element.find("credit-words") is not None
        for credit in _read_credit(element, root)
        if credit.text
    ]
    return heading_of(credits, facts)


def _read_credit(credit: Element, root: Element) -> list[Credit]:
    runs = credit.findall("credit-words")
    first = runs[0]
    # A run with a position of its own starts a line; the others only change the font.
    texts = ["\n" * ("default-y" in run.attrib) + str(run.xpath("string()")) for run in runs]
    x, y = number_in(first.get("default-x")), number_in(first.get("default-y"))
    width = number_in(root.findtext("defaults/page-layout/page-width")) or 1200
    height = number_in(root.findtext("defaults/page-layout/page-height")) or 1700
    align = first.get("halign") or first.get("justify") or ""
    if x is not None and align in ("", "left"):
        align = "left" if x < width / 4 else "right" if x > 2 * width / 3 else "center"
    role = text_of(credit, "credit-type").lower()
    size = number_in(first.get("font-size")) or 0
    whole = Credit("".join(texts).strip(), role, align, size, y is not None and y < height / 4)
    for index, run in enumerate(runs) if role == "title" else ():
        breaks = index and "\n" in texts[index - 1][-1:] + texts[index][:1]
        if breaks and (number_in(run.get("font-size")) or size) < size:
            title, subtitle = ("".join(half).strip() for half in (texts[:index], texts[index:]))
            return [whole._replace(text=title), Credit(subtitle, "subtitle")]
    return [whole]


def shown_name(part: Part) -> str:
    """Return a part's name as the score prints it, or failing that its instrument's."""
    if part.entry is None:
        return ""
    display = "".join(
        _ACCIDENTALS.get((run.text or "").strip(), "")
        if run.tag == "accidental-text"
        else run.text or ""
        for run in part.entry.iterfind("part-name-display/*")
    )
    instrument = text_of(part.entry, "score-instrument/instrument-name")
    return " ".join(display.split()) or part.name or instrument
