"""The steps that turn a score into parts: ``share_marks``, ``set_aside``, then ``split``."""

import copy
from collections.abc import Collection, Iterator

from lxml import etree

from ..adapters.musicxml.archive import Archive
from ..adapters.musicxml.document import Document, Element, Part, parts_of
from ..adapters.musicxml.editing import SCORE_ORDER, insert, insert_in_order, make, remove
from ..adapters.musicxml.timing import Measures
from .barlines import share_barlines
from .fermatas import share_fermatas
from .missing_rests import add_missing_measures, add_missing_metres, add_missing_rests
from .multi_rests import write_multi_rests
from .page_setup import clear_layout, is_resized, reset_page, write_heading
from .shared_directions import share_directions
from .title_block import read_heading, shown_name


def share_marks(parts: list[Part], wanted: Collection[int]) -> None:
    """Give the wanted parts what the score shows only on other staves."""
    for index in wanted:
        add_missing_measures(parts[index], parts)
        add_missing_metres(parts[index], parts)
    score = [Measures(part) for part in parts]
    for step in (add_missing_rests, share_barlines, share_fermatas, share_directions):
        step(score, [score[index] for index in wanted])


def set_aside(parts: list[Part], unwanted: Collection[int], named: Collection[int]) -> None:
    """Remove the unwanted parts, so that their notes are neither transposed nor warned about.

    A part with a transposition stays, without its notes, because it shows that the score is at
    written pitch. So does a part for which the user has ``named`` an instrument.
    """
    for index, part in enumerate(parts):
        part.element.set("id", part.id)  # a part without an id would be known by its position
        if index not in unwanted:
            continue
        if index in named or next(part.element.iter("transpose", "for-part"), None) is not None:
            for note in part.element.xpath("measure/note[pitch or rest]"):
                remove(note)
        else:
            remove(part.element)


def split(document: Document, wanted: Collection[Element]) -> Iterator[tuple[str, Document]]:
    """Move each wanted ``<part>`` into a document of its own, and yield its name and document."""
    root, parts = document.root, parts_of(document)
    heading, resized = read_heading(root), is_resized(root)
    for element in root.xpath("part | part-list"):
        remove(element)
    paper = reset_page(root)
    for part in parts:
        if part.element not in wanted:
            continue
        name = shown_name(part)
        clear_layout(part.element, resized)
        _make_valid(part.element)
        _reorder_empty_dashes(part.element)
        write_multi_rests(Measures(part))
        single = document.copy()  # only the header is left in it
        single.name, single.archive = part.location, _images_of(part.element, document.archive)
        insert(insert_in_order(single.root, make("part-list"), SCORE_ORDER), 0, lone_entry(part))
        insert_in_order(single.root, part.element, SCORE_ORDER)
        write_heading(single.root, heading | {"part name": [name] if name else []}, paper)
        yield name, single


def _make_valid(part: Element) -> None:
    """Correct two mistakes of common exporters that the schema does not allow."""
    for mark in part.iter("accidental-mark"):
        mark.attrib.pop("cautionary", "")
    for sound in list(part.iter("sound")):
        if misplaced := list(sound.itersiblings("offset", "voice", "staff")):
            misplaced[-1].addnext(sound)


def _reorder_empty_dashes(part: Element) -> None:
    """Put the start before the stop in dashes of no length, or they run on to the next stop."""
    running: set[str] = set()
    early_stops: dict[str, Element] = {}
    for dashes in part.findall("measure/direction/direction-type/dashes"):
        number, direction = dashes.get("number", "1"), next(dashes.iterancestors("direction"))
        stop = early_stops.pop(number, None)
        if dashes.get("type") == "start":
            if stop is None:
                running.add(number)
            elif stop.getnext() is direction:
                stop.addprevious(direction)
        elif dashes.get("type") == "stop":
            if number not in running:
                early_stops[number] = direction
            running.discard(number)


def lone_entry(part: Part) -> Element:
    """Return the ``<score-part>`` for a part that stands alone in its document."""
    entry = make("score-part") if part.entry is None else copy.deepcopy(part.entry)
    entry.set("id", part.id)
    if entry.find("part-name") is None:
        insert_in_order(entry, make("part-name"), ("identification", "part-link", "part-name"))
    etree.strip_elements(entry, "part-link", "part-abbreviation-display")
    for abbreviation in entry.iterchildren("part-abbreviation"):
        abbreviation.set("print-object", "no")  # a player does not need the name on every line
    return entry


def _images_of(part: Element, archive: Archive | None) -> Archive | None:
    """Return an archive with only those images from the score's .mxl that the part shows."""
    if archive is None or not archive.others:
        return None
    sources = {image.get("source") for image in part.iter("image")}
    shown = tuple(member for member in archive.others if member[0] in sources)
    return Archive(others=shown) if shown else None
