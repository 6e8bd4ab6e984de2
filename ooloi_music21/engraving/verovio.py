"""Running Verovio."""

import json
import os
import subprocess
import sys
from collections.abc import Mapping

from ..errors import OoloiError
from . import worker

_SECONDS, _SECONDS_A_MEGABYTE = 60, 30
_OPTIONS = {
    "breaks": "auto",
    "header": "encoded",
    "footer": "none",
    "expandNever": True,
    "fontFallback": "Bravura",  # which has every microtonal sign
    "smuflTextFont": "none",
    "multiRestStyle": "block",
    "shrinkToFit": True,  # a system taller than the page would lose its lowest staves
    "spacingSystem": 8,
    "lyricSize": 4.0,
    "lyricWordSpace": 2.0,
    "minLastJustification": 0.5,
    "svgFormatRaw": True,
    "xmlIdSeed": 1,
}


def failure(name: str, why: str) -> OoloiError:
    return OoloiError(
        f"{name}: Verovio could not engrave it ({why}). "
        "Save it as .musicxml, and print that from a notation program."
    )


def run_verovio(musicxml: bytes, options: Mapping[str, object], name: str) -> list[bytes]:
    """Return the SVG of each page."""
    seconds = _SECONDS + _SECONDS_A_MEGABYTE * len(musicxml) // 1_000_000
    # The worker finds Verovio where we did, and nothing in the working folder.
    path = os.pathsep.join(entry for entry in sys.path if os.path.isabs(entry))
    try:
        done = subprocess.run(
            [sys.executable, "-P", worker.__file__],
            input=json.dumps({**_OPTIONS, **options}).encode() + b"\n" + musicxml,
            capture_output=True,
            timeout=seconds,
            env={**os.environ, "PYTHONPATH": path},
        )
    except subprocess.TimeoutExpired as error:
        raise failure(name, f"it ran past the limit of {seconds} seconds") from error
    except OSError as error:
        raise failure(name, f"it did not start: {error.strerror}") from error
    *pages, _ = done.stdout.split(b"\0")
    if done.returncode == worker.NO_VEROVIO:
        raise ImportError("Verovio cannot be imported")
    if done.returncode not in (0, 1):
        raise failure(name, "it crashed")
    if done.returncode or not pages:
        said = done.stderr.decode(errors="replace").strip().splitlines()
        raise failure(name, said[-1][:200] if said else "it found no music")
    return pages
