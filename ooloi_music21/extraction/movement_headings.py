"""Start each movement of a part on a new line, under its heading."""

from collections.abc import Iterable, Sequence

from ..adapters.musicxml.document import Element, Part, text_of
from ..adapters.musicxml.editing import insert, make, remove
from ..adapters.musicxml.movements import page_headings, text_in, write_title
from ..notation.movements import Movement, is_title


def move_page_headings(root: Element, measures: Sequence[Element]) -> None:
    """Move later movements' titles from the score's pages, which a part lacks, to their bars."""
    titles = {bar: title for bar, title in page_headings(root).items() if bar}
    for bar, title in titles.items():
        write_title(measures[bar], title)
    for credit in root.findall("credit"):
        if text_of(credit, "credit-words") in titles.values():
            remove(credit)


def headings_in(parts: Sequence[Part], movements: Sequence[Movement]) -> set[Element]:
    """Return each ``<direction-type>`` that heads a movement: a title, or words over the score."""
    found = set()
    for number, part in enumerate(parts if len(movements) > 1 else ()):
        measures = part.element.findall("measure")
        for bars, heading in movements:
            for measure in measures[bars.start : bars.start + 2]:
                for kind in measure.xpath("direction[not(@placement='below')]/direction-type"):
                    text = " ".join(text_in(kind).split())
                    if text in heading and (number == 0 or is_title(text)):
                        found.add(kind)
    return found


def break_lines(part: Element, starts: Iterable[int]) -> None:
    """Start a new line at each of these measures."""
    measures = part.findall("measure")
    for measure in (measures[index] for index in starts if 0 < index < len(measures)):
        layout = measure.find("print")
        (insert(measure, 0, make("print")) if layout is None else layout).set("new-system", "yes")
