"""Gather a part's empty measures into multi-measure rests, and a silent movement into TACET."""

from collections.abc import Iterable
from typing import NamedTuple

from lxml import etree

from ....notation.bar_lengths import Length
from ....notation.directions import TextKind, text_kind
from ....notation.movements import is_title
from ..document import Element
from ..elements import is_hidden, number_of, read_duration
from ..movements import TACET, marked_movements, movements_of, text_in
from ..reading.bars import metre_length
from ..reading.sounds import JUMPS, shared_sounds
from ..reading.timing import quarters
from ..reading.view import PartView
from . import ATTRIBUTES_ORDER, insert_in_order, make, opening_attributes, prune
from .edges import add_to_barline, restate
from .headings import break_lines, mark_movement, write_title
from .voices import add, drop, timed

MULTI_RESTS = "measure/attributes/measure-style/multiple-rest"
_VISIBLE_ATTRIBUTES = ("key", "time", "clef", "transpose", "staves", "staff-details", "directive")
_MUSIC = etree.XPath("note[not(cue) and (lyric or not(rest))] | harmony | figured-bass | */*/slash")
_NO_FULL_REST = "measure[descendant::pitch or descendant::unpitched or @implicit = 'yes']"
_LONE_REST = etree.XPath(
    "string(self::*[not(*[2])]/note[not(notations/* or lyric)]/duration)", smart_strings=False
)
_Shown = dict[tuple[str, str], list[tuple[str, str]]]  # each attribute's content, by tag and staff


class Bar(NamedTuple):
    """Whether a measure can be part of a multi-measure rest, and where in it."""

    silent: bool  # it is a full measure of rest, with nothing to see between its barlines
    opens: bool = False  # it must come first: it starts with a key, a tempo, a letter
    closes: bool = False  # it must come last: it ends with a double bar or a repeat


def write_multi_rests(measures: PartView) -> None:
    """Replace a part's multi-measure rests with the longest ones that hide nothing."""
    for old in measures.part.element.xpath(MULTI_RESTS):
        prune(old)
    _move_closing_clefs(measures)
    for index, length in multi_rests(read_bars(measures)).items():
        attributes = opening_attributes(measures.all[index])
        style = insert_in_order(attributes, make("measure-style"), ATTRIBUTES_ORDER)
        style.append(make("multiple-rest", str(length)))


def write_tacets(root: Element, view: PartView, starts: list[int]) -> None:
    """Replace each silent movement of a part that stands alone with a single empty measure."""
    marked, measures = marked_movements(view.part.element), view.all
    spans = list(marked or filter(None, map(range, starts, [*starts[1:], len(measures)])))
    silent = [bars for bars in spans if not any(_MUSIC(measures[bar]) for bar in bars)]
    if silent and spans[1:] and not marked:  # the signs that show where movements start will go
        found = {bars.start: words for bars, words in movements_of(root)}
        for bars, words in ((bars, found.get(bars.start, ())) for bars in spans):
            marked[bars] = [*filter(is_title, words), *words[: bars in silent], ""][0]
            mark_movement([measures[bars.start]], marked[bars], f"movement-{len(marked)}")
    for bars in reversed(silent if marked else []):
        first, (_, length, divisions, _) = measures[bars.start], view.timeline(bars.start)
        opening = view.in_force(bars.start + 1)
        for following in measures[bars.stop : bars.stop + 1]:
            restate(view.in_force(bars.stop), following)
        goes_on = "attacca" in "".join(measures[bars[-1]].xpath("*/*/words/text()")).lower()
        first[:] = first.xpath("print | bookmark")
        restate(opening, first)
        first.append(rest := add(timed("note", length, divisions), make("rest", measure="yes")))
        rest.set("print-object", "no")
        add_to_barline(first, "right", make("bar-style", "light-heavy"))
        for text in filter(None, (marked[bars], TACET + " – attacca" * goes_on)):
            write_title(first, text)
        drop(measures[bars.start + 1 : bars.stop])
    break_lines(view.part.element, [bars.start for bars in marked_movements(view.part.element)])


def _move_closing_clefs(measures: PartView) -> None:
    """Move a clef from the end of an empty measure to the next, where it prints the same.

    The measure can then be counted with the rests before it.
    """
    clefs = measures.part.element.xpath("measure/attributes/clef")
    for index in set(map(measures.index_of, clefs)):
        if index is None or index + 1 == len(measures.all):
            continue
        if measures.all[index].xpath("note/pitch | note/unpitched | barline/repeat"):
            continue
        onsets, length, *_ = measures.timeline(index)
        closing = (child for child, onset in onsets.items() if 0 < onset == length)
        for clef in reversed([clef for child in closing for clef in child.iter("clef")]):
            opening = opening_attributes(measures.all[index + 1])
            prune(clef)
            if (number_of(clef) or 1) not in (number_of(c) or 1 for c in opening.iter("clef")):
                clef.attrib.pop("after-barline", "")
                insert_in_order(opening, clef, ATTRIBUTES_ORDER)


def multi_rests(bars: Iterable[Bar]) -> dict[int, int]:
    """Return the length of each multi-measure rest, by the index of its first measure.

    >>> rest, letter = Bar(True), Bar(True, opens=True)
    >>> multi_rests([Bar(False), rest, rest, letter, rest, rest, Bar(False), rest])
    {1: 2, 3: 3}
    """
    lengths: dict[int, int] = {}
    first = None
    for index, bar in enumerate(bars):
        if bar.silent:
            if first is None or bar.opens:
                first = index
            lengths[first] = index - first + 1
        if bar.closes or not bar.silent:
            first = None
    return {first: length for first, length in lengths.items() if length > 1}


def read_bars(measures: PartView) -> list[Bar]:
    """Tell for each of a part's measures how it can join a multi-measure rest."""
    playing = set(measures.part.element.xpath(_NO_FULL_REST))
    playing |= {measures.all[each.bar] for each in measures.shorthands}
    stating = set(measures.part.element.xpath("measure[attributes]"))
    shown: _Shown = {}
    full_length: Length | None = 4
    bars = []
    for index, measure in enumerate(measures.all):
        changes = []
        for attributes in measure.iterchildren("attributes") if measure in stating else ():
            changes += [attributes] * _changes(attributes, shown)
            for time in attributes.iterchildren("time"):
                full_length = metre_length(time)
        if measure in playing:
            bars.append(Bar(False))
        else:
            with measures.reading(index):
                bars.append(_read_resting_bar(measures, index, full_length, changes))
    return bars


def _changes(attributes: Element, shown: _Shown) -> bool:
    """Record what an ``<attributes>`` shows, and tell whether that is a change."""
    changed = bool(attributes.xpath("measure-style[measure-repeat or beat-repeat or slash]"))
    for child in attributes.iterchildren(*_VISIBLE_ATTRIBUTES):
        seen = (each for each in child.iter("*") if each.tag not in ("mode", "cancel"))
        content = [(str(each.tag), (each.text or "").strip()) for each in seen]
        content.append(("symbol", child.get("symbol", "")))
        key = (str(child.tag), child.get("number", "1"))
        changed |= shown.get(key) != content
        shown[key] = content
    return changed


def _read_resting_bar(
    measures: PartView, index: int, full_length: Length | None, changes: list[Element]
) -> Bar:
    """Read a measure that has no notes. ``changes`` are its attributes that change something."""
    if full_length and (duration := _LONE_REST(measures.all[index])):  # it needs no timeline
        return Bar(read_duration(duration) == full_length * measures.opening_divisions(index))
    onsets, length, divisions, _ = measures.timeline(index)
    silent, opens, closes = length == full_length, False, False
    for child, onset in onsets.items():
        if child.tag == "note":
            silent = silent and not child.xpath("notations/* | lyric")
        elif child.tag == "barline":
            side = child.get("location", "right")
            special = any((sign.text or "").strip() != "regular" for sign in child.iterfind("*"))
            special = special or "segno" in child.attrib or "coda" in child.attrib
            opens |= special and side == "left"
            closes |= special and side == "right"
            silent = silent and side != "middle" and child.find("fermata") is None
        elif child.tag in ("harmony", "figured-bass"):
            silent = False
        elif child.tag == "print":
            opens |= child.get("new-system") == "yes"
        elif child in changes or (child.tag in ("direction", "sound") and not _is_unseen(child)):
            offset = max(quarters(child, path, divisions) for path in ("offset", "sound/offset"))
            silent = silent and not onset and offset <= 0 and not _is_jump_or_pause(child)
            opens = True
    return Bar(silent, opens, closes)


def _is_unseen(element: Element) -> bool:
    """Tell whether a direction or ``<sound>`` prints nothing and is no jump, as a hidden tempo."""
    return all(
        is_hidden(mark) or (mark.tag == "words" and not (mark.text or "").strip())
        for mark in element.iterfind("direction-type/*")
    ) and set(shared_sounds(element)) <= {"tempo", "swing"}


def _is_jump_or_pause(element: Element) -> bool:
    """Tell whether a direction is a jump or a general pause, which applies to one measure."""
    return any(name in sound.attrib for sound in element.iter("sound") for name in JUMPS) or any(
        text_kind(text_in(kind)) is TextKind.JUMP for kind in element.iterchildren("direction-type")
    )
