"""Telling the three kinds of music apart, without importing a library that is not in use."""

import sys
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from ..pitch.errors import OoloiError, quote

if TYPE_CHECKING:
    from mido import MidiFile
    from music21.stream import Stream

    from ..adapters.musicxml.document import Document

Music: TypeAlias = "Document | Stream[Any] | MidiFile"
Kind = Literal["musicxml", "stream", "midi"]

_CLASSES: tuple[tuple[Kind, str, str], ...] = (
    ("musicxml", "ooloi_music21.adapters.musicxml.document", "Document"),
    ("stream", "music21.stream", "Stream"),
    ("midi", "mido", "MidiFile"),
)


def kind_of(music: object) -> Kind:
    for kind, module, name in _CLASSES:
        # Nothing can be an instance of a class whose module was never loaded.
        if isinstance(music, getattr(sys.modules.get(module), name, ())):
            return kind
    raise OoloiError(
        f"{quote(music)} is not music. Give a music21 Stream, a mido.MidiFile, "
        "or what load(path) returns."
    )
