"""Verovio's MEI, with an index of what came from each MusicXML element."""

from fractions import Fraction

from lxml import etree

from ...adapters.musicxml.document import Element
from .diagrams import Diagram

MEI = "{http://www.music-encoding.org/ns/mei}"
ID = "{http://www.w3.org/XML/1998/namespace}id"


def make_mei(tag: str, text: str | None = None, **attributes: object) -> Element:
    """Return an MEI element. An underscore in an attribute's name stands for a full stop."""
    named = {name.replace("_", "."): str(value) for name, value in attributes.items()}
    element = etree.Element(MEI + tag, named)
    element.text = text
    return element


def ancestor(element: Element, tag: str) -> Element:
    return next(element.iterancestors(MEI + tag))


def hidden_tuplet(ratio: Fraction) -> Element:
    """Return a tuplet that only divides the length of what it holds by a ratio."""
    hidden = {"num_visible": "false", "bracket_visible": "false"}
    return make_mei("tuplet", num=ratio.numerator, numbase=ratio.denominator, **hidden)


def space(quarters: Fraction) -> Element:
    """Return an invisible rest of any length."""
    tuplet = hidden_tuplet(1 / quarters)
    tuplet.append(make_mei("space", dur=4))
    return tuplet


def detach(element: Element) -> None:
    if (parent := element.getparent()) is not None:
        parent.remove(element)


class Music:
    """An MEI document. ``by_id`` finds the measure, note or rest made from a MusicXML one."""

    def __init__(self, root: Element) -> None:
        self.root = root
        kinds = ("measure", "note", "rest", "mRest", "space", "mSpace")
        self.by_id = {each.get(ID): each for each in root.iter(*(MEI + tag for tag in kinds))}
        self.score_def = next(root.iter(f"{MEI}scoreDef"))
        self._symbols: dict[Diagram, str] = {}

    def made_from(self, source: Element) -> Element | None:
        return self.by_id.get(source.get("id", ""))

    def changes_before(self, measure: Element) -> Element:
        """Return the scoreDef that holds the changes at the start of a measure."""
        changes = measure.getprevious()
        if changes is None or changes.tag != f"{MEI}scoreDef":
            measure.addprevious(changes := make_mei("scoreDef"))
        return changes

    def staff_changes(self, measure: Element, staff: int) -> Element:
        """Return the staffDef that holds one staff's changes at the start of a measure."""
        changes = self.changes_before(measure)
        if (group := changes.find(f"{MEI}staffGrp")) is None:
            changes.append(group := make_mei("staffGrp"))
        if (definition := group.find(f"*[@n='{staff}']")) is None:
            group.append(definition := make_mei("staffDef", n=staff))
        return definition

    def symbol(self, diagram: Diagram) -> str:
        """Define a drawing as a symbol, and return the link to it."""
        if not self._symbols:
            self.score_def.insert(0, make_mei("symbolTable"))
        if diagram not in self._symbols:
            name = self._symbols[diagram] = f"symbol{len(self._symbols)}"
            symbol = etree.SubElement(self.score_def[0], f"{MEI}symbolDef", {ID: name})
            size = {"width": str(diagram.width), "height": str(diagram.height)}
            drawing = etree.SubElement(symbol, f"{MEI}svg", size)
            for path in diagram.paths():
                etree.SubElement(drawing, f"{MEI}path", path)
        return f"#{self._symbols[diagram]}"
