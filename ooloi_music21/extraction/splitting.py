"""The steps that turn a score into parts: ``share_marks``, then ``split``."""

from collections.abc import Collection, Iterable, Iterator, Sequence

from ..adapters.musicxml.archive import Archive
from ..adapters.musicxml.document import Document, Element, Part, parts_of
from ..adapters.musicxml.editing import SCORE_ORDER, insert, insert_in_order, make, remove
from ..adapters.musicxml.editing.accidentals import state_alters
from ..adapters.musicxml.editing.headings import (
    break_lines,
    headings_in,
    lone_entry,
    move_page_headings,
)
from ..adapters.musicxml.editing.multi_rests import write_multi_rests, write_tacets
from ..adapters.musicxml.movements import movements_of
from ..adapters.musicxml.reading.bars import score_bars
from ..adapters.musicxml.reading.heading import is_lead_sheet, read_heading, shown_name
from ..adapters.musicxml.reading.view import PartView
from ..notation.bar_lengths import warn_of_gaps
from .barlines import share_barlines
from .fermatas import share_fermatas
from .missing_rests import (
    add_missing_measures,
    add_missing_metres,
    copy_metres,
    fit_measures,
    show_hidden_metres,
)
from .page_setup import clear_layout, is_resized, reset_page, write_heading
from .shared_directions import share_directions


def share_marks(root: Element, parts: list[Part], wanted: Collection[int]) -> list[list[int]]:
    """Give the wanted parts what the score shows only on other staves.

    Return, for each part, the measures at which the movements start.
    """
    state_alters(part for part in parts if part.in_just_score())
    bars, written = score_bars(parts)
    together = [index for index, part in enumerate(bars.parts) if part.bars is not None]
    for index in wanted:
        warn_of_gaps(parts[index].location, bars.parts[index].bars, bars.numbers)
    if any(len(written[index]) < len(bars.numbers) for index in together):
        for index in together:
            add_missing_measures(parts[index], bars.parts[index].bars or (), bars.numbers)
        whole = next(index for index in together if len(written[index]) == len(bars.numbers))
        for index in together:
            if len(written[index]) < len(bars.numbers):  # a missing measure may change the metre
                copy_metres(parts[whole], parts[index])
        bars, written = score_bars(parts)
    move_page_headings(root, parts[bars.longest].element.findall("measure"))
    movements = movements_of(root)
    in_step = [index for index in wanted if index in together]
    for index in in_step:
        add_missing_metres(parts[index], [parts[other] for other in together])
    score = [PartView(part) for part in parts]
    for index in wanted:
        fit_measures(score[index], written[index], bars.parts[index].lengths)
    for index in in_step:
        show_hidden_metres(score[index], [score[other] for other in together])
    for step in (share_barlines, share_fermatas):
        step([score[index] for index in together], [score[index] for index in in_step])
    share_directions(score, wanted, bars, headings_in(parts, movements))
    return [
        [bars.matching(bars.longest, movement.bars.start, index) for movement in movements]
        for index in range(len(parts))
    ]


def split(
    document: Document, wanted: Iterable[int], starts: Sequence[list[int]], keep: bool = False
) -> Iterator[tuple[int, str, Document]]:
    """Move each wanted ``<part>`` into a document of its own, and yield its index, name and that.

    ``starts`` is from ``share_marks``. With ``keep``, each stays in the score until its turn.
    """
    root, parts = document.root, parts_of(document)
    heading, resized = read_heading(root), is_resized(root)
    names = [shown_name(part) for part in parts]
    keep_lines = is_lead_sheet([part.element.findall("measure") for part in parts])
    for element in (music := root.xpath("part | part-list")):
        remove(element)
    header = document.copy()
    paper = reset_page(header.root)
    root.extend(music if keep else ())
    for index in wanted:
        part, name, single = parts[index], names[index], header.copy()
        part.element.set("id", part.id)  # it may have been known only by its position
        clear_layout(part.element, resized, keep_lines)
        insert_in_order(single.root, part.element, SCORE_ORDER)
        break_lines(part.element, starts[index])
        write_tacets(single.root, PartView(part), starts[index])
        _make_valid(part.element)
        _reorder_empty_dashes(part.element)
        write_multi_rests(PartView(part))
        single.name, single.archive = part.location, _images_of(part.element, document.archive)
        insert(insert_in_order(single.root, make("part-list"), SCORE_ORDER), 0, lone_entry(part))
        write_heading(single.root, heading | {"part name": [name] if name else []}, paper)
        yield index, name, single


def _make_valid(part: Element) -> None:
    """Correct two mistakes of common exporters that the schema does not allow."""
    for mark in part.iter("accidental-mark"):
        mark.attrib.pop("cautionary", "")
    for sound in part.xpath("measure/direction/sound"):
        if misplaced := list(sound.itersiblings("offset", "voice", "staff")):
            misplaced[-1].addnext(sound)


def _reorder_empty_dashes(part: Element) -> None:
    """Put the start before the stop in dashes of no length, or they run on to the next stop."""
    running: set[str] = set()
    early_stops: dict[str, Element] = {}
    for dashes in part.xpath("measure/direction/direction-type/dashes"):
        direction: Element = dashes.getparent().getparent()
        number = dashes.get("number", "1")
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


def _images_of(part: Element, archive: Archive | None) -> Archive | None:
    """Return an archive with only those images from the score's .mxl that the part shows."""
    if archive is None or not archive.others:
        return None
    sources = {image.get("source") for image in part.iter("image")}
    shown = tuple(member for member in archive.others if member[0] in sources)
    return Archive(others=shown) if shown else None
