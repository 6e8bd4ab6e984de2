"""The heading of a first page: what it says, and where each line stands."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from .words import gist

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
