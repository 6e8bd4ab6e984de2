"""Splitting a score into a document for each part."""

import copy
from collections.abc import Collection, Iterator

from lxml import etree

from ..adapters.musicxml.archive import Archive
from ..adapters.musicxml.document import Document, Element, Part, parts_of
from ..adapters.musicxml.editing import SCORE_ORDER, insert, insert_in_order, make, remove
from ..adapters.musicxml.timing import Measures
from .barlines import Bars
from .missing_rests import Gaps, add_missing_measures, add_missing_metres
from .multi_rests import write_multi_rests
from .page_setup import clear_layout, is_resized, reset_page, write_heading
from .shared_directions import SharedDirections
from .title_block import Heading, read_heading, shown_name


def share_marks(parts: list[Part], wanted: Collection[int]) -> None:
    """Give the wanted parts what the score prints only on other staves."""
    for index in wanted:
        add_missing_measures(parts[index], parts)
        add_missing_metres(parts[index], parts)
    score = [Measures(part) for part in parts]
    marks, bars, gaps = SharedDirections(score), Bars(score), Gaps(score)
    for index in wanted:
        gaps.fill(index)
        bars.give_to(index)
        marks.give_to(index)


def set_aside(parts: list[Part], unwanted: Collection[int], named: Collection[int]) -> None:
    """Take parts out of a score, so that nothing is done or said about their notes.

    A part that records a transposition stays, without its notes: it shows that the others have
    none. So does one that the user has ``named``.
    """
    for index, part in enumerate(parts):
        part.element.set("id", part.id)  # without an id, a part is known by its position
        if index not in unwanted:
            continue
        if index in named or next(part.element.iter("transpose", "for-part"), None) is not None:
            for note in part.element.xpath("measure/note[pitch or rest]"):
                remove(note)
        else:
            remove(part.element)


def split(document: Document, wanted: Collection[Element]) -> Iterator[tuple[str, Document]]:
    """Yield the name and the document of each wanted ``<part>``. This uses up the score."""
    root, parts = document.root, parts_of(document)
    heading, resized = read_heading(root), is_resized(root)
    for stale in root.xpath("part | part-list"):
        remove(stale)
    paper = reset_page(root)
    for part in parts:
        if part.element not in wanted:
            continue
        name = shown_name(part)
        clear_layout(part.element, resized)
        _mend(part.element)
        write_multi_rests(Measures(part))
        single = document.copy()  # by now only the header
        single.name, single.archive = part.location, _pictures(document.archive, part.element)
        insert(insert_in_order(single.root, make("part-list"), SCORE_ORDER), 0, lone_entry(part))
        insert_in_order(single.root, part.element, SCORE_ORDER)
        own: Heading = {"part name": [name] if name else []}
        write_heading(single.root, heading | own, paper)
        yield name, single


def _mend(part: Element) -> None:
    """Put right slips of common exporters that would spoil a part, or make it invalid."""
    for mark in part.iter("accidental-mark"):
        mark.attrib.pop("cautionary", "")
    for sound in list(part.iter("sound")):
        if misplaced := list(sound.itersiblings("offset", "voice", "staff")):
            misplaced[-1].addnext(sound)
    # A line of no length is written stop first, and is then drawn on to the next stop.
    unended: set[str] = set()
    early: dict[str, Element] = {}
    for dashes in part.findall("measure/direction/direction-type/dashes"):
        number, direction = dashes.get("number", "1"), next(dashes.iterancestors("direction"))
        stop = early.pop(number, None)
        if dashes.get("type") == "start":
            if stop is not None and stop.getnext() is direction:
                stop.addprevious(direction)
            elif stop is None:
                unended.add(number)
        elif dashes.get("type") == "stop":
            if number not in unended:
                early[number] = direction
            unended.discard(number)


def lone_entry(part: Part) -> Element:
    """Return a ``<score-part>`` for a part on its own."""
    entry = make("score-part") if part.entry is None else copy.deepcopy(part.entry)
    entry.set("id", part.id)
    if entry.find("part-name") is None:
        insert_in_order(entry, make("part-name"), ("identification", "part-link", "part-name"))
    etree.strip_elements(entry, "part-link", "part-abbreviation-display")
    for short in entry.iterchildren("part-abbreviation"):
        short.set("print-object", "no")  # a player needs no reminder on every line
    return entry


def _pictures(archive: Archive | None, part: Element) -> Archive | None:
    """Keep of an .mxl's other members only the images that the part shows."""
    if archive is None or not archive.others:
        return None
    sources = {image.get("source") for image in part.iter("image")}
    shown = tuple(member for member in archive.others if member[0] in sources)
    return Archive(others=shown) if shown else None
