"""The ``ooloi-music21`` command: parsing and printing only."""

import gc
import io
import signal
import sys


def run() -> None:
    """Run the command as a process of its own."""
    gc.disable()  # importing makes many objects and no garbage
    from .read_ahead import read_ahead

    try:
        read_ahead(sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit("\nAborted!")  # as click says it
    from .group import main

    gc.freeze()
    gc.enable()
    # Stopping by an exception lets a half-written temporary file be removed.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # an old terminal may lack ♭ and ≈
    # Freeing a score node by node would add a tenth to the run, so we leave it to the system.
    # Results go in a list that refers to itself, which gc.freeze() then hides from the collector.
    kept: list[object] = []
    kept.append(kept)
    try:
        main(prog_name="ooloi-music21", obj=kept)
    finally:
        gc.freeze()
