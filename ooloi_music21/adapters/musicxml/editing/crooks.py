"""Telling a player to change crook or instrument between movements."""

from itertools import islice, pairwise

from lxml import etree

from ....instruments.name_parsing import split_phrases
from ....notation.keys import tonic_name
from ....notation.part_instruments import identify
from ..document import Document
from ..movements import marked_movements
from ..reading.view import PartView, ScoreView
from .headings import write_words
from .voices import drop

_ANNOUNCED = "direction[starts-with(@id, 'crook-')]"
_PLAYS = etree.XPath("note[pitch and not(cue)]")


def announce_changes(document: Document) -> None:
    """Name each change at its movement's head, and in the rest after the player's last note."""
    for view in ScoreView(document).parts if document.root.xpath("part[1]/*[1]/bookmark") else ():
        drop(view.part.element.xpath(f"measure/{_ANNOUNCED}"))
        spans = marked_movements(view.part.element)
        played = [(bars, own) for bars in spans if (own := _outer_bars_played(view, bars))]
        words: list[tuple[int, str]] = []
        for (before, last), (bars, first) in pairwise(played):
            old, new = _held(view, last[-1]), _held(view, first[0])
            if _label(old, new) != _label(new, old):
                words = words or [(played[0][0].start, _label(_held(view, played[0][1][0]), new))]
                muta = f"muta in {_label(new, old).removeprefix('in ')}"
                words += [(bars.start, _label(new, old)), (min(last[-1] + 1, before[-1]), muta)]
        for number, (bar, text) in enumerate(words):
            write_words(view.all[bar], text).set("id", f"crook-{view.part.id}-{number}")


def state_crooks(document: Document) -> None:
    """Give an extract's staves the keys that their names lack, and that a movement's head gave."""
    for view in ScoreView(document).parts:
        named = any(phrase.keys for phrase in split_phrases(view.part.name[:200]))
        is_said = named or view.part.element.xpath(f"measure[1]/{_ANNOUNCED}")
        if view.all and not is_said and view.settings.at((1, -1))[0].to_sounding.fifths:
            write_words(view.all[0], f"in {_held(view, 0)[1]}")


def _outer_bars_played(view: PartView, bars: range) -> list[int]:
    """Return the first and the last of some bars in which a player has a note, if there is any."""
    searches = ((e for e in way if _PLAYS(view.all[e])) for way in (bars, reversed(bars)))
    return [bar for found in searches for bar in islice(found, 1)]


def _held(view: PartView, bar: int) -> tuple[str, str]:
    """Return the name of the instrument that a player holds in a bar, and its key."""
    own = identify(view.settings)
    name = (view.doubling.get(bar) or [own.instrument.name if own else ""])[0]
    key = tonic_name(view.settings.at((bar + 1, -1))[0].transposition.fifths)
    key = key.replace("b", "♭").replace("#", "♯") + " basso" * ("♭ basso" in name)
    return name, key


def _label(held: tuple[str, str], other: tuple[str, str]) -> str:
    """Name an instrument. Its key is enough to tell it from another of its kind."""
    return f"in {held[1]}" if held[0].split(" in ")[0] == other[0].split(" in ")[0] else held[0]
