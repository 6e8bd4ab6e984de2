"""Editing a score's header: its parts' instruments, and its concert pitch mark."""

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

from ....notation.part_instruments import name_for
from ..document import Element, Part
from ..editing import SCORE_ORDER, insert_in_order, make, remove, set_child

if TYPE_CHECKING:
    from ....instruments.instrument import Instrument

_ENTRY_ORDER = (
    *("identification", "part-link", "part-name", "part-name-display", "part-abbreviation"),
    *("part-abbreviation-display", "group", "score-instrument", "player", "midi-device"),
    "midi-instrument",
)
_INSTRUMENT_ORDER = ("instrument-name", "instrument-abbreviation", "instrument-sound")
_MIDI_ORDER = ("midi-channel", "midi-name", "midi-bank", "midi-program")
_CHANGES = ("instrument-change", "midi-program")
_OLD_INSTRUMENT = (
    *("part-name-display", "part-abbreviation-display"),
    *("virtual-instrument", "midi-name", "midi-bank"),
)


def is_concert_score(root: Element) -> bool:
    return root.find("defaults/concert-score") is not None


def mark_concert_score(root: Element, concert: bool) -> None:
    """Add or remove ``<concert-score/>``."""
    defaults = root.find("defaults")
    if concert == is_concert_score(root):
        return
    if defaults is None:
        defaults = insert_in_order(root, make("defaults"), SCORE_ORDER)
    if concert:
        insert_in_order(defaults, make("concert-score"), ("scaling", "concert-score"))
        declare_version_4(root)
        return
    set_child(defaults, "concert-score", None, ())
    if len(defaults) == 0:
        remove(defaults)


def declare_version_4(root: Element, needed: str = "4.0") -> None:
    """Declare MusicXML 4.0, if the file's version is older than a new element needs."""
    if root.get("version", "1.0") < needed:
        root.set("version", "4.0")
        info = root.getroottree().docinfo
        if info.public_id:
            info.public_id = re.sub(r"\d\.\d\w*", "4.0", info.public_id)


def set_instrument(part: Part, instrument: "Instrument", names: Sequence[str] = ()) -> None:
    """Give a part another instrument's sound, and its name and abbreviation or these ``names``."""
    entry = part.entry
    if entry is None:
        return
    for short, tag in enumerate(("part-name", "part-abbreviation")):
        if names:  # they are to be printed, even if the old ones were not
            set_child(entry, tag, None, ())
        if names or not short or entry.find(tag) is not None:
            name = names[short] if names else name_for(part.name, instrument, bool(short))
            set_child(entry, tag, name, _ENTRY_ORDER)
    for words in entry.xpath("/*[not(part[2])]/credit[credit-type = 'part name']/credit-words[1]"):
        words.text = entry.findtext("part-name")
    holders = part.element.xpath("*/print | */sound[*] | */direction/sound[*]")
    later = [e for each in holders for e in each.iter(*_CHANGES, *_OLD_INSTRUMENT)]
    for element in (each for each in (*entry.iter(), *later) if each.tag in _OLD_INSTRUMENT):
        remove(element)

    if entry.find("score-instrument") is None:
        insert_in_order(entry, make("score-instrument", id=f"{part.id}-I1"), _ENTRY_ORDER)
    declared = entry.findall("score-instrument")
    for each in declared:
        set_child(each, "instrument-name", instrument.name, _INSTRUMENT_ORDER)
        if each.find("instrument-abbreviation") is not None:
            set_child(each, "instrument-abbreviation", instrument.abbreviation, _INSTRUMENT_ORDER)
    for each in (*declared, *(e for e in later if e.tag == "instrument-change")):
        set_child(each, "instrument-sound", instrument.sound, _INSTRUMENT_ORDER)
    if instrument.sound:
        declare_version_4(entry.getroottree().getroot(), needed="3.0")  # for <instrument-sound>

    program = None if instrument.program is None else str(instrument.program)
    if program and entry.find("midi-instrument") is None:
        insert_in_order(entry, make("midi-instrument", id=declared[0].get("id", "")), _ENTRY_ORDER)
    changes = [next(each.iterancestors()) for each in later if each.tag == "midi-program"]
    for midi in (*entry.iterchildren("midi-instrument"), *changes):
        set_child(midi, "midi-program", program, _MIDI_ORDER)
