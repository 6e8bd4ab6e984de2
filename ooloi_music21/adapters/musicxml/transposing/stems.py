"""Stems, and the 8va lines that move where their notes are drawn."""

from collections.abc import Iterable

from ....transposition.stems import turned_stems
from ..document import Element
from ..editing import drop_attributes
from ..elements import integer, staff_of
from .notes import XmlNote

_SIDED = frozenset(("slur", "tied", "tuplet"))
_SIDE = frozenset(("placement", "orientation", "relative-y"))


def read_ottava(shift: Element, ottavas: dict[int, int]) -> None:
    """Keep ``ottavas`` up: by staff, how many steps from its pitch a note is drawn."""
    staff = staff_of(next(shift.iterancestors("direction"), shift))
    way = {"down": -1, "up": 1}.get(shift.get("type", ""))
    if way:
        ottavas[staff] = way * 7 * (abs(integer(shift.get("size") or "8", "size")) // 7)
    elif shift.get("type") == "stop":
        ottavas.pop(staff, None)


def trim_beams(heads: list[XmlNote], rests: Iterable[tuple[int, str | None]]) -> None:
    """Let a beam that begins or ends on a rest do so on its nearest note.

    ``rests`` gives, for each beamed rest, how many heads precede it and its ``<beam>``.
    """
    for count, beam in rests:
        if beam == "begin" and count < len(heads):
            heads[count].beam = "begin" if heads[count].beam == "continue" else None
        elif beam == "end" and (last := next((h for h in heads[:count][::-1] if h.beam), None)):
            last.beam = "end" if last.beam in ("continue", "end") else None


def turn_stems(heads: list[XmlNote], layered: Element | None) -> None:
    """Turn a measure's stems. ``layered`` is the measure, if it has more than one voice."""
    for head in turned_stems(heads, () if layered is None else _shared_staves(layered)):
        if head.stem_element is not None:
            head.stem_element.text = "up" if head.stem == "down" else "down"
        # These go by the side of the stem, so leave the choice to whoever draws the page.
        for mark in head.placed:
            parent = mark.getparent()
            if mark.tag in _SIDED or (parent is not None and parent.tag == "articulations"):
                drop_attributes(mark, _SIDE)


def _shared_staves(measure: Element) -> set[int]:
    layers: dict[int, set[int]] = {}
    layer = 0
    for child in measure.iterchildren("note", "backup"):
        if child.tag == "backup":
            layer += 1
        elif child.get("print-object") != "no":
            layers.setdefault(staff_of(child), set()).add(layer)
    return {staff for staff, found in layers.items() if len(found) > 1}
