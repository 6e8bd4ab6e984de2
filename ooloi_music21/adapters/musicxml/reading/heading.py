"""Read a score's heading and page size, and work out where each line of the heading goes."""

import re
from collections.abc import Iterable, Sequence
from functools import partial
from typing import NamedTuple

from ....notation.directions import normalised
from ....notation.part_instruments import identify, name_for
from ....notation.part_selection import real_name, with_group
from ....notation.staff_settings import PartSettings
from ..document import Element, Part, group_name, text_of
from ..elements import number_in
from ..movements import marked_movements
from .timing import Measures

# In millimetres. A part's staff is large enough for two players who share a stand.
POINT, MARGIN, STAFF, A4 = 25.4 / 72, 15.0, 7.0, (210.0, 297.0)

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
_ROLE_ALIASES = {"poet": "lyricist", "translator": "lyricist", "dedication": "subtitle"}
_LINE_SPACING = 1.25
_SCORE_LABEL = re.compile(
    r"(?:(?:full|conductor s|conductor|concert|transposed|transposing|study|c) )*"
    r"(?:score|partitur|partitura|partition|conductor|conducteur)(?: in c| en ut)?|concert pitch"
)
PLACEHOLDERS = ("", "Music21", "Music21 Fragment")  # what music21 writes for a missing name
_ACCIDENTALS = {"flat": "♭", "sharp": "♯", "natural": "♮"}

Heading = dict[str, list[str]]  # lines of text by role


class Line(NamedTuple):
    """One line of a heading, placed on the page."""

    role: str
    text: str
    align: str
    size: int  # in points
    top: float  # in millimetres below the top margin


class _Credit(NamedTuple):
    """A text that a score prints on its first page."""

    text: str
    role: str
    align: str = ""
    size: float = 0
    at_foot: bool = False


def read_heading(root: Element) -> Heading:
    """Return the heading that the first page prints, with gaps filled from the file's metadata."""
    metadata = _read_metadata(root)
    heading = _printed_heading(root, metadata)
    # If the page names the composer, a missing lyricist or arranger was left out on purpose.
    settled = set(heading) | ({"lyricist", "arranger"} if "composer" in heading else set())
    printed = f" {' '.join(normalised(line) for lines in heading.values() for line in lines)} "
    for role, texts in metadata.items():
        role = _ROLE_ALIASES.get(role, role)
        for text in texts if role in _STYLES and role not in settled else ():
            if f" {normalised(text)} " not in printed:
                _add_lines(heading, role, text)
    return heading


def _read_metadata(root: Element) -> Heading:
    titles = [text_of(root, path) for path in ("work/work-title", "movement-title")]
    titles = [title for title in dict.fromkeys(titles) if title not in PLACEHOLDERS]
    metadata = {"title": titles[:1], "subtitle": titles[1:]}
    for element in root.xpath("identification/creator | identification/rights"):
        role = "rights" if element.tag == "rights" else element.get("type", "composer").lower()
        if (text := str(element.xpath("string()")).strip()) not in PLACEHOLDERS:
            metadata.setdefault(role, []).append(text)
    return metadata


def _printed_heading(root: Element, metadata: Heading) -> Heading:
    """Sort the first page's credits by role, leaving out page numbers and "Full Score"."""
    credits = [
        credit
        for element in root.iterchildren("credit")
        if element.get("page", "1").strip() == "1" and element.find("credit-words") is not None
        for credit in _read_credit(element, root)
        if credit.text and not _SCORE_LABEL.fullmatch(normalised(credit.text))
    ]
    centred = [c for c in credits if not (c.role or c.at_foot or c.align in ("left", "right"))]
    has_title = any(credit.role == "title" for credit in credits)
    title = None if has_title else max(centred, key=lambda credit: credit.size, default=None)
    known_roles = {normalised(text): role for role, texts in metadata.items() for text in texts}
    heading: Heading = {}
    for credit in credits:
        role = _ROLE_ALIASES.get(credit.role, credit.role)
        if role == "page number" or (not role and credit.at_foot and credit.text.isdigit()):
            continue
        if role not in _STYLES:
            role = known_roles.get(normalised(credit.text)) or _role_by_position(credit)
            role = "title" if credit is title and role == "subtitle" else role
        _add_lines(heading, role, credit.text)
    return heading


def _read_credit(credit: Element, root: Element) -> list[_Credit]:
    """Read a ``<credit>``. A title that goes on in a line of smaller type has a subtitle."""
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
    role, size = text_of(credit, "credit-type").lower(), number_in(first.get("font-size")) or 0
    for index, run in enumerate(runs) if role == "title" else ():
        starts_line = index and "\n" in texts[index - 1][-1:] + texts[index][:1]
        if starts_line and (number_in(run.get("font-size")) or size) < size:
            title, subtitle = ("".join(half).strip() for half in (texts[:index], texts[index:]))
            return [_Credit(title, "title"), _Credit(subtitle, "subtitle")]
    return [_Credit("".join(texts).strip(), role, align, size, y is not None and y < height / 4)]


def _role_by_position(credit: _Credit) -> str:
    if credit.at_foot or "©" in credit.text:
        return "rights"
    return {"left": "lyricist", "right": "composer"}.get(credit.align, "subtitle")


def _add_lines(heading: Heading, role: str, text: str) -> None:
    for line in text.splitlines():
        if (line := " ".join(line.split())) and line not in heading.setdefault(role, []):
            heading[role].append(line)


def shown_name(part: Part) -> str:
    """Return a part's name as the score prints it, or else its instrument's name."""
    if part.entry is None:
        return ""
    instrument = text_of(part.entry, "score-instrument/instrument-name")
    shown = with_group(_displayed(part.entry), partial(group_name, part.entry))
    if part.name.startswith("Voice") and part.element.find("measure/note/lyric") is not None:
        return shown or part.name  # a singer's, not a numbered voice of the file
    return real_name(shown, part.name, instrument)


def _displayed(parent: Element, tag: str = "part-name-display") -> str:
    text = "".join(
        _ACCIDENTALS.get(text_of(run, "."), "") if run.tag == "accidental-text" else run.text or ""
        for run in parent.iterfind(f"{tag}/*")
    )
    return " ".join(text.split())


def read_doubling(measures: Measures, part: PartSettings) -> dict[int, tuple[str, str] | None]:
    """Name each measure's instrument as the score prints it, or else by sound or transposition."""
    name, entry = shown_name(measures.part), measures.part.entry
    own = identify(named := part._replace(name=name, instruments=())) or identify(part)
    ids = {e.get("id"): e for e in (() if entry is None else entry.iter("score-instrument"))}
    taken: dict[int, tuple[str, str] | None] = {}
    element, is_joined = measures.part.element, marked_movements(measures.part.element)
    marks = list(element.iter("instrument-change", "instrument"))
    for mark in marks or element.xpath("measure/attributes/transpose"):
        bar, entry = measures.index_of(mark) or 0, mark if len(mark) else ids.get(mark.get("id"))
        said = text_of(entry, "instrument-name"), text_of(entry, "instrument-sound") or None
        player = part if mark.tag == "transpose" else part._replace(name="", instruments=(said,))
        found = identify(player, setting := part.at((bar + 1, -1))[0])
        families = {each and each.instrument.family for each in (own, found)}
        if is_joined and mark.tag == "instrument" and families != {"woodwind"}:
            found = identify(named, setting)  # another file only has another sound for playback
        if part.pitched and found:
            new = found.instrument  # a player keeps their number on another crook
            old = name if own and own.instrument.name.startswith(new.name.split(" in ")[0]) else ""
            names = name_for(old, new), new.abbreviation and name_for(old, new, True) or ""
            taken[bar] = None if own and new == own.instrument else names
    for layout in measures.part.element.xpath("measure/print[part-name-display]"):
        names = _displayed(layout), _displayed(layout, "part-abbreviation-display")
        taken[measures.index_of(layout) or 0] = None if names[0] in (name, "") else names
    return {bar: taken.setdefault(bar, taken.get(bar - 1)) for bar in range(len(measures.all))}


def is_lead_sheet(parts: Iterable[Sequence[Element]]) -> bool:
    """Tell whether each part's measures are one staff, with chords in most runs of eight bars."""
    for measures in parts:
        runs = {bar // 8 for bar, each in enumerate(measures) for _ in each.iterchildren("harmony")}
        if not runs or 16 * len(runs) < len(measures) or measures[0].xpath("../*/*/staves > 1"):
            return False
    return True


def lay_out(heading: Heading) -> tuple[list[Line], float]:
    """Return the lines at the head of the page, and their total height in millimetres."""
    lines, height = [], 0.0
    for row in (["part name"], ["title"], ["subtitle"], ["lyricist", "composer", "arranger"]):
        bottoms: dict[str, float] = {}  # of the text so far, by alignment
        for role in row:
            align, size = _STYLES[role]
            for text in heading.get(role, ()):
                top = bottoms.get(align, height)
                lines.append(Line(role, text, align, size, top))
                bottoms[align] = top + size * POINT * _LINE_SPACING
        height = max(bottoms.values(), default=height)
    return lines, height


def foot_lines(heading: Heading) -> list[Line]:
    """Return the lines at the foot of the page. Each ``top`` is measured from the first line."""
    align, size = _STYLES["rights"]
    return [
        Line("rights", text, align, size, index * size * POINT * _LINE_SPACING)
        for index, text in enumerate(heading.get("rights", ()))
    ]


def staff_height(root: Element) -> float | None:
    """Return the height of a staff in millimetres, if the file gives a plausible one."""
    millimetres = number_in(root.findtext("defaults/scaling/millimeters"))
    tenths = number_in(root.findtext("defaults/scaling/tenths"))
    height = 40 * millimetres / tenths if millimetres and tenths else 0
    return height if 2 <= height <= 20 else None


def page_size(root: Element) -> tuple[float, float] | None:
    """Return the page's width and height in millimetres, if the file gives plausible ones."""
    tenth = (staff_height(root) or 0) / 40
    width, height = (
        tenth * (number_in(root.findtext(f"defaults/page-layout/page-{side}")) or 0)
        for side in ("width", "height")
    )
    return (width, height) if 100 <= width <= 1000 and 100 <= height <= 1000 else None
