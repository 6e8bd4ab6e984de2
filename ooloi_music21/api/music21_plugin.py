"""The ``ooloi-midi`` format for music21's ``Stream.write``."""

import copy
from pathlib import Path
from typing import Any

from music21 import converter, stream
from music21.converter.subConverters import SubConverter

from ..errors import OoloiError
from ..files import atomic_output, path_text
from .formats import AUDIO
from .jobs import borrow, make_job, outputs_of, run


class OoloiMidi(SubConverter):
    """Writes MIDI with every cent. It claims no extension, so music21's own MIDI is untouched."""

    registerFormats = ("ooloi-midi",)

    def write(
        self, obj: Any, fmt: str | None = None, fp: Any = None, subformats: Any = (), **options: Any
    ) -> Any:
        options.pop("makeNotation", None)  # a music21 option, only for printed formats
        if options.pop("split", False):
            raise OoloiError("write makes one file. For a file per part, call to_midi(split=True).")
        if not isinstance(obj, stream.Stream):
            obj = stream.Stream([copy.deepcopy(obj)])  # a lone note or chord
        suffix = "" if fp is None or hasattr(fp, "write") else Path(path_text(fp)).suffix.lower()
        job = make_job("midi", options, suffix if suffix in AUDIO.suffixes else None)
        [(_, _, write, _)] = outputs_of(job, run(job, borrow(job, obj)))
        if hasattr(fp, "write"):
            write(fp)
            return fp
        path = Path(path_text(self.getTemporaryFile() if fp is None else fp))
        with atomic_output(path) as file:
            write(file)
        return path

    def getExtensionForSubformats(self, subformats: Any = ()) -> str:
        return ".mid"

    def show(
        self, obj: Any, fmt: str | None, app: Any = None, subformats: Any = (), **options: Any
    ) -> None:
        self.launch(self.write(obj, fmt, **options), fmt="midi", app=app)


def register_subconverter() -> None:
    """Make ``score.write("ooloi-midi", fp=...)`` work. Calling it again does nothing."""
    if OoloiMidi not in converter.Converter().subConvertersList():
        converter.registerSubConverter(OoloiMidi)
