"""The ``ooloi-music21`` command: parsing and printing only."""

import gc
import io
import signal
import sys


def run() -> None:
    """Run the command as a process of its own."""
    from .group import main

    # Stopping by an exception lets a half-written temporary file be removed.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # an old terminal may lack ♭ and ≈
    # The system takes a score's memory back at once, where freeing it node by node would add a
    # tenth to the run. So results go in a list that holds itself, out of the collector's sight.
    kept: list[object] = []
    kept.append(kept)
    try:
        main(prog_name="ooloi-music21", obj=kept)
    finally:
        gc.freeze()
