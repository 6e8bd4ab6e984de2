"""The page's own files and the example scores. No request's path reaches the disk."""

from functools import cache
from pathlib import Path

_HERE = Path(__file__).parent
MEDIA_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}


def _read(folder: Path, suffixes: tuple[str, ...]) -> dict[str, bytes]:
    return {p.name: p.read_bytes() for p in sorted(folder.iterdir()) if p.suffix in suffixes}


@cache
def static_files() -> dict[str, bytes]:
    return _read(_HERE / "static", tuple(MEDIA_TYPES))


@cache
def examples() -> dict[str, bytes]:
    """Return the corpus, which a wheel has a copy of."""
    packed = _HERE / "examples"
    return _read(packed if packed.is_dir() else _HERE.parents[1] / "corpus", (".musicxml",))
