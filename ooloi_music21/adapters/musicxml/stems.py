"""Finding the notes that share a stem or a beam, and turning them."""

from ...notation.stems import restem
from .document import Element
from .editing import drop_attributes
from .heads import XmlHead
from .values import integer, staff_of

_SIDED = frozenset(("slur", "tied", "tuplet"))
_SIDE = frozenset(("placement", "orientation", "relative-y"))
_LENGTH = frozenset(("default-y", "relative-y"))


class Stems:
    def __init__(self) -> None:
        self._ottavas: dict[int, int] = {}

    def needs_time(self, marks: list[Element]) -> bool:
        """Tell whether an 8va line touches this measure, moving where its notes are drawn."""
        return bool(self._ottavas or (marks and any(m.tag == "octave-shift" for m in marks)))

    def read_ottava(self, shift: Element) -> None:
        direction = next(shift.iterancestors("direction"), shift)
        way = {"down": -1, "up": 1}.get(shift.get("type", ""))
        if way:
            size = integer(shift.get("size") or "8", "octave-shift size")
            self._ottavas[staff_of(direction)] = way * 7 * (abs(size) // 7)
        elif shift.get("type") == "stop":
            self._ottavas.pop(staff_of(direction), None)

    def note_ottava(self, head: XmlHead) -> None:
        head.ottava = self._ottavas.get(head.staff, 0)

    def turn(self, heads: list[XmlHead], layered: Element | None) -> None:
        """Turn a measure's stems. ``layered`` is the measure, if it has more than one voice."""
        shared = () if layered is None else _shared_staves(layered)
        group: list[XmlHead] = []
        beamed = False
        for head in heads:
            if head.stem is not None and head.stem.keys() and _is_redrawn(head):
                drop_attributes(head.stem, _LENGTH)
            if head.grace:
                continue  # grace notes point up wherever they lie
            if not head.chord:
                if group and (not beamed or head.beam in (None, "begin")):
                    _turn(group, shared, beamed)
                    group = []
                beamed = head.beam in ("begin", "continue")
            group.append(head)
        if group:
            _turn(group, shared, beamed)


def _is_redrawn(head: XmlHead) -> bool:
    return head.tone.place != head.new_tone.place or head.step.old.clef != head.step.new.clef


def _shared_staves(measure: Element) -> set[int]:
    """Return the staves with several voices, whose stems tell the voices apart."""
    layers: dict[int, set[int]] = {}
    layer = 0
    for child in measure.iterchildren("note", "backup"):
        if child.tag == "backup":
            layer += 1
        elif child.get("print-object") != "no":
            layers.setdefault(staff_of(child), set()).add(layer)
    return {staff for staff, found in layers.items() if len(found) > 1}


def _turn(group: list[XmlHead], shared: set[int] | tuple[()], unfinished: bool) -> None:
    first = group[0]
    if first.stem is None or unfinished or first.beam in ("continue", "end"):
        return  # the beam runs on over a rest or a barline
    stem, step = first.stem.text, first.step
    if stem not in ("up", "down") or first.staff in shared or not step.new.clef.shows_pitch:
        return
    old, new = [], []
    for head in group:
        if head is not first and (
            head.staff != first.staff or (head.stem is not None and head.stem.text != stem)
        ):
            return  # across staves, or kneed
        old.append(head.tone.place + head.ottava - head.step.old.clef.middle)
        new.append(head.new_tone.place + head.ottava - head.step.new.clef.middle)
    turned = restem(stem, old, new)
    if turned == stem:
        return
    for head in group:
        if head.stem is not None:
            head.stem.text = turned
        # These go by the side of the stem, so leave the choice to whoever draws the page.
        for mark in head.placed:
            parent = mark.getparent()
            if mark.tag in _SIDED or (parent is not None and parent.tag == "articulations"):
                drop_attributes(mark, _SIDE)
