"""Reading the signs that show where a MusicXML score's movements start."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import isfinite

from ...notation.bar_lengths import match_numbers
from ...notation.movements import (
    BarSigns,
    Movement,
    bar_movements,
    find_movements,
    heading_number,
    is_title,
    is_trio,
    may_have_movements,
    movement_starts,
    restarts,
)
from .parsing import Element

_BAR_STYLES = {"light-heavy": "final", "heavy-heavy": "final", "light-light": "double"}
_SOUNDS = {name: name for name in ("tempo", "segno", "coda", "fine", "dacapo", "dalsegno")}
_SOUNDS["tocoda"] = "to_coda"
_IN_ANY_PART = ("direction/direction-type/words", "barline/repeat")
_IN_TOP_PART = (
    *(*_IN_ANY_PART, "barline/bar-style", "attributes/time", "attributes/key", "bookmark", "sound"),
    *("direction/sound", "direction/*/segno", "direction/*/coda", "barline/segno", "barline/coda"),
)
_MARKS = ("movement-", "piece-")  # how the id of a <bookmark> at a movement's head starts
TACET = "TACET"


def movements_of(root: Element) -> list[Movement]:
    """Return the movements of a ``<score-partwise>``. Their bars index its longest part."""
    return find_movements(read_signs(root))


def starts_of(root: Element) -> list[int]:
    """Return the first bar of each movement."""
    alone = not root.xpath("part[2]")
    if alone and len(marked := marked_movements(root.findall("part")[0])) > 1:
        return sorted({0, *(bars.start for bars in marked)})
    # The top part is quick to read, and is enough for most scores.
    if not may_have_movements(top := read_signs(root, top_only=True)):
        return [0]
    return movement_starts(top if alone else read_signs(root))


def marked_movements(part: Element) -> dict[range, str]:
    """Return each movement's measures and title, in a part that was joined or has a tacet."""
    marks = (e for e in part.xpath("measure/bookmark") if e.get("id", "").startswith(_MARKS))
    names = {each.getparent(): each.get("name", "") for each in marks}
    measures = part.findall("measure") if names else []
    starts = [index for index, measure in enumerate(measures) if measure in names]
    return dict(zip(map(range, starts, [*starts[1:], len(measures)]), names.values(), strict=False))


def measures_by_bar(root: Element) -> list[dict[int, Element]]:
    """Return each part's measures by the score's bar. A part may lack some."""
    parts = [part.findall("measure") for part in root.iterchildren("part")]
    longest = max(parts, key=len, default=[])
    return [
        dict(enumerate(measures))
        if len(measures) == len(longest)
        else dict(zip(match_numbers(_numbers(measures), _numbers(longest)), measures, strict=True))
        for measures in parts
    ]


def measure_movements(root: Element) -> dict[Element, list[int]]:
    """Return the movement of each measure, by its ``<part>``. Without restarts they are empty."""
    parts = measures_by_bar(root)
    numbers = _numbers(list(max(parts, key=len, default={}).values()))
    found = bar_movements(numbers, starts_of(root)) if any(restarts(numbers)) else []
    return {
        part: [found[bar] for bar in bars] if found else []
        for part, bars in zip(root.iterchildren("part"), parts, strict=True)
    }


def _numbers(measures: Sequence[Element]) -> list[str]:
    return [measure.get("number", str(index)) for index, measure in enumerate(measures, 1)]


def read_signs(root: Element, top_only: bool = False) -> list[BarSigns]:
    """Return what each bar of the longest part shows, in any part or only in the top one."""
    parts = measures_by_bar(root)
    longest = max(parts, key=len, default={})
    bars = [BarSigns(number) for number in _numbers(list(longest.values()))]
    for part, measures in zip(root.iterchildren("part"), parts, strict=True):
        on_top = measures is longest or measures is parts[0]
        if top_only and not on_top:
            continue
        indexes = {measure: bar for bar, measure in measures.items()}
        paths = _IN_TOP_PART if on_top else _IN_ANY_PART
        for element in (each for path in paths for each in part.xpath(f"measure/{path}")):
            if (bar := indexes.get(next(element.iterancestors("measure"), part))) is not None:
                _add_sign(element, bars, bar)
    for each in bars:
        if "repeat" in each.signs:
            each.signs.discard("final")  # the thick line is the repeat sign's
    for index, text in _page_headings(root, list(longest.values()), bars):
        bars[index].words.insert(0, text)
    return bars


def _add_sign(element: Element, bars: list[BarSigns], bar: int) -> None:
    tag, parent = str(element.tag), element.getparent()
    assert parent is not None
    side = parent.get("location", "right")
    closed = bars[max(bar - (side == "left"), 0)].signs
    if tag == "words":
        if element is parent.find("words"):  # one text may come in several fonts
            bars[bar].words.append(text_in(parent))
    elif tag == "bookmark":
        bars[bar].signs.update(["start"] * element.get("id", "").startswith(_MARKS))
    elif tag == "sound":
        found = (name for name, value in element.items() if name in _SOUNDS and value != "no")
        bars[bar].signs.update(map(_SOUNDS.__getitem__, found))
    elif tag == "repeat" and element.get("direction") == "forward":
        bars[bar].signs.add("forward")
    elif tag == "repeat":
        closed.add("repeat")
    elif tag != "bar-style":
        bars[bar].signs.add(tag)
    elif side != "middle" and (style := _BAR_STYLES.get((element.text or "").strip())):
        closed.add(style)


def text_in(kind: Element) -> str:
    """Return the words of a ``<direction-type>``, which may come in several fonts."""
    return " ".join("".join(map(str, words.itertext())) for words in kind.iterchildren("words"))


def page_headings(root: Element) -> dict[int, str]:
    """Return the titles that are printed on a page and not in a measure, by the bar below."""
    if not _titles_by_page(root):
        return {}
    longest = max(measures_by_bar(root), key=len, default={})
    return dict(_page_headings(root, list(longest.values()), read_signs(root)))


def _titles_by_page(root: Element) -> dict[str, list[str]]:
    """Return each page's titles. Those that head the first page are listed under "head"."""
    titles: dict[str, list[str]] = defaultdict(list)
    for credit in root.iterchildren("credit"):
        text = " ".join("".join(each.text or "" for each in credit.iter("credit-words")).split())
        role = (credit.findtext("credit-type") or "title").strip()
        page = credit.get("page", "1").strip()
        if role.endswith("title") and is_title(text) and text not in titles.get("head", ()):
            titles["head" if page == "1" and _is_at_head(credit, text) else page].append(text)
    return titles


def _is_at_head(credit: Element, text: str) -> bool:
    """Tell whether a title stands over the first line, by its place or else by its words."""
    share = credit.xpath("credit-words/@default-y div ../defaults/page-layout/page-height")
    if isfinite(share):
        return bool(share > 0.8)
    is_later = is_trio(text) or (heading_number(text) or 1) > 1
    return not is_later or credit.findtext("credit-type") == "title"


def _page_headings(
    root: Element, measures: list[Element], bars: list[BarSigns]
) -> Iterator[tuple[int, str]]:
    """Yield each title that is printed on a page and not in a measure, with the bar below it."""
    if not (titles := _titles_by_page(root)):
        return
    openings: dict[str, list[int]] = defaultdict(list, head=[0])
    page, restarted = 1, set(restarts([bar.number for bar in bars]))
    for bar, measure in enumerate(measures):
        turned = bar > 0 and measure.find("print[@new-page='yes']") is not None
        page += turned
        closing = bars[bar - 1].signs
        opens = bar in restarted or "final" in closing or (turned and "repeat" in closing)
        if bar and opens and not any(map(is_trio, measure.xpath("*/*/words/text()"))):
            openings[str(page)].append(bar)
    for number, texts in titles.items():
        below = openings[number]
        if len(texts) > len(below) == 1:
            texts = [" ".join(texts)]
        yield from zip(below, texts, strict=False)
