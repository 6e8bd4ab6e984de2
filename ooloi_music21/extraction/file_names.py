"""File names for parts."""

import unicodedata
from collections.abc import Iterable

# macOS may store a name decomposed, at up to three times the size, and the usual limit is 255.
_MOST_BYTES = 80


def file_stem(name: str, index: int, count: int) -> str:
    """Return a file name, without extension, for the part at ``index`` among ``count`` parts.

    The number in front keeps the files in score order. It also tells apart names that repeat or
    differ only in case, and avoids the names that Windows reserves.

    >>> file_stem("Clarinet in B♭ 1/2", 2, 12), file_stem("../", 99, 100)
    ('03-Clarinet-in-B♭-1-2', '100-Part')
    """
    text = unicodedata.normalize("NFC", name[:1000])
    safe = (c if unicodedata.category(c)[0] in "LMN" or c in "♭♯♮#+" else " " for c in text)
    joined = "-".join("".join(safe).split())
    words = joined.encode()[:_MOST_BYTES].decode(errors="ignore").rstrip("-")
    return f"{index + 1:0{max(2, len(str(count)))}}-{words or 'Part'}"


def file_stems(parts: Iterable[tuple[str, int]], count: int) -> list[str]:
    """Return a different file name for each (name, index). Players from one staff share an index.

    >>> file_stems([("Oboe 1", 0), ("Oboe 2", 0), ("Horn", 1), ("Horn", 1)], 2)
    ['01-Oboe-1', '01-Oboe-2', '02-Horn', '02-Horn_2']
    """
    stems, seen = [], dict[str, int]()
    for name, index in parts:
        stem = file_stem(name, index, count)
        seen[stem.casefold()] = times = seen.get(stem.casefold(), 0) + 1
        stems.append(stem if times == 1 else f"{stem}_{times}")
    return stems
