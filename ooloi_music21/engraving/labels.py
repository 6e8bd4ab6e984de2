"""The ids that link a drawing to its score.

Staves count from 1, from the top of the score. Notes count from 0, in the order of the file.
Measures count from 0, by ``columns``. An id is a word and such numbers, joined by underscores:

- ``note_<staff>_<note>``
- ``bar_<measure>_<how many measures it stands for>``
- ``staff_<staff>_<measure>``
- ``mark_<staff>_<any number>``, and ``tie_<staff>_<the note where it ends>``
"""

from collections.abc import Sequence
from itertools import zip_longest

from ..adapters.musicxml.document import Document, Element, Part, parts_of
from ..adapters.musicxml.elements import MOST_STAVES
from ..extraction.title_block import number_in


def label(word: str, *numbers: int) -> str:
    """Return an id.

    >>> label("note", 2, 40), numbers_in("note_2_40")
    ('note_2_40', [2, 40])
    """
    return "_".join([word, *map(str, numbers)])


def numbers_in(name: str | None) -> list[int]:
    """Return the numbers of one of our ids, or none for one of Verovio's."""
    try:
        return [*map(int, (name or "").split("_")[1:])]
    except ValueError:
        return []


def parts_from_top(document: Document) -> list[Part]:
    """Return the parts in the order of the part list, with any unlisted ones last."""
    order = {entry: index for index, entry in enumerate(document.root.iter("score-part"))}
    return sorted(parts_of(document), key=lambda part: order.get(part.entry, len(order)))  # type: ignore[arg-type]


def staves_of_parts(parts: Sequence[Element]) -> list[range]:
    """Return the numbers that each part's staves have in the score."""
    staves, top = [], 1
    for part in parts:
        texts = {each.text for each in part.iter("staves", "staff")}
        count = min(max([1, *(int(number_in(text) or 1) for text in texts)]), MOST_STAVES)
        staves.append(range(top, top + count))
        top += count
    return staves


def columns(parts: Sequence[Part]) -> list[list[Element | None]]:
    """Return each part's measures side by side, with None for any that it lacks.

    A part with fewer measures than the longest is matched by its measure numbers, if they fit.
    """
    measures = [part.element.findall("measure") for part in parts]
    longest = max(measures, key=len, default=[])
    aligned: list[list[Element | None]] = []
    for own in measures:
        left = own[::-1]
        matched = [
            left.pop() if left and left[-1].get("number") == each.get("number") else None
            for each in longest
        ]
        aligned.append([each for each, _ in zip_longest(own, longest)] if left else matched)
    return aligned
