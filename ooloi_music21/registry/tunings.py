"""Look up a tuning among the plugins' by its id, or read it from a Scala file."""

import os
import re

from ..errors import OoloiError, quote, warn
from ..exact import Tuning, TuningFamily
from .plugins import collect

_Offer = Tuning | TuningFamily


def get_tuning(
    name: str | os.PathLike[str] | Tuning, kbm: str | os.PathLike[str] | None = None
) -> Tuning:
    """Return the tuning with this id, in any case, or the one in this Scala (.scl) file.

    ``kbm`` is the path of a Scala keyboard mapping, which assigns the degrees to MIDI keys.

    >>> print(get_tuning("just:E♭").frequency("Bb4") / get_tuning("JUST-EB").frequency("Eb4"))
    3/2
    """
    tuning = name if isinstance(name, Tuning) else _resolve(name)
    return tuning if kbm is None else tuning.with_kbm(kbm)


def list_tunings() -> list[Tuning]:
    """Return the tunings that plugins offer by name. Families such as N-edo give many more."""
    offers = _offers()
    ids = dict.fromkeys(_normalise_id(offer.id) for offer in offers if isinstance(offer, Tuning))
    found = (_find(id, offers) for id in ids)
    return list({tuning.id: tuning for tuning in found if tuning}.values())


def list_tuning_families() -> list[TuningFamily]:
    """Return the families of tunings that plugins offer, such as N-edo."""
    families = (offer for offer in _offers() if isinstance(offer, TuningFamily))
    return list({_normalise_id(family.id): family for family in families}.values())


def _offers() -> list[_Offer]:
    return collect("ooloi_tunings", Tuning, TuningFamily)


def _normalise_id(id: str) -> str:
    signs = {"♭": "b", "♯": "#", "𝄫": "bb", "𝄪": "##"}
    return re.sub(r"[\s_–-]+", "-", id.strip().lower().translate(str.maketrans(signs)))


def _resolve(name: object) -> Tuning:
    """Return the tuning for an id or a path. An id wins over a file without the .scl suffix."""
    if not isinstance(name, str | os.PathLike):
        raise OoloiError(
            f"{quote(name)} is not a tuning. Give an id such as '19-edo', or the path of a "
            ".scl file."
        )
    if isinstance(name, str) and not name.lower().endswith((".scl", ".kbm")):
        if tuning := _find(_normalise_id(name), _offers()):
            return tuning
        if not os.path.isfile(name):
            raise _unknown_tuning(name, _offers())
    if (path := os.fsdecode(name)).lower().endswith(".kbm"):
        raise OoloiError(
            f"{path} is a keyboard mapping, not a scale. Give it as kbm (--kbm), and a .scl file "
            "or an id as the tuning."
        )
    return Tuning.from_scala(path)


def _ids(tuning: Tuning) -> list[str]:
    return [_normalise_id(id) for id in (tuning.id, *tuning.aliases)]


def _find(id: str, offers: list[_Offer]) -> Tuning | None:
    """Return the last tuning offered under an id, so that a plugin can replace a built-in one."""
    for index, offer in reversed(list(enumerate(offers))):
        if isinstance(offer, TuningFamily):
            if tuning := _from_family(offer, id):
                return tuning
        elif id in _ids(offer):
            # If a later plugin replaced this tuning, its aliases find the replacement.
            return _find(_normalise_id(offer.id), offers[index + 1 :]) or offer
    return None


def _from_family(family: TuningFamily, id: str) -> Tuning | None:
    """Ask a family for the tuning with an id. A broken family gets a warning."""
    try:
        tuning = family.make(id)
    except OoloiError as error:  # the id is of this family, and the family says what is wrong
        raise OoloiError(f"Tuning {quote(id)}: {error}") from error
    except Exception as error:
        fault = f"failed with {quote(error)}"
    else:
        if tuning is None or isinstance(tuning, Tuning):
            return tuning
        fault = f"returned {quote(tuning)}, which is not a Tuning,"
    plugin = getattr(family.make, "__module__", None)
    warn(f"The tuning family {family.id!r} of plugin {plugin!r} {fault} and was skipped.")
    return None


def _unknown_tuning(name: str, offers: list[_Offer]) -> OoloiError:
    from difflib import get_close_matches

    wanted = _normalise_id(name)[:100]
    known = {id: offer.id for offer in offers if isinstance(offer, Tuning) for id in _ids(offer)}
    near = get_close_matches(wanted, known, n=3, cutoff=0.55)
    if number := re.fullmatch(r"[a-z-]{0,5}([1-9][0-9]{0,5})[a-z-]{0,9}", wanted):
        near = [f"{number[1]}-edo"]  # suggest only the same number of steps
    near += [id for id in known if wanted[2:] and wanted in id]
    nearest = " or ".join(list(dict.fromkeys(known.get(id, id) for id in near))[:3])
    forms = ", ".join(offer.id for offer in offers if isinstance(offer, TuningFamily))
    return OoloiError(
        f"There is no tuning {quote(name)}. "
        + (f"Did you mean {nearest}? " if nearest else "")
        + f"Give an id that 'ooloi-music21 tunings' lists, one of the form {forms}, or the path "
        "of a .scl file."
    )
