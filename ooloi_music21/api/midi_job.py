"""The ``midi`` command as a job: its checked options, and the files that it writes."""

from collections.abc import Callable
from functools import partial
from typing import Any, BinaryIO

from .formats import write_content


def midi_options(given: dict[str, Any], suffix: str | None) -> dict[str, Any]:
    """Return the options with the tuning loaded, so that a worker needs no file or plugin."""
    tuning, a4, kbm = (given.get(name) for name in ("tuning", "a4", "kbm"))
    if tuning is not None or kbm is not None or a4 is not None:
        from ..exact import exact_a4
        from ..registry.tunings import get_tuning

        tuning = get_tuning("12-edo" if tuning is None else tuning, kbm)
        a4 = None if a4 is None else exact_a4(a4)
    return {
        "repeats": given.get("repeats", True) and not given.get("no_repeats"),
        "mode": given.get("mode", "bend"),
        "split": given.get("split", False),
        "tuning": tuning,
        "a4": a4,
        "kbm": None,
    }


def run_midi(
    music: Any, options: dict[str, Any], suffix: str
) -> list[tuple[str, Callable[[BinaryIO], object]]]:
    """Return each file's name, which is "" unless the parts are split, and what writes it."""
    from .midi import midi_files

    files = midi_files(music, **options)
    names = [""] * len(files)
    if options["split"]:
        from ..extraction.file_names import file_stem

        names = [file_stem(name, index, len(files)) for index, (name, _) in enumerate(files)]
    return [
        (name, partial(write_content, data)) for name, (_, data) in zip(names, files, strict=True)
    ]
