"""Finding a tuning by its id among the plugins', or in a Scala file."""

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

    ``kbm`` is the path of a Scala keyboard mapping, which lays the tuning's degrees on the keys.

    >>> print(get_tuning("just:E♭").frequency("Bb4") / get_tuning("JUST-EB").frequency("Eb4"))
    3/2
    """
    tuning = name if isinstance(name, Tuning) else _resolve(name)
    return tuning if kbm is None else tuning.with_kbm(kbm)


def list_tunings() -> list[Tuning]:
    """Return the tunings that plugins offer by name. Families such as N-edo give many more."""
    offers = _offers()
    ids = dict.fromkeys(_fold(offer.id) for offer in offers if isinstance(offer, Tuning))
    found = (_find(id, offers) for id in ids)
    return list({tuning.id: tuning for tuning in found if tuning}.values())


def list_tuning_families() -> list[TuningFamily]:
    """Return the families of tunings that plugins offer, such as N-edo."""
    families = (offer for offer in _offers() if isinstance(offer, TuningFamily))
    return list({_fold(family.id): family for family in families}.values())


def _offers() -> list[_Offer]:
    return collect("ooloi_tunings", (Tuning, TuningFamily))


def _fold(id: str) -> str:
    signs = {"♭": "b", "♯": "#", "𝄫": "bb", "𝄪": "##"}
    return re.sub(r"[\s_–-]+", "-", id.strip().lower().translate(str.maketrans(signs)))


def _resolve(name: object) -> Tuning:
    if isinstance(name, os.PathLike):
        return _read(os.fsdecode(name))
    if not isinstance(name, str):
        raise OoloiError(
            f"{quote(name)} is not a tuning. Give an id such as '19-edo', or the path of a "
            ".scl file."
        )
    if name.lower().endswith((".scl", ".kbm")):
        return _read(name)
    offers = _offers()
    if tuning := _find(_fold(name), offers):
        return tuning
    if os.path.isfile(name):
        return _read(name)
    raise _unknown(name, offers)


def _read(path: str) -> Tuning:
    if path.lower().endswith(".kbm"):
        raise OoloiError(
            f"{path} is a keyboard mapping, not a scale. Give it as kbm (--kbm), and a .scl file "
            "or an id as the tuning."
        )
    return Tuning.from_scala(path)


def _ids(tuning: Tuning) -> list[str]:
    return [_fold(id) for id in (tuning.id, *tuning.aliases)]


def _find(id: str, offers: list[_Offer]) -> Tuning | None:
    """Search from the last offer, so that an outside plugin replaces a built-in tuning."""
    for index, offer in reversed(list(enumerate(offers))):
        if isinstance(offer, TuningFamily):
            if tuning := _make(offer, id):
                return tuning
        elif id in _ids(offer):
            # Whatever replaces a tuning also answers to its aliases.
            return _find(_fold(offer.id), offers[index + 1 :]) or offer
    return None


def _make(family: TuningFamily, id: str) -> Tuning | None:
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
    warn(f"The tuning family {family.id!r} of plugin {plugin!r} {fault} and was passed over.")
    return None


def _unknown(name: str, offers: list[_Offer]) -> OoloiError:
    from difflib import get_close_matches

    wanted = _fold(name)[:100]
    known = {id: offer.id for offer in offers if isinstance(offer, Tuning) for id in _ids(offer)}
    near = get_close_matches(wanted, known, n=3, cutoff=0.55)
    if number := re.fullmatch(r"[a-z-]{0,5}([1-9][0-9]{0,5})[a-z-]{0,9}", wanted):
        near = [f"{number[1]}-edo"]  # another number of steps is not a near miss
    near += [id for id in known if wanted[2:] and wanted in id]
    nearest = " or ".join(list(dict.fromkeys(known.get(id, id) for id in near))[:3])
    forms = ", ".join(offer.id for offer in offers if isinstance(offer, TuningFamily))
    return OoloiError(
        f"There is no tuning {quote(name)}. "
        + (f"Did you mean {nearest}? " if nearest else "")
        + f"Give an id that 'ooloi-music21 tunings' lists, one of the form {forms}, or the path "
        "of a .scl file."
    )
