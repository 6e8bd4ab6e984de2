"""The ``ooloi-music21`` command: parsing and printing only."""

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
    main(prog_name="ooloi-music21")
