"""Giving the MEI the colours of the MusicXML, in a form that SVG and PDF read alike."""

import re

from lxml import etree

from ..adapters.musicxml.document import Element
from .corrections.mei import ID, MEI

# MusicXML puts an opacity first, where SVG would take it for red. Some programs write a name.
_COLOUR = re.compile(r"#(?:[0-9a-f]{2})?([0-9a-f]{6})|[a-z]+", re.IGNORECASE)
_COLOURED = etree.XPath("descendant::*/@color/..")


def settle_colours(mei: Element, source: Element) -> None:
    """Colour the rests, which Verovio leaves black, and drop what is no colour.

    Verovio copies a colour into the SVG as it is, where ``url(...)`` would be a link.
    """
    colours = {each.get("id"): each.get("color") for each in _COLOURED(source)}
    for rest in mei.iter(f"{MEI}rest", f"{MEI}mRest") if colours else ():
        if (name := rest.get(ID)) and name in colours:
            rest.set("color", colours[name])
    for element in _COLOURED(mei):
        if found := _COLOUR.fullmatch(element.attrib.pop("color").strip()):
            element.set("color", f"#{found[1]}" if found[1] else found[0])
