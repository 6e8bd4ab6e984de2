"""Look up the plugins' instruments by id, by a search word or by a part's name."""

from functools import cached_property
from typing import TYPE_CHECKING

from ..errors import OoloiError, quote
from ..instruments.instrument import Instrument
from ..pitch.intervals import Interval
from .plugins import collect

if TYPE_CHECKING:
    from ..instruments.name_index import NameIndex
    from ..instruments.recognition import Recognition


class Library:
    """The instruments that the plugins offer. Of two with one id, the later replaces the other."""

    def __init__(self, offered: list[Instrument]) -> None:
        self.offered = offered
        self.by_id = {_normalise_id(instrument.id): instrument for instrument in offered}

    @cached_property
    def index(self) -> "NameIndex":
        from ..instruments.name_index import NameIndex

        return NameIndex(self.by_id.values())


_latest = Library([])


def library() -> Library:
    """Return the current library. It is rebuilt only when the plugins change."""
    global _latest
    offered, current = collect("ooloi_instruments", Instrument), _latest
    if current.offered is not offered:
        current = _latest = Library(offered)
    return current


def recognise(
    name: str,
    *,
    sound: str | None = None,
    recorded: Interval | None = None,
    clef_sign: str | None = None,
) -> "Recognition | None":
    """Return the instrument that a part's name means, or None.

    ``recorded`` is the file's own interval from sounding to written pitch, and overrides the name.
    The MusicXML ``sound`` id and ``clef_sign`` decide between instruments that share a name.

    >>> recognise("Klarinette in B 1").instrument.id
    'clarinet-bb'
    >>> recognise("Horn").assumed, recognise("Horn", recorded=Interval(6, 10)).instrument.id
    (True, 'horn-d')
    """
    from ..instruments.recognition import Evidence, match_name

    evidence = Evidence((sound or "").strip() or None, recorded, clef_sign or None)
    return match_name(library().index, name or "", evidence)


def _normalise_id(text: str) -> str:
    text = text.casefold().replace("♭", "b").replace("♯", "-sharp").replace("#", "-sharp")
    return "-".join(text.replace("_", " ").split())


def get_instrument(id: str) -> Instrument:
    """Return the instrument with this id, or the usual one with this name.

    >>> get_instrument("Horn-E♭").name, get_instrument("alto-saxophone").id
    ('Horn in E♭', 'alto-sax-eb')

    A name that leaves out the key, such as "trumpet", gives a warning that says which was taken.
    A key alone gives the usual transposition of a lead sheet:

    >>> get_instrument("Eb instrument").written_interval().name
    'M6+'
    """
    if not isinstance(id, str):
        raise OoloiError(f"{quote(id)} is not an instrument's id. Give one such as 'clarinet-bb'.")
    by_id = library().by_id
    if found := by_id.get(_normalise_id(id)):
        return found

    from .everyday_names import named_instrument

    return named_instrument(library().index, id)


def list_instruments(word: str | None = None) -> list[Instrument]:
    """Return every instrument, or those with each given word in their id, names or family.

    >>> [instrument.id for instrument in list_instruments("bratsche")]
    ['viola']
    """
    instruments = list(library().by_id.values())
    if word is None:
        return instruments
    if not isinstance(word, str):
        raise OoloiError(f"{quote(word)} is not a word to look for. Give one such as 'horn'.")

    from ..instruments.name_parsing import normalise

    def searchable(*texts: str) -> str:
        return normalise(" ".join(texts).replace("♭", "b").replace("♯", "#"))

    def matches(each: Instrument) -> bool:
        names = (each.name, each.family or "", *each.names.values(), *each.aliases)
        text = searchable(each.id, *names)
        return all(piece in text for piece in wanted)

    wanted = searchable(word).split()
    return list(filter(matches, instruments))
