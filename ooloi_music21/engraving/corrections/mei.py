"""Correcting the MEI that Verovio makes of a MusicXML score."""

from ...adapters.musicxml.document import Element

MEI = "{http://www.music-encoding.org/ns/mei}"
ID = "{http://www.w3.org/XML/1998/namespace}id"


def fix_mei(mei: Element, source: Element) -> None:
    """Correct the MEI in place. ``source`` is what ``prepare`` returned."""
    for measure in mei.iter(f"{MEI}measure"):
        if (name := measure.get(ID, "")).startswith("multirest-"):
            for rest in measure.iter(f"{MEI}mRest"):
                rest.attrib.clear()
                rest.tag = f"{MEI}multiRest"
                rest.set("num", name.split("-")[1])
