"""Parse a command's score while a second thread loads the rest of the program.

zlib and lxml release the GIL, so with two cores most of the start-up takes no time of its own.
"""

import os
import sys
import threading
from contextlib import suppress
from importlib import import_module
from typing import TYPE_CHECKING

from ..errors import gather_warnings, warn
from ..files import is_midi, read_bytes

if TYPE_CHECKING:
    from ..api.formats import Music

_XML = "adapters.musicxml"
# The other commands load too little for the second thread to be worth its memory.
_MODULES = {
    "transpose": (
        *("api.transposing", "notation.score_keys", "transposition.by_interval", f"{_XML}.adapter"),
        *(f"{_XML}.transposing.attributes", f"{_XML}.transposing.walk"),
    ),
    "parts": (
        "api.parts",
        "extraction.splitting",
        f"{_XML}.adapter",
        "transposition.to_written",
        "transposition.jobs",
    ),
    "midi": (
        "api.midi",
        "api.midi_job",
        f"{_XML}.playback.read_score",
        "playback.arrange",
        "midi.writing.export",
    ),
}
_SMALLEST, _ZIP_RATIO = 1_000_000, 25  # less XML than this is parsed before the thread could help
_SWITCH_INTERVAL = 0.0005  # seconds that the reader may have to wait for the GIL after each step
_read: "dict[str, tuple[Music, list[str]]]" = {}  # by path: the score and its warnings


def read_ahead(arguments: list[str]) -> None:
    """Read a long score now, if the command line starts with ``COMMAND FILE --option``."""
    match arguments:
        case [command, path, *rest] if command in _MODULES and os.path.isfile(path):
            if rest and not rest[0].startswith("-"):
                return  # it is a batch
            # Any failure is met again, and reported, when the command reads the file itself.
            with suppress(Exception), gather_warnings() as warnings:
                size = os.path.getsize(path) * (_ZIP_RATIO if path.lower().endswith(".mxl") else 1)
                if size > _SMALLEST and not is_midi(data := read_bytes(path)):
                    _read[path] = _parse_while_loading(data, path, command), warnings


def read_input(path: str) -> "Music":
    """Return the music in a file, which may have been read ahead."""
    from ..api.formats import read_music

    if path not in _read:
        return read_music(read_bytes(path), path)
    music, warnings = _read.pop(path)
    for message in warnings:
        warn(message)
    return music


def _parse_while_loading(data: bytes, path: str, command: str) -> "Music":
    # The reader is loaded first. Otherwise the two threads would only take turns at importing.
    from ..adapters.musicxml.read_write import read_document

    if data.startswith(b"PK"):
        import_module("..adapters.musicxml.archive", __package__)
    sys.setswitchinterval(_SWITCH_INTERVAL)
    loader = threading.Thread(target=_load, args=(command,), daemon=True)
    loader.start()
    try:
        return read_document(data, path)
    finally:
        loader.join()


def _load(command: str) -> None:
    with suppress(Exception):
        for module in ("cli.group", "api.jobs", "api.output_names", *_MODULES[command]):
            import_module(f"..{module}", __package__)
        import_module("difflib")  # click loads it for every short option, such as -o
        if command == "transpose":
            _prepare_warnings()


def _prepare_warnings() -> None:
    """Get ready to check the instruments' ranges, and the words that name a pitch."""
    from ..registry.discovery import entry_points
    from ..registry.instruments import recognise
    from ..transposition.pitch_in_text import names_a_pitch

    names_a_pitch("")  # compiles its patterns
    if not entry_points():  # other people's plugins run on the main thread
        recognise("Flute")  # reads the instruments and indexes their names
