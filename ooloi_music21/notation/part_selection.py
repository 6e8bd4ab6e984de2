"""Finding the parts that a user names."""

import unicodedata
from collections.abc import Iterable, Sequence

from ..errors import OoloiError, quote


def _simplified(name: str) -> str:
    plain = unicodedata.normalize("NFC", name).replace("♭", "b").replace("♯", "#")
    return " ".join(plain.casefold().split())


def find_parts(wanted: str, parts: Sequence[tuple[str, str]], location: str) -> list[int]:
    """Return the indexes of the parts, given as (id, name), that have this id or name.

    An exact match comes before one that ignores case and spacing, and an id before a name.
    """
    if isinstance(wanted, str) and wanted.strip():
        for form in (str, _simplified):
            for column in (0, 1):
                found = [i for i, part in enumerate(parts) if form(part[column]) == form(wanted)]
                if found:
                    return found
    listed = ", ".join(dict.fromkeys(f'"{name}" ({id_})' if name else id_ for id_, name in parts))
    raise OoloiError(
        f"{location}: there is no part {quote(wanted)}. Give a name or an id from: {listed}."
    )


def select_parts(
    wanted: str | Iterable[str] | None, parts: Sequence[tuple[str, str]], location: str
) -> set[int]:
    """Return the indexes of the parts that ``wanted`` names, or of all parts if it names none."""
    if isinstance(wanted, str) or not isinstance(wanted, Iterable | None):
        wanted = [wanted]
    found = {index for name in wanted or () for index in find_parts(name, parts, location)}
    return found or set(range(len(parts)))
