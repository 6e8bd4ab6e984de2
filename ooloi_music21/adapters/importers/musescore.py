"""Reading MuseScore's own files, by having an installed MuseScore export them."""

import glob
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from ...errors import OoloiError
from ...files import not_music
from ..musicxml.document import Document
from ..musicxml.read_write import read_document

# The newest first, since it reads the older ones' files too.
_COMMANDS = (
    *("mscore4portable", "musescore4", "mscore4", "MuseScore4", "musescore", "mscore"),
    *("musescore3", "mscore3", "MuseScore3"),
)
_PLACES = (
    "/Applications/MuseScore*.app/Contents/MacOS/mscore",
    r"C:\Program Files\MuseScore*\bin\MuseScore?.exe",
)
_SECONDS = 600


def _program() -> str | None:
    installed = (path for place in _PLACES for path in sorted(glob.glob(place), reverse=True))
    return next(filter(None, (*map(shutil.which, _COMMANDS), *installed)), None)


def read_musescore(data: bytes, name: str) -> Document:
    """Return an .mscz or .mscx file as MuseScore exports it."""
    advice = not_music(name, suffix=".mscz")
    if (program := _program()) is None:
        raise advice
    headless = {"QT_QPA_PLATFORM": "offscreen"} if sys.platform == "linux" else {}
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "score.mscz" if data.startswith(b"PK") else "score.mscx")
        source.write_bytes(data)
        export = Path(folder, "score.musicxml")
        try:
            subprocess.run(
                [program, "-o", export, source],
                env=os.environ | headless,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=_SECONDS,
                check=True,
            )
            return read_document(export.read_bytes(), name)
        except (OSError, subprocess.SubprocessError, OoloiError) as error:
            raise OoloiError(
                f"{advice} The MuseScore here ({program}) could not do that for you: the file may "
                "be damaged, or from a later version."
            ) from error
