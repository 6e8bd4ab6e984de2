"""The instruments that the plugins offer, by id."""

from functools import cached_property
from typing import TYPE_CHECKING

from ..errors import OoloiError, quote
from ..instruments.instrument import Instrument
from ..pitch.intervals import Interval
from .plugins import collect

if TYPE_CHECKING:
    from ..instruments.name_index import Index
    from ..instruments.recognition import Recognition


class Library:
    """What the plugins offered at one time. A later id replaces an earlier, in its place."""

    def __init__(self, offered: list[Instrument]) -> None:
        self.offered = offered
        self.by_id = {_plain_id(instrument.id): instrument for instrument in offered}

    @cached_property
    def index(self) -> "Index":
        from ..instruments.name_index import Index

        return Index(self.by_id.values())


_latest = Library([])


def library() -> Library:
    """Return the current library, which is built afresh only when the plugins change."""
    global _latest
    offered, found = collect("ooloi_instruments", Instrument), _latest
    if found.offered is not offered:
        found = _latest = Library(offered)
    return found


def recognise(
    name: str,
    *,
    sound: str | None = None,
    recorded: Interval | None = None,
    clef_sign: str | None = None,
) -> "Recognition | None":
    """Return the instrument in the library that a part's name means, as ``match_name`` does.

    >>> recognise("Klarinette in B 1").instrument.id
    'clarinet-bb'
    >>> recognise("Horn").assumed, recognise("Horn", recorded=Interval(6, 10)).instrument.id
    (True, 'horn-d')
    """
    from ..instruments.recognition import match_name

    return match_name(library().index, name, sound=sound, recorded=recorded, clef_sign=clef_sign)


def _plain_id(text: str) -> str:
    text = text.casefold().replace("♭", "b").replace("♯", "-sharp").replace("#", "-sharp")
    return "-".join(text.replace("_", " ").split())


def get_instrument(id: str) -> Instrument:
    """Return the instrument with this id, or with a name that fits no other.

    >>> get_instrument("Horn-E♭").name, get_instrument("alto-saxophone").id
    ('Horn in E♭', 'alto-sax-eb')
    """
    if not isinstance(id, str):
        raise OoloiError(f"{quote(id)} is not an instrument's id. Give one such as 'clarinet-bb'.")
    by_id = library().by_id
    if found := by_id.get(_plain_id(id)):
        return found

    from difflib import get_close_matches

    from ..instruments.recognition import called

    fitting = called(library().index, id)
    if len(fitting) == 1:
        return fitting[0]
    listing = "'ooloi-music21 instruments' lists them all."
    if fitting:
        ids = ", ".join(instrument.id for instrument in fitting[:6])
        raise OoloiError(f"{quote(id)} may be several instruments. Choose from {ids}; {listing}")
    wanted = _plain_id(id[:100])
    near = get_close_matches(wanted, by_id, n=4, cutoff=0.6) or get_close_matches(
        wanted, by_id, n=3, cutoff=0
    )
    raise OoloiError(
        f"There is no instrument {quote(id)}. "
        f"The nearest ids are {', '.join(by_id[each].id for each in near)}; {listing}"
    )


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

    from ..instruments.names import fold

    def searchable(text: str) -> str:
        return fold(text.replace("♭", "b").replace("♯", "#"))

    wanted = searchable(word).split()
    texts = (
        searchable(
            " ".join((each.id, each.name, each.family or "", *each.names.values(), *each.aliases))
        )
        for each in instruments
    )
    return [
        instrument
        for instrument, text in zip(instruments, texts, strict=True)
        if all(piece in text for piece in wanted)
    ]
