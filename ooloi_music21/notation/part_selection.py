"""Finding the parts that a user names."""

import unicodedata
from collections.abc import Iterable, Sequence

from ..errors import OoloiError, quote


def _folded(name: str) -> str:
    plain = unicodedata.normalize("NFC", name).replace("♭", "b").replace("♯", "#")
    return " ".join(plain.casefold().split())


def find_parts(wanted: str, parts: Sequence[tuple[str, str]], place: str) -> list[int]:
    """Return the indexes of the parts, given as (id, name), that have this id or name."""
    if isinstance(wanted, str) and wanted.strip():
        for fold in (str, _folded):
            for column in (0, 1):
                found = [i for i, part in enumerate(parts) if fold(part[column]) == fold(wanted)]
                if found:
                    return found
    listed = ", ".join(dict.fromkeys(f'"{name}" ({id_})' if name else id_ for id_, name in parts))
    raise OoloiError(
        f"{place}: there is no part {quote(wanted)}. Give a name or an id from: {listed}."
    )


def select_parts(
    wanted: str | Iterable[str] | None, parts: Sequence[tuple[str, str]], place: str
) -> set[int]:
    """Return the indexes of the parts that ``wanted`` names, or of all where it names none."""
    if wanted is None:
        names = []
    else:
        names = (
            list(wanted)
            if isinstance(wanted, Iterable) and not isinstance(wanted, str)
            else [wanted]
        )
    if not names:
        return set(range(len(parts)))
    return {index for name in names for index in find_parts(name, parts, place)}
