"""What a score says about itself: its parts' instruments, and being at concert pitch."""

import re
from typing import TYPE_CHECKING

from ....notation.part_instruments import renamed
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


def is_concert_score(root: Element) -> bool:
    return root.find("defaults/concert-score") is not None


def mark_concert_score(root: Element, concert: bool) -> None:
    defaults = root.find("defaults")
    if concert == is_concert_score(root):
        return
    if defaults is None:
        defaults = insert_in_order(root, make("defaults"), SCORE_ORDER)
    if concert:
        insert_in_order(defaults, make("concert-score"), ("scaling", "concert-score"))
        require_version_4(root)
        return
    set_child(defaults, "concert-score", None, ())
    if len(defaults) == 0:
        remove(defaults)


def require_version_4(root: Element) -> None:
    """Declare the version that has the elements we wrote."""
    if root.get("version", "1.0") < "4.0":
        root.set("version", "4.0")
        info = root.getroottree().docinfo
        if info.public_id:
            info.public_id = re.sub(r"\d\.\d\w*", "4.0", info.public_id)


def relabel(part: Part, name: str, instrument: "Instrument") -> None:
    """Give a part another instrument's name, sound and MIDI program."""
    entry = part.entry
    if entry is None:
        return
    set_child(entry, "part-name", name, _ENTRY_ORDER)
    if entry.find("part-abbreviation") is not None:
        short = renamed(part.name, instrument.abbreviation or instrument.name)
        set_child(entry, "part-abbreviation", short, _ENTRY_ORDER)
    for holder in (entry, part.element):
        for stale in list(holder.iter("part-name-display", "part-abbreviation-display")):
            remove(stale)
        for stale in list(holder.iter("virtual-instrument", "midi-name", "midi-bank")):
            remove(stale)

    if entry.find("score-instrument") is None:
        insert_in_order(entry, make("score-instrument", id=f"{part.id}-I1"), _ENTRY_ORDER)
    players = entry.findall("score-instrument")
    for player in players:
        set_child(player, "instrument-name", instrument.name, _INSTRUMENT_ORDER)
        if player.find("instrument-abbreviation") is not None:
            set_child(player, "instrument-abbreviation", instrument.abbreviation, _INSTRUMENT_ORDER)
    for player in (*players, *part.element.iter("instrument-change")):
        set_child(player, "instrument-sound", instrument.sound, _INSTRUMENT_ORDER)
    if players and instrument.sound:
        _require_version_3(entry)

    program = None if instrument.program is None else str(instrument.program)
    if program and entry.find("midi-instrument") is None:
        insert_in_order(entry, make("midi-instrument", id=players[0].get("id", "")), _ENTRY_ORDER)
    for midi in entry.iterchildren("midi-instrument"):
        set_child(midi, "midi-program", program, _MIDI_ORDER)
    for change in part.element.xpath("measure//midi-instrument[midi-program]"):
        set_child(change, "midi-program", program, _MIDI_ORDER)


def _require_version_3(entry: Element) -> None:
    root = entry.getroottree().getroot()
    if root.get("version", "1.0") < "3.0":  # which brought <instrument-sound>
        require_version_4(root)
