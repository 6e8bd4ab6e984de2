"""Turn the public functions' arguments into plain values. They may be music21's objects."""

from collections.abc import Mapping
from math import isfinite
from numbers import Real
from typing import TYPE_CHECKING, Any

from ..notation.part_instruments import read_assignments
from ..pitch.factory import make_transposer
from ..pitch.intervals import is_interval_name
from ..pitch.transposer import Transposer, require_transposer

if TYPE_CHECKING:
    from ..instruments.instrument import Instrument


def is_from_music21(given: object) -> bool:
    """Tell whether it is one of music21's objects or classes, without loading music21."""
    kind = given if isinstance(given, type) else type(given)
    return any(base.__module__.startswith("music21.") for base in kind.__mro__)


def read_transposer(given: Any) -> Transposer:
    """Read a transposer, a music21 interval, an interval's name or words, or semitones."""
    if is_from_music21(given):
        from ..adapters.streams.arguments import transposer_of

        return transposer_of(given)
    if isinstance(given, Real) and not isinstance(given, bool) and isfinite(given):
        semitones = int(float(given))
        return make_transposer(chromatic=semitones, cents=round(100 * (float(given) - semitones)))
    if isinstance(given, str) and is_interval_name(given):
        return make_transposer(interval=given)
    if isinstance(given, str | list | tuple):
        from ..pitch.interval_words import read_interval

        return read_interval(given)
    return require_transposer(given)


def read_key(given: Any) -> Any:
    """Return a music21 ``Key`` or ``Pitch`` as a key's name, and anything else as it is."""
    if not is_from_music21(given):
        return given
    from ..adapters.streams.arguments import key_name_of

    return key_name_of(given)


def read_instruments(given: Any) -> "dict[str, Instrument]":
    """Read ``instrument=``. An instrument without a part's name gets the key ""."""

    def plain(each: Any) -> Any:
        if not is_from_music21(each):
            return each
        from ..adapters.streams.arguments import instrument_of

        return instrument_of(each)

    if isinstance(given, Mapping):
        return read_assignments({part: plain(each) for part, each in given.items()})
    return read_assignments(map(plain, given) if isinstance(given, list | tuple) else plain(given))


def read_band(given: Any) -> "list[Instrument]":
    """Return the instruments, if several are given and none for a named part. Else return none."""
    listed = [read_instruments(each) for each in given] if isinstance(given, list | tuple) else []
    band = list(dict.fromkeys(each[""] for each in listed if "" in each))
    return band if len(band) > 1 and all("" in each for each in listed) else []
