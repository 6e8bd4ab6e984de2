"""Which instrument a part is for."""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import TYPE_CHECKING

from ..errors import OoloiError, quote
from ..pitch.intervals import Interval
from .staff_settings import PartSettings, StaffSetting

if TYPE_CHECKING:
    from ..instruments.instrument import Instrument
    from ..instruments.recognition import Recognition

Assignments = Mapping[str, "str | Instrument"] | Iterable[str]


def identify(outline: PartSettings, setting: StaffSetting | None = None) -> "Recognition | None":
    """Recognise a part's instrument under one of its settings, by default the first."""
    from ..registry.instruments import library

    setting = setting or outline.moments[0].staves[0]
    recorded = setting.transposition.inverse() if outline.recorded else None
    clef = setting.part_clef or setting.clef
    first_name, first_sound = outline.players[0] if outline.players else ("", None)
    # A player who doubles has each instrument listed, and the record tells which is in hand.
    names = [(outline.name or first_name, first_sound)]
    names += outline.players if len(outline.players) > 1 else ()
    found = [
        recognition
        for name, sound in names[:8]
        if (recognition := _recognised(library(), name, sound, recorded, clef.sign))
    ]
    fitting = (
        recognition
        for recognition in found
        if recorded is None
        or recognition.instrument.written_interval(clef.sign).total_cents == recorded.total_cents
    )
    return next(fitting, found[0] if found else None)


@lru_cache(maxsize=512)
def _recognised(
    _library: object, name: str, sound: str | None, recorded: Interval | None, clef_sign: str
) -> "Recognition | None":
    """Asked again at each change of key. The library is an argument since plugins replace it."""
    from ..registry.instruments import recognise

    return recognise(name, sound=sound, recorded=recorded, clef_sign=clef_sign)


def read_assignments(given: object) -> dict[str, "Instrument"]:
    """Read ``{part: id}`` or ``"PART=ID"`` strings. A bare id is filed under the empty name."""
    from ..instruments.instrument import Instrument
    from ..registry.instruments import get_instrument

    if given is None:
        return {}
    if isinstance(given, Mapping):
        pairs = list(given.items())
    else:
        items = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
        pairs = [
            item.rpartition("=")[::2] if isinstance(item, str) else ("", item) for item in items
        ]
    assigned: dict[str, Instrument] = {}
    for part, wanted in pairs:
        if not isinstance(part, str) or not isinstance(wanted, str | Instrument):
            raise OoloiError(
                f"{quote(given)} does not give parts their instruments. Map each part's name or "
                "id to an instrument id, as in {'Viola': 'alto-sax-eb'}."
            )
        instrument = get_instrument(wanted.strip()) if isinstance(wanted, str) else wanted
        if assigned.setdefault(part.strip(), instrument) != instrument:
            raise OoloiError(f"Part {quote(part)} is given two instruments. Keep one of them.")
    return assigned


def assign(
    assigned: Mapping[str, "Instrument"], outlines: list[PartSettings], place: str
) -> dict[int, "Instrument"]:
    """Return the instrument that the user gave to each part, by the part's index."""
    from .part_selection import find_parts

    names = [(outline.id, outline.name) for outline in outlines]
    by_index: dict[int, Instrument] = {}
    for part, instrument in assigned.items():
        if not part and len(outlines) > 1:
            raise OoloiError(
                f"{place}: it has {len(outlines)} parts, so say which is for {instrument.id}, "
                f'as in --instrument "{outlines[0].name or outlines[0].id}={instrument.id}".'
            )
        for index in find_parts(part, names, place) if part else [0]:
            if by_index.setdefault(index, instrument) != instrument:
                raise OoloiError(
                    f"{outlines[index].location}: it is given two instruments. Keep one."
                )
    return by_index


@lru_cache(maxsize=256)
def renamed(name: str, new_name: str) -> str:
    """Return a part's name for another instrument, keeping the player's number.

    >>> renamed("Eb Horn 2", "Horn in F"), renamed("2. Violine", "Viola")
    ('Horn in F 2', 'Viola 2')
    """
    number = r"(?:\d+|I{1,3}|IV|VI{0,3})"
    found = re.search(
        rf"(?<![\w♭♯#-])({number}(?:\s*[,&+/.-]\s*{number})*)(?:st|nd|rd|th)?\b", name
    )
    return f"{new_name} {found[1]}" if found else new_name
