"""Reading Humdrum kern and MEI with converter21, which keeps more than music21's own readers."""

import io
import re
import threading
import warnings
from contextlib import redirect_stderr
from typing import Any

from converter21 import HumdrumConverter, MEIConverter
from music21 import metadata, stream
from music21.converter.subConverters import ConverterMEI

from ...errors import OoloiError, quote
from ..musicxml.document import Document
from ..streams.saving import to_document
from .text import decoded

_LOCK = threading.Lock()  # the standard error stream is the whole process's

# converter21 4.0 calls this by the name that it had in music21 9.
_METADATA: Any = metadata.Metadata
if not hasattr(_METADATA, "_convertValue"):
    _METADATA._convertValue = staticmethod(_METADATA.convertValue)


def read_kern(data: bytes, name: str) -> Document | list[Document]:
    return _read(HumdrumConverter(), decoded(data), name, "Humdrum")


def read_mei(data: bytes, name: str) -> Document | list[Document]:
    text = decoded(data).lstrip()
    text = re.sub(r"^<\?xml[^>]*>", "", text)  # the encoding that it names no longer applies
    # converter21 accepts only versions 4 and 5, and music21 was written for the earlier ones.
    version = re.search(r"""meiversion\s*=\s*["'](\d+)[^"']*["']""", text)
    if version and version[1] in ("2", "3", "2010", "2011", "2012", "2013"):
        return _read(ConverterMEI(), text, name, "MEI")
    if version is None or version[1] != "4":
        text = text.replace(version[0], "") if version else text
        text = re.sub(r"<(mei|meiCorpus)(?=[\s>])", r'<\1 meiversion="5.0"', text)
    return _read(MEIConverter(), text, name, "MEI")


def _read(reader: Any, text: str, name: str, format_name: str) -> Document | list[Document]:
    """Return the score, or a list if the file has several."""
    try:
        # The readers print a line for each detail of layout that they skip.
        with _LOCK, redirect_stderr(io.StringIO()), warnings.catch_warnings(action="ignore"):
            music = reader.parseData(text)
    except Exception as error:
        raise OoloiError(
            f"{name}: it cannot be read as {format_name}: {quote(str(error))}. Correct that, or "
            "export it as MusicXML."
        ) from error
    scores = list(music.scores) if isinstance(music, stream.Opus) else [music]
    if not any(score.parts for score in scores):
        raise OoloiError(f"{name}: no staff was found in its {format_name}. Export it again.")
    if len(scores) == 1:
        return to_document(scores[0], name)
    return [to_document(score, f"{name}, piece {n}") for n, score in enumerate(scores, 1)]
