"""The heading of a first page: what it says, and where each line stands."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ..adapters.musicxml.document import Element, Part, text_of
from ..notation.directions import gist

POINT = 25.4 / 72  # in millimetres
MARGIN = 15.0
STAFF = 7.0  # the height of a part's staff: large enough to share a stand
A4, LETTER = (210.0, 297.0), (215.9, 279.4)

# Each role's alignment and size in points. Roles are named as in MusicXML's <credit-type>.
_STYLES = {
    "part name": ("left", 14),
    "title": ("center", 22),
    "subtitle": ("center", 14),
    "lyricist": ("left", 11),
    "composer": ("right", 11),
    "arranger": ("right", 11),
    "rights": ("center", 8),
}
_ALIASES = {"poet": "lyricist", "translator": "lyricist", "dedication": "subtitle"}
_ONLY_FOR_A_SCORE = re.compile(
    r"(?:(?:full|conductor s|conductor|concert|transposed|transposing|study|c) )*"
    r"(?:score|partitur|partitura|partition|conductor|conducteur)(?: in c| en ut)?|concert pitch"
)
_LEADING = 1.25

Heading = dict[str, list[str]]  # lines of text by role


class Credit(NamedTuple):
    """A text on a score's first page."""

    text: str
    role: str = ""
    align: str = ""
    size: float = 0
    low: bool = False  # it is at the foot of the page


class Line(NamedTuple):
    role: str
    text: str
    align: str
    size: int  # in points
    top: float  # in millimetres below the top margin


def heading_of(credits: Sequence[Credit], facts: Mapping[str, Sequence[str]]) -> Heading:
    """Combine what a first page prints with what the file records, which fills the gaps.

    >>> heading_of([Credit("Full Score"), Credit("Air", size=20)], {"composer": ["Anon."]})
    {'title': ['Air'], 'composer': ['Anon.']}
    """
    heading: Heading = {}
    known = {gist(text): role for role, texts in facts.items() for text in texts}
    credits = [c for c in credits if not _ONLY_FOR_A_SCORE.fullmatch(gist(c.text))]
    titled = any(credit.role == "title" for credit in credits)
    central = [c for c in credits if not (c.role or c.low or c.align in ("left", "right"))]
    title = None if titled else max(central, key=lambda credit: credit.size, default=None)
    for credit in credits:
        role = _ALIASES.get(credit.role, credit.role)
        if role == "page number" or (not role and credit.low and credit.text.strip().isdigit()):
            continue
        if role not in _STYLES:
            role = known.get(gist(credit.text)) or _by_place(credit, credit is title)
            role = "title" if credit is title and role == "subtitle" else role
        _add(heading, role, credit.text)
    # A page that prints a heading has chosen whom to name beside the composer.
    settled = set(heading) | ({"lyricist", "arranger"} if "composer" in heading else set())
    said = f" {' '.join(gist(line) for lines in heading.values() for line in lines)} "
    for role, texts in facts.items():
        role = _ALIASES.get(role, role)
        for text in texts if role in _STYLES and role not in settled else ():
            if f" {gist(text)} " not in said:
                _add(heading, role, text)
    return heading


def _by_place(credit: Credit, largest: bool) -> str:
    if credit.low or "©" in credit.text:
        return "rights"
    sides = {"left": "lyricist", "right": "composer"}
    return "title" if largest else sides.get(credit.align, "subtitle")


def _add(heading: Heading, role: str, text: str) -> None:
    for line in text.splitlines():
        if (line := " ".join(line.split())) and line not in heading.setdefault(role, []):
            heading[role].append(line)


def lay_out(heading: Heading) -> tuple[list[Line], float]:
    """Return the lines at the head of the page, and their height in millimetres."""
    lines, depth = [], 0.0
    for row in (["part name"], ["title"], ["subtitle"], ["lyricist", "composer", "arranger"]):
        tops: dict[str, float] = {}
        for role in row:
            align, size = _STYLES[role]
            for text in heading.get(role, ()):
                top = tops.get(align, depth)
                lines.append(Line(role, text, align, size, top))
                tops[align] = top + size * POINT * _LEADING
        depth = max(tops.values(), default=depth)
    return lines, depth


def foot_lines(heading: Heading) -> list[Line]:
    """Return the lines at the foot of the page, measured from the top of the first."""
    align, size = _STYLES["rights"]
    return [
        Line("rights", text, align, size, index * size * POINT * _LEADING)
        for index, text in enumerate(heading.get("rights", ()))
    ]


def paper_for(size: tuple[float, float] | None) -> tuple[float, float]:
    """Return a part's paper: Letter for a score on Letter, Legal or Tabloid, and else A4."""
    american = (LETTER, (215.9, 355.6), (279.4, 431.8))
    short, long = sorted(size or A4)
    return LETTER if any(abs(short - w) < 2 and abs(long - h) < 2 for w, h in american) else A4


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
