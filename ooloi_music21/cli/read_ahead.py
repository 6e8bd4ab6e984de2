"""Parse a command's score while a second thread loads the rest of the program.

zlib and lxml release the GIL, so with two cores most of the start-up takes no time of its own.
"""

import os
import sys
import threading
from contextlib import suppress
from importlib import import_module

from ..api.commands import CONVERTING, Command
from ..api.formats import Loaded, read_for_job
from ..api.options import imported
from ..errors import Message, gather_warnings, warn
from ..files import is_midi, read_bytes

_SMALLEST, _ZIP_RATIO = 1_000_000, 25  # less XML than this is parsed before the thread could help
_SWITCH_INTERVAL = 0.0005  # seconds that the reader may have to wait for the GIL after each step
_BY_DEGREE = ("transposition.by_degree", "api.variations", "adapters.musicxml.reading.notes")
_TO_PRINT = ("engraving.books",)
_FOR_FLAG = {
    "--measures": ("adapters.musicxml.editing.excerpts",),
    "--passage": ("transposition.passage", "adapters.musicxml.editing.edges"),
    **dict.fromkeys(("--steps", "--to-mode"), _BY_DEGREE),
}
_read: dict[tuple[str, bool], tuple[Loaded, list[Message]]] = {}  # by ``read_input``'s arguments


def read_ahead(arguments: list[str]) -> None:
    """Read a long score now, if the command line starts with ``COMMAND FILE --option``."""
    match arguments:
        case [name, path, *rest] if name in CONVERTING and os.path.isfile(path):
            command = CONVERTING[name]
            prints = any(each.endswith(("pdf", "svg")) for each in rest)
            if not (command.preload or prints) or (rest and not rest[0].startswith("-")):
                return  # it loads too little for a thread to be worth its memory, or is a batch
            more = [module for flag in rest if command.edits for module in _FOR_FLAG.get(flag, ())]
            command = command._replace(preload=(*command.preload, *more, *_TO_PRINT * prints))
            compact = prints or any(each.startswith("--players") for each in rest)
            # Any failure is met again, and reported, when the command reads the file itself.
            with suppress(Exception), gather_warnings() as warnings:
                size = os.path.getsize(path) * (_ZIP_RATIO if path.lower().endswith(".mxl") else 1)
                if size > _SMALLEST and not is_midi(data := read_bytes(path)):
                    music = _parse_while_loading(data, path, command, compact)
                    _read[path, compact] = music, warnings


def read_input(path: str, compact: bool = False) -> Loaded:
    """Return the music in a file, which may have been read ahead."""
    if not (found := _read.pop((path, compact), None) or _read.pop((path, False), None)):
        return read_for_job(read_bytes(path), path, compact)
    music, warnings = found
    for message in warnings:
        warn(message)
    return music


def _parse_while_loading(data: bytes, path: str, command: Command, compact: bool) -> Loaded:
    # The reader is loaded first. Otherwise the two threads would only take turns at importing.
    from ..adapters.musicxml.read_write import read_document

    if data.startswith(b"PK"):
        import_module("..adapters.musicxml.archive", __package__)
    sys.setswitchinterval(_SWITCH_INTERVAL)
    loader = threading.Thread(target=_load_quietly, args=(command,), daemon=True)
    loader.start()
    try:
        return read_document(data, path, compact)
    finally:
        loader.join()


def _load_quietly(command: Command) -> None:
    with suppress(Exception):  # the main thread meets the same fault, and reports it
        load_code(command)


def load_code(command: Command) -> None:
    """Import what a command needs, and call the functions that get it ready."""
    for name in ("cli.group", "api.output_names", command.run.partition(":")[0], *command.preload):
        imported(name)() if ":" in name else import_module(f"..{name}", __package__)
    import_module("difflib")  # click loads it for every short option, such as -o
