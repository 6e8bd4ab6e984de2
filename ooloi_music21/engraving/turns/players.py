"""Tell what kind of player reads a document, which decides how much its page turns matter."""

from ...adapters.musicxml.document import Document, Part
from ...adapters.musicxml.reading.heading import read_heading
from ...adapters.musicxml.reading.part_settings import read_settings
from ...notation.part_instruments import identify


def is_part(document: Document) -> bool:
    """Tell whether a document is one player's part, which is headed with the player's name."""
    return len(document.root.findall("part")) == 1 and "part name" in read_heading(document.root)


def is_song(part: Part) -> bool:
    """Tell whether a part is a singer's or a lead sheet. Lyrics alone may be an analyst's marks."""
    if not part.element.xpath("measure/note/lyric"):
        return False
    return part.element.find("measure/harmony") is not None or _family(part) in (None, "voice")


def needs_rest_to_turn(part: Part) -> bool:
    """Tell whether a player can turn only in a rest, having no free hand and no desk partner."""
    return _family(part) in ("woodwind", "brass", "percussion")


def _family(part: Part) -> str | None:
    known = identify(read_settings(part).settings)
    return None if known is None else known.instrument.family
