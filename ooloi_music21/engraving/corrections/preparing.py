"""A copy of a score in the form that Verovio reads correctly.

What ``fix_mei`` needs to know is added to the copy as attributes, which Verovio ignores.
"""

from collections.abc import Sequence
from itertools import count, takewhile

from lxml import etree

from ...adapters.musicxml.document import Document, Element, Part, compact_copy
from ...adapters.musicxml.editing import (
    ATTRIBUTES_ORDER,
    SCORE_ORDER,
    holding,
    insert_in_order,
    make,
    prune,
    remove,
    set_child,
    settle_sides,
)
from ...adapters.musicxml.editing.accidentals import state_alters
from ...adapters.musicxml.editing.cent_labels import add_labels, remove_labels
from ...adapters.musicxml.editing.headings import lone_entry, move_page_headings
from ...adapters.musicxml.editing.voices import drop
from ...adapters.musicxml.elements import family_in, number_in
from ...adapters.musicxml.movements import starts_of
from ...adapters.musicxml.reading.heading import shown_name
from ...notation.accidentals import TURKISH
from ...notation.part_selection import is_made_up
from ..labels import columns, label, movement_titles, parts_from_top, staves_of_parts
from .accidentals import supply_accidentals
from .chord_symbols import spell_chord_symbols
from .directions import rewrite_directions
from .jumps import align_jumps, write_repeat_counts
from .lines import close_endings, line_numbers, pair_lines, pair_slurs, split_pedal_changes
from .rests import collapse_rests, write_shorthands
from .rhythm import Timelines, clarify_rhythm
from .settings import show_settings

_HIDDEN = etree.XPath("descendant::*/@print-object[. = 'no']/..")
_CHORD_START = etree.XPath("ancestor::note[chord]/preceding-sibling::note[not(chord)][1]")


def prepare(document: Document) -> Element:
    """Return a copy of the MusicXML for Verovio to read, without its credits or page size."""
    root = compact_copy(document.root)
    drop(movement_titles(root))
    etree.strip_tags(root, etree.Comment, etree.ProcessingInstruction, etree.Entity)
    parts = parts_from_top(document._with_root(root))
    if not parts:
        return root
    staves = staves_of_parts([part.element for part in parts])
    _label_notes(parts, staves)
    family = family_in(parts[0])
    for part in parts:
        remove_labels(part)
    state_alters(parts)
    _line_up_measures(root, parts)
    move_page_headings(root, top := parts[0].element.findall("measure"))
    for start in starts_of(root)[1:]:
        top[start].set("opens-movement", "yes")
    drop(root.iterchildren("credit", "defaults"))
    _draw_ties(root)
    _drop_hidden(root)
    _tidy_tremolos_and_tuplets(root)
    _tidy_notations(root)
    _tidy_repeats(root)
    spell_chord_symbols(root)
    numbers = line_numbers()
    for part, own in zip(parts, staves, strict=True):
        settle_sides(part.element)
        _merge_opening_attributes(part.element, len(own))
        write_shorthands(part, own)
        close_endings(part.element)
        pair_slurs(part.element, numbers)
        split_pedal_changes(part.element)
        if part is parts[0]:
            write_repeat_counts(part.element)
        rewrite_directions(part.element)
        timelines = Timelines(part)
        align_jumps(part, timelines)
        clarify_rhythm(part, timelines)
        pair_lines(timelines, numbers)
        supply_accidentals(timelines, show_settings(part), family)
    family = family if family in TURKISH else family_in(parts[0])  # signs may have been replaced
    for part in parts:
        add_labels(part, family)
    collapse_rests(parts)
    if root.findall("part") != (ordered := [part.element for part in parts]):
        root.extend(ordered)
    _list_parts(root, parts)
    return root


def _label_notes(parts: Sequence[Part], staves: Sequence[range]) -> None:
    numbers = count()
    for part, own in zip(parts, staves, strict=True):
        names = [label("note", staff) for staff in own]
        for note in part.element.iter("note"):
            staff = min(int(number_in(note.findtext("staff")) or 1), len(own)) if names[1:] else 1
            note.set("id", label(names[max(staff, 1) - 1], next(numbers)))


def _line_up_measures(root: Element, parts: Sequence[Part]) -> None:
    """Give all parts the same measures. Verovio drops any whose number the first part lacks."""
    for index, column in enumerate(zip(*columns(root, parts), strict=True)):
        number = next(each for each in column if each is not None).get("number", "")
        name = label("bar", index, 1)
        for part, measure in zip(parts, column, strict=True):
            if measure is None:
                part.element.insert(index, measure := make("measure"))
            measure.set("number", number)
            measure.set("id", name)
            measure.attrib.pop("non-controlling", "")  # Verovio refuses it; the proofreader warns


def _drop_hidden(root: Element) -> None:
    """Remove the hidden things that Verovio would draw."""
    for hidden in _HIDDEN(root):
        parent = hidden.getparent()
        if hidden.tag in ("harmony", "degree", "root-alter", "bass-alter", "lyric") or (
            parent.tag in ("direction-type", "technical")
        ):
            remove(hidden)
        elif hidden.tag == "staff-details":  # it was empty on a line that is now broken anew
            del hidden.attrib["print-object"]
        elif hidden.tag == "notations":
            hidden[:] = hidden.findall("tuplet")  # which Verovio needs for the timing
            for tuplet in hidden:
                tuplet.attrib.update({"show-number": "none", "bracket": "no"})
            del hidden.attrib["print-object"]
        elif hidden.tag == "note":
            # A trill is often played by hidden notes, whose beams would be drawn.
            shown = "../note[beam][not(@print-object='no')]/voice"
            if hidden.xpath(f"voice and not(voice = {shown})"):
                etree.strip_elements(hidden, "beam")


def _draw_ties(root: Element) -> None:
    """Some programs write only a tie's sound, and expect it to be drawn."""
    for tie in list(root.iter("tie")):
        note, end = next(tie.iterancestors()), tie.get("type", "")
        if {each.get("type") for each in note.iter("tied")}.isdisjoint((end, "let-ring")):
            notations, first = holding("notations", make("tied", type=end)), note.find("notations")
            if end == "stop" and first is not None:  # Verovio needs it before the note's start
                first.addprevious(notations)
            else:
                note.append(notations)


def _tidy_notations(root: Element) -> None:
    for each in list(root.iter("beam", "notations")):
        if each.tag == "notations":
            if earlier := list(each.itersiblings("notations", preceding=True)):
                earlier[-1].extend(list(each))  # Verovio reads only the note's first
        elif each.get("number") is None:  # without it Verovio draws no beam
            each.set("number", "1")


def _tidy_tremolos_and_tuplets(root: Element) -> None:
    for sign in list(root.iter("tremolo", "tuplet-actual", "tuplet-normal")):
        if sign.tag == "tremolo":
            for first in _CHORD_START(sign):  # Verovio reads a chord's tremolo only from that
                if first.find("notations/ornaments/tremolo") is None:
                    first.append(holding("notations", holding("ornaments", sign)))
        elif sign.find("tuplet-number") is None:  # it would take the number to be 0
            remove(sign)


def _tidy_repeats(root: Element) -> None:
    """Verovio tells a repeat's direction from the side and the style of its barline."""
    for repeat in root.xpath("part/measure/barline[not(@location='middle')]/repeat"):
        barline, forward = repeat.getparent(), repeat.get("direction") == "forward"
        etree.strip_elements(barline, "bar-style")
        if forward and barline.get("location") != "left":
            barline.set("location", "left")
            following = barline.getparent().getnext()
            if following is not None and barline.xpath("preceding-sibling::note"):
                following.insert(0, barline)
        elif not forward and barline.get("location") == "left":
            barline.set("location", "right")
            if (previous := barline.getparent().getprevious()) is not None:
                previous.append(barline)


def _merge_opening_attributes(part: Element, staves: int) -> None:
    """Verovio looks for the staves, and for a new time signature, in the first ``<attributes>``."""
    if (first := part.find("measure")) is None:
        return
    first.insert(0, make("attributes"))
    for measure in part.xpath("measure[attributes[2]]"):
        leading = takewhile(lambda child: child.tag not in ("note", "forward"), measure)
        opening = [child for child in leading if child.tag == "attributes"]
        for later in opening[1:]:
            opening[0].extend(list(later))
            prune(later)
    set_child(first[0], "staves", str(staves), ATTRIBUTES_ORDER)


def _list_parts(root: Element, parts: list[Part]) -> None:
    """List every part, since Verovio draws no others. One on its own is named in the heading."""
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
        if len(parts) == 1 or (is_made_up(part.name) and shown_name(part) != part.name):
            etree.strip_elements(entry, "part-name", "part-abbreviation")
        if len(parts) == 1:
            etree.strip_elements(entry, "part-name-display", "part-abbreviation-display")
