"""A copy of a score in the form that Verovio draws best."""

import re

from lxml import etree

from ...adapters.musicxml.document import Document, Element, Part, parts_of
from ...adapters.musicxml.editing import SCORE_ORDER, insert_in_order, make, prune, remove
from ...errors import warn
from ...extraction.page_setup import settle_sides
from ...extraction.shared_directions import text_in
from ...extraction.splitting import lone_entry
from ...extraction.title_block import number_in, read_heading, shown_name
from .dashed_lines import drop_endless_lines
from .missing_accidentals import add_missing_signs, name_rare_signs
from .rests import collapse_rests

_NOT_DRAWN = {
    "frame": "fretboard diagrams",
    "harp-pedals": "harp pedal diagrams",
    "accordion-registration": "accordion registrations",
    "scordatura": "scordatura tunings",
    "percussion": "percussion pictograms",
    "image": "pictures",
}
_HIDDEN = etree.XPath(
    "part/measure/direction/direction-type/*[@print-object='no']"
    " | part/measure/harmony[@print-object='no']"
    " | part/measure/note/notations[@print-object='no']/*[not(self::tuplet)]"
    # A trill is often played by hidden notes, whose beams Verovio would draw.
    " | part/measure/note[@print-object='no'][voice]"
    "[not(voice = ../note[beam][not(@print-object='no')]/voice)]/beam"
)


def prepare(document: Document) -> Element:
    """Return a copy of the MusicXML for Verovio to read, without credits or page layout."""
    heading = read_heading(document.root)
    document = document.copy()
    root = document.root
    etree.strip_tags(root, etree.Comment, etree.ProcessingInstruction, etree.Entity)
    etree.strip_elements(root, "credit", "print", "defaults")
    for details in root.iter("staff-details"):
        details.attrib.pop("print-object", "")  # it was empty on a line that is now broken anew
    settle_sides(root)
    for hidden in _HIDDEN(root):
        remove(hidden)
    for beam in root.xpath("part/measure/note/beam[not(@number)]"):
        beam.set("number", "1")  # the format's default, without which Verovio draws none
    for later in root.xpath("part/measure/note/notations[position() > 1]"):
        later.getparent().find("notations").extend(list(later))  # Verovio reads only the first
    parts = parts_of(document)
    for part in parts:
        _drop_repeated_keys(part.element)
        add_missing_signs(part)
        drop_endless_lines(part)
    name_rare_signs(root)
    collapse_rests(parts)
    _label(root, parts, named="part name" in heading)
    for number, direction in enumerate(list(root.iter("direction"))):
        # Verovio sets marks of equal height in one row, even on top of each other.
        for text in direction.xpath("*/words | */dynamics[other-dynamics]"):
            text.set("default-y", str(1000 + number))
            text.attrib.pop("relative-y", "")
        _keep_on_its_beat(direction)
        _order_words(direction)
    if lost := dict.fromkeys(_NOT_DRAWN[str(each.tag)] for each in root.iter(*_NOT_DRAWN)):
        warn(
            f"{document.name}: Verovio does not draw its {' or '.join(lost)}. To print them, save "
            "it as .musicxml and open that in a notation program."
        )
    return root


def _label(root: Element, parts: list[Part], named: bool) -> None:
    """List every part, since Verovio draws no others. One on its own needs no running label."""
    listing = root.find("part-list")
    if listing is None:
        listing = insert_in_order(root, make("part-list"), SCORE_ORDER)
    entries = {part.entry for part in parts}
    for listed in listing.findall("score-part"):
        if listed not in entries:
            remove(listed)
    for index, part in enumerate(parts):
        entry = part.entry
        if entry is None or entry not in entries:
            listing.append(entry := lone_entry(part))
        entries.discard(entry)
        for element in (entry, part.element):
            element.set("id", f"P{index + 1}")
        if len(parts) == 1:
            etree.strip_elements(entry, "part-abbreviation", "part-abbreviation-display")
            if named or shown_name(part) == "MusicXML Part":
                etree.strip_elements(entry, "part-name", "part-name-display")


def _drop_repeated_keys(part: Element) -> None:
    """Verovio would draw a key that is only restated as a change of key."""
    previous = None
    for attributes in part.findall("measure/attributes[key]"):
        keys = attributes.findall("key")
        stated = [(key.get("number"), "".join(map(str, key.itertext())).split()) for key in keys]
        if stated == previous:
            for key in keys:
                prune(key)
        previous = stated


def _keep_on_its_beat(direction: Element) -> None:
    """Verovio moves a rehearsal mark to the start of its measure, but not words in a box."""
    before = next(direction.itersiblings("note", "forward", preceding=True), None)
    if before is not None or number_in(direction.findtext("offset")):
        for mark in direction.iter("rehearsal"):
            mark.tag = "words"
            mark.set("font-weight", "bold")
            mark.set("enclosure", mark.get("enclosure", "rectangle"))


def _order_words(direction: Element) -> None:
    """Verovio puts all words before a metronome mark, and in italics unless told otherwise."""
    for words in direction.iter("words"):
        words.set("font-style", words.get("font-style", "normal"))
        # MEI trims the spaces between a text's runs.
        words.text = re.sub("^ | $", "\N{NO-BREAK SPACE}", words.text or "")
    rate = direction.find("direction-type/metronome/per-minute")
    if rate is None:
        return
    metronome, kind = rate.iterancestors("metronome", "direction-type")
    for later in list(kind.itersiblings("direction-type")):
        if text := text_in(later):
            if metronome.get("parentheses") == "yes":
                metronome.set("parentheses", "no")
                kind.addprevious(opening := make("direction-type"))
                opening.append(make("words", "("))
                text = f"){text}"
            rate.text = (rate.text or "") + text
            prune(later)
