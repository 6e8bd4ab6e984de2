"""Loading and saving music."""

import os
from typing import TYPE_CHECKING, Any, BinaryIO

from ..adapters.files import StrPath, atomic_output, is_midi, path_text, read_bytes
from ..pitch.errors import OoloiError
from .kinds import Music, kind_of

if TYPE_CHECKING:
    from mido import MidiFile

    from ..adapters.musicxml.document import Document

SCORE_SUFFIXES = (".musicxml", ".xml", ".mxl")
MIDI_SUFFIXES = (".mid", ".midi")
PRINT_SUFFIXES = (".svg", ".pdf")


def load(path: StrPath) -> "Document | MidiFile":
    """Read a MusicXML or MIDI file, told apart by content. MIDI gives a ``mido.MidiFile``."""
    return read_music(read_bytes(path), path_text(path))


def read_music(data: bytes, name: str) -> "Document | MidiFile":
    if is_midi(data):
        from ..adapters.midi.files import read_midi

        return read_midi(data, name)
    from ..adapters.musicxml.files import read_document

    return read_document(data, name)


def save(music: Music, path: StrPath) -> None:
    """Write music in the format that the extension names. The file appears whole or not at all.

    A score can be saved as ``.musicxml``, ``.xml``, ``.mxl``, ``.mid``, and with the ``print``
    extra as ``.svg`` or ``.pdf``. A stream keeps its cents.
    """
    kind_of(music)
    suffix = output_suffix(path_text(path))
    with atomic_output(path) as file:
        write_music(music, suffix, file)


def output_suffix(name: str) -> str:
    suffix = os.path.splitext(name)[1].lower()
    known = SCORE_SUFFIXES + MIDI_SUFFIXES + PRINT_SUFFIXES
    if suffix not in known:
        raise OoloiError(
            f"{name}: its extension names no format that can be written. "
            f"End the name with one of: {', '.join(known)}."
        )
    return suffix


def write_music(music: Any, suffix: str, file: BinaryIO) -> None:
    kind = kind_of(music)
    if suffix in MIDI_SUFFIXES and kind == "midi":
        from ..adapters.midi.files import midi_bytes

        file.write(midi_bytes(music))
    elif suffix in MIDI_SUFFIXES:
        from .playing import midi_files

        file.write(midi_files(music)[0][1])
    elif suffix in PRINT_SUFFIXES:
        from ..adapters.engraving import engrave

        file.write(engrave(as_document(music), suffix))
    else:
        from ..adapters.musicxml.files import write_document

        write_document(as_document(music), file, compressed=suffix == ".mxl")


def as_document(music: Any) -> "Document":
    """Return music as MusicXML. A document is returned itself, not copied."""
    kind = kind_of(music)
    if kind == "stream":
        from ..adapters.streams.saving import to_document

        return to_document(music)
    if kind == "midi":
        from .notating import notate

        return notate(music)
    document: Document = music
    return document
