"""Copy into each part the tempos, rehearsal marks and jumps that a score prints only once."""

import copy
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

from lxml import etree

from ..adapters.musicxml.document import Element
from ..adapters.musicxml.editing import make
from ..adapters.musicxml.editing.slots import Slot, put, refine, slot_finder, slots_in
from ..adapters.musicxml.elements import number_text
from ..adapters.musicxml.movements import text_in
from ..adapters.musicxml.reading.sounds import shared_sounds, sound_of
from ..adapters.musicxml.reading.timing import quarters
from ..adapters.musicxml.reading.view import PartView
from ..notation.bar_lengths import ScoreBars
from ..notation.directions import normalised, without_technique
from .page_setup import copy_without_position
from .system_text import content_of, is_system_text, shared_types

_LONGEST_LINE = 100  # measures
_LINES = ("dashes", "bracket")


class _Mark(NamedTuple):
    """A ``<direction>`` or a lone ``<sound>``. Times are quarter notes from the barline."""

    element: Element
    measure: int
    onset: Fraction  # before any <offset>
    shown_at: Fraction
    heard_at: Fraction
    line_end: "_Mark | None" = None


class _Item(NamedTuple):
    """One thing that a mark shows or plays."""

    mark: _Mark
    part: int
    time: Fraction
    tag: str  # of what is shown, or "played" and the name of a playback setting
    text: str
    source: Element | str  # the <direction-type>, or the name of the playback setting


def share_directions(
    score: Sequence[PartView], wanted: Iterable[int], bars: ScoreBars, headings: Container[Element]
) -> None:
    """Give each wanted part the directions for every player that it lacks, with the headings."""
    in_score = _shared_items(score, headings)
    for part in wanted:
        measures, copies = score[part], list[tuple[_Mark, Element]]()
        shared = _in_own_measures(in_score, bars, part)
        number = _unused_line_number(measures)
        has_staves = bool(measures.part.element.xpath("measure/attributes/staves"))
        for index, items in shared.items():
            offered = [item for item in items if item.part != part]
            if not offered or index >= len(measures.all):
                continue
            own = [
                item
                for mark in _marks(measures, index)
                for item in _items(part, mark, mark.element.findall("direction-type"))
            ]
            _follow_top_tempo(own, items)
            needed: dict[_Mark, list[Element | str]] = defaultdict(list)
            for item in _missing(own, offered):
                needed[item.mark].append(item.source)
            for mark, sources in needed.items():
                copies += _copies(mark, sources, len(measures.all), number, has_staves)
        _insert(copies, measures)


def _in_own_measures(
    shared: dict[int, list[_Item]], bars: ScoreBars, part: int
) -> dict[int, list[_Item]]:
    """Move items to a part's measures by their time, if any part has barlines of its own."""
    if all(each.bars is not None for each in bars.parts):
        return shared
    starts = [list(accumulate(each.lengths[:-1], initial=0)) for each in bars.parts]

    def moved(mark: _Mark, source: int) -> _Mark:
        start = starts[source][mark.measure]
        index = bisect_right(starts[part], start + mark.onset) - 1
        onset, shown_at, heard_at = (time + start - starts[part][index] for time in mark[2:5])
        end = mark.line_end and moved(mark.line_end, source)
        return _Mark(mark.element, index, onset, shown_at, heard_at, end)

    own: dict[int, list[_Item]] = defaultdict(list)
    for item in (item for items in shared.values() for item in items):
        mark = moved(item.mark, item.part)
        time = item.time + mark.onset - item.mark.onset
        own[mark.measure].append(item._replace(mark=mark, time=time))
    return own


def _shared_items(
    score: Sequence[PartView], headings: Container[Element]
) -> dict[int, list[_Item]]:
    """Return the items that every player needs, by measure, from the top part down."""
    top_directions = (each for top in score[:1] for each in top.part.element.xpath("*/direction"))
    file_marks_system = any(map(is_system_text, top_directions))
    items: dict[int, list[_Item]] = defaultdict(list)
    for part, measures in enumerate(score):
        # Timing a measure is slow, so first find the few that hold something to share.
        found: dict[int, dict[Element, list[Element]]] = defaultdict(dict)
        on_top = part == 0
        for element in measures.part.element.xpath("*/direction | */sound | */bookmark"):
            parent = element.getparent()
            if element.tag == "bookmark":  # each movement of a joined work has its own top part
                on_top = part == 0 or element.get("element") == "direction"
            elif parent is not None and parent in measures.indexes:
                kinds = shared_types(element, on_top, file_marks_system, headings)
                if kinds or shared_sounds(element):
                    found[measures.indexes[parent]][element] = kinds
        for index, elements in found.items():
            for mark in _marks(measures, index):
                if mark.element in elements:
                    if kinds := elements[mark.element]:
                        mark = mark._replace(line_end=_line_end(measures, mark))
                    items[index] += _items(part, mark, kinds)
    return {index: _without_overruled_tempos(items[index]) for index in sorted(items)}


def _marks(measures: PartView, index: int) -> list[_Mark]:
    marks = []
    for element, onset, divisions in slots_in(measures, index):
        if element is None or element.tag not in ("direction", "sound"):
            continue
        with measures.reading(index):
            shown_at = heard_at = onset + quarters(element, "offset", divisions)
            if element.find("sound/offset") is not None:
                heard_at = onset + quarters(element, "sound/offset", divisions)
            elif element.tag == "direction" and element.find("offset[@sound='yes']") is None:
                heard_at = onset
        marks.append(_Mark(element, index, onset, shown_at, heard_at))
    return marks


def _items(part: int, mark: _Mark, kinds: list[Element]) -> Iterator[_Item]:
    for kind in kinds:
        if content := content_of(kind):
            yield _Item(mark, part, mark.shown_at, *content, kind)
    for name in shared_sounds(mark.element):
        yield _Item(mark, part, mark.heard_at, f"played {name}", "", name)


def _line_in(direction: Element, side: str, *tags: str) -> Element | None:
    """Return the dashes or the solid line that a direction starts or stops."""
    return next((line for line in direction.iter(*tags) if line.get("type") == side), None)


def _line_end(measures: PartView, mark: _Mark) -> _Mark | None:
    """Find the end of the line that shows how long a mark such as "rit." lasts."""
    start = _line_in(mark.element, "start", *_LINES)
    if start is None:
        return None
    for index in range(mark.measure, min(mark.measure + _LONGEST_LINE, len(measures.all))):
        stops = {
            next(line.iterancestors("direction"))
            for line in measures.all[index].iterfind(f"direction/*/{start.tag!s}[@type='stop']")
            if line.get("number", "1") == start.get("number", "1")
        }
        # Sorted by time, because in the file a stop may come before its start.
        for end in sorted(_marks(measures, index), key=lambda m: m.shown_at) if stops else ():
            if end.element in stops and (index, end.shown_at) > (mark.measure, mark.shown_at):
                return end
    return None


def _without_overruled_tempos(items: list[_Item]) -> list[_Item]:
    """Keep a part's last tempo on each beat. "Allegro" and its number may each set one."""
    tempos = [item for item in items if item.source == "tempo"]
    tempos = [item for item in tempos if not item.mark.element.xpath(".//@time-only")]
    overruled = set(tempos).difference({(item.part, item.time): item for item in tempos}.values())
    return [item for item in items if item not in overruled]


def _follow_top_tempo(own: list[_Item], shared: list[_Item]) -> None:
    """Where staves disagree about the tempo, give a part the highest staff's, as playback does."""
    tempos: dict[Fraction, str] = {}
    for index, item in enumerate((*shared, *own)):
        sound = sound_of(item.mark.element)
        if item.source == "tempo" and sound is not None and "time-only" not in sound.attrib:
            tempo = tempos.setdefault(item.time, sound.get("tempo", ""))
            if index >= len(shared):
                sound.set("tempo", tempo)


def _missing(own: list[_Item], offered: list[_Item]) -> Iterator[_Item]:
    """Yield the items of a measure that a part lacks, each once."""
    seen = set(_identities(own))
    own_texts = {(item.time, f" {normalised(item.text)} ") for item in own if item.tag == "words"}
    for item, identity in zip(offered, _identities(offered), strict=True):
        within_own_words = item.tag == "words" and any(
            time == item.time and f" {normalised(item.text)} " in text for time, text in own_texts
        )
        if identity not in seen and not within_own_words:
            yield item
        seen.add(identity)


def _identities(items: list[_Item]) -> Iterator[tuple[str, str, Fraction | int]]:
    """Yield a key for each item, which is equal for the same mark in two parts.

    Staves seldom agree on the exact beat of a "rit.", so one part's second "rit." in a measure
    matches another part's second, wherever it stands. Only played tempos are matched by beat.
    """
    counts: Counter[tuple[int, str, str]] = Counter()
    ranks: dict[tuple[int, str, str, Fraction], int] = {}
    for _, part, time, tag, text, source in items:
        name = ("words", normalised(text)) if tag in ("words", "rehearsal") else (tag, "")
        if (part, *name, time) not in ranks:  # both staves of a piano may have it
            ranks[part, *name, time] = counts[part, *name]
            counts[part, *name] += 1
        yield (*name, time if source == "tempo" else ranks[part, *name, time])


def _copies(
    mark: _Mark, sources: list[Element | str], count: int, number: str | None, has_staves: bool
) -> list[tuple[_Mark, Element]]:
    """Copy some of a mark's items, and the end of its line. Each copy comes with its mark.

    The part has ``count`` measures, and no line of its own with this ``number``.
    """
    sound = _sound_copy(mark.element, [name for name in sources if isinstance(name, str)])
    if all(isinstance(source, str) for source in sources):
        return [] if sound is None else [(mark, sound)]
    direction = make("direction", placement="above")
    for name in ("directive", "system"):
        if (value := mark.element.get(name, "none")) != "none":
            direction.set(name, value)
    for kind in mark.element.iterchildren("direction-type"):
        # Punctuation, such as brackets, goes with what it encloses.
        if kind in sources or (content_of(kind) is None and kind.find("*") is not None):
            direction.append(_type_copy(kind, verbatim=is_system_text(mark.element)))
    copies, end = [(mark, direction)], mark.line_end
    if end and end.measure < count and number:
        closing = make("direction", placement="above")
        tags: Sequence[str] = _LINES
        for parent, source, side in ((direction, mark, "start"), (closing, end, "stop")):
            if (line := _line_in(source.element, side, *tags)) is not None:
                line, tags = copy_without_position(line), [str(line.tag)]
                line.set("number", number)
                etree.SubElement(parent, "direction-type").append(line)
        copies.append((end, closing))
    if has_staves:
        for _, element in copies:
            element.append(make("staff", "1"))
    if sound is not None:
        direction.append(sound)
    return copies


def _unused_line_number(measures: PartView) -> str | None:
    signs = measures.part.element.xpath("measure/direction/direction-type/*")
    used = {sign.get("number", "1") for sign in signs if sign.tag in _LINES}
    return next((number for number in "654321" if number not in used), None)


def _type_copy(kind: Element, verbatim: bool) -> Element:
    """Copy a ``<direction-type>``. Unless ``verbatim``, "Solo, a tempo" becomes "a tempo"."""
    duplicate, text = copy_without_position(kind), text_in(kind)
    if not verbatim and (tempo := without_technique(text)) != text:
        first, *others = duplicate.findall("words")
        first.text = tempo
        for words in others:
            duplicate.remove(words)
    return duplicate


def _sound_copy(element: Element, names: list[str]) -> Element | None:
    """Copy the named settings of a ``<sound>``, but not its player's volume and instrument."""
    source = sound_of(element)
    if source is None or not names:
        return None
    sound = make("sound")
    for name in (*names, "time-only"):
        if (value := source.get(name)) is not None:
            sound.set(name, value)
    if "swing" in names:
        sound.extend(copy.deepcopy(swing) for swing in source.iterchildren("swing"))
    return sound


def _insert(copies: list[tuple[_Mark, Element]], measures: PartView) -> None:
    """Put each copy on its mark's beat, making the part's divisions finer if that is needed."""
    # Directions take no time, so one look at each measure gives the slots for all its copies.
    slots = _slots(copies, measures)
    pairs = zip(copies, slots, strict=True)
    if refine(measures, (offset for (mark, _), slot in pairs for offset in _offsets(mark, slot))):
        slots = _slots(copies, measures)
    for (mark, element), slot in zip(copies, slots, strict=True):
        shown, heard = map(round, _offsets(mark, slot))
        if element.tag == "direction" and shown:
            offset = make("offset", number_text(shown))
            if heard == shown:
                offset.set("sound", "yes")
            element.insert(len(element.findall("direction-type")), offset)
        sound = sound_of(element)
        if sound is not None and heard and (sound is element or heard != shown):
            sound.append(make("offset", number_text(heard)))
        put(measures, mark.measure, slot, element)


def _slots(copies: list[tuple[_Mark, Element]], measures: PartView) -> list[Slot]:
    by_measure = {index: slot_finder(measures, index) for index in {m.measure for m, _ in copies}}
    return [by_measure[mark.measure](mark.onset) for mark, _ in copies]


def _offsets(mark: _Mark, slot: Slot) -> list[Fraction]:
    """Return how many divisions after a slot a mark is shown, and how many it is heard."""
    return [(time - slot.onset) * slot.divisions for time in (mark.shown_at, mark.heard_at)]
