"""The names of parts, and finding the parts that a user names."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence

from ..errors import OoloiError, quote

_PLAYERS = r"(?:(?:\d\d?(?:st|nd|rd|th)?|[IVX]{1,4})\b[\s.,&+/–-]*(?:and |e |et |und )?){1,8}"


def with_group(name: str, group: Callable[[], str]) -> str:
    """Put its group's name before the name of a part that has only its players' numbers.

    >>> with_group("1 2", lambda: "Horns in F"), with_group("Viola", lambda: "Strings")
    ('Horns in F 1 2', 'Viola')
    """
    return f"{group()} {name}".strip() if _is_numbers(name) else name


def _is_numbers(name: str) -> bool:
    return name[:1] in "123456789IVX" and bool(re.fullmatch(_PLAYERS, name))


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
        found = [i for i, (_, name) in enumerate(parts) if name.endswith(f" {wanted}")]
        if _is_numbers(wanted) and len(found) == 1 and not wanted.isdecimal():
            return found  # the name as the file has it, without its group's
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
