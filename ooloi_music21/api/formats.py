"""The file formats, and the kinds of music that the public functions take.

A new file format is a new row of ``FORMATS``. Libraries are imported only when a job needs them.
"""

import io
import sys
from collections.abc import Callable, Collection, Iterable
from typing import TYPE_CHECKING, Any, BinaryIO, NamedTuple, TypeAlias

from ..adapters import importers
from ..errors import OoloiError, quote
from ..files import is_midi
from .arguments import is_from_music21
from .collection_music import CollectionMusic
from .gc_pause import gc_paused
from .midi_music import MidiBytes, MidiMusic
from .options import imported
from .score_music import DocumentMusic, ScoreMusic, StreamMusic

if TYPE_CHECKING:
    from mido import Message, MidiFile
    from music21.stream import Stream

    from ..adapters.musicxml.document import Document

Music: TypeAlias = "Document | list[Document] | Stream[Any] | MidiFile | Iterable[Message]"
Loaded: TypeAlias = "Document | list[Document] | MidiFile"
Wrapped: TypeAlias = ScoreMusic | MidiMusic

_KINDS: tuple[tuple[str, str, type[Wrapped]], ...] = (
    ("ooloi_music21.adapters.musicxml.document", "Document", DocumentMusic),
    ("music21.stream", "Opus", CollectionMusic),
    ("music21.stream", "Stream", StreamMusic),
    ("mido", "MidiFile", MidiMusic),
)


def _is_messages(music: Any) -> bool:
    """Tell whether it holds only mido messages, or may give them when it is read."""
    if isinstance(music, Collection):
        is_plain = isinstance(music, list | tuple) or len(music) > 0
        return is_plain and all(hasattr(each, "is_meta") for each in music)
    is_other = isinstance(music, io.IOBase) or is_from_music21(music)  # a Chord is iterable
    return isinstance(music, Iterable) and not is_other


def wrap(music: Any) -> Wrapped:
    """Return a document, a stream, a MIDI file or messages behind the methods that all share."""
    if isinstance(music, MidiBytes):
        return music
    for module, name, wrapper in _KINDS:
        # Nothing can be an instance of a class whose module was never loaded.
        if isinstance(music, getattr(sys.modules.get(module), name, ())):
            wrapped = wrapper(music)
            if wrapper is DocumentMusic:
                wrapped.value._plain = False  # the caller may have edited it since its last job
            return wrapped
    if _is_messages(music):
        from .message_music import MessageMusic

        return MessageMusic(music)
    if isinstance(music, list) and all(type(wrap(e)) is DocumentMusic for e in music):
        return CollectionMusic(music)
    if "music21" in sys.modules:
        from ..adapters.streams.arguments import is_element, stream_around

        if is_element(music):
            return StreamMusic(stream_around(music))
    raise OoloiError(
        f"{quote(music)} is not music. Give a music21 Stream, a mido.MidiFile, mido messages, "
        "or what load(path) returns."
    )


def pieces_in(music: Any) -> "list[Document]":
    """Return the scores in some music, or in a list of it."""
    if isinstance(music, list | tuple) and music:
        return [piece for each in music for piece in pieces_in(each)]
    if not isinstance(wrapped := wrap(music), ScoreMusic):
        raise OoloiError(f"{wrapped.name}: only scores are compared or joined. Use notate first.")
    return [each.to_document() for each in wrapped.pieces()]


def cut_to_movement(music: Loaded, movement: int | None) -> Loaded:
    """Cut what was just read down to one movement, in place. One tune is no longer a list."""
    wrap(music).keep_movement(movement)
    return music[0] if isinstance(music, list) and len(music) == 1 else music


class Format(NamedTuple):
    """A file format. It may be only written, or only read."""

    suffixes: tuple[str, ...]
    write: Callable[[Wrapped, str, BinaryIO], object] | None  # given the suffix that was asked for
    recognise: Callable[[bytes], bool] | None = None
    read: Callable[[bytes, str], Loaded] | None = None  # given the file's name


def _read_midi(data: bytes, name: str) -> "MidiFile":
    from ..adapters.mido_objects import read_midi

    with gc_paused():
        return read_midi(data, name)


def _later(name: str) -> Callable[..., Any]:
    """Return a function that imports "module:function" when it is called."""
    return lambda *arguments, **keywords: imported(name)(*arguments, **keywords)


def _write_musicxml(music: Wrapped, suffix: str, file: BinaryIO) -> None:
    from ..adapters.musicxml.read_write import write_document

    write_document(music.to_document(), file, compressed=suffix == ".mxl")


def _write_abc(music: Wrapped, suffix: str, file: BinaryIO) -> None:
    from ..adapters.abc_output import write_abc

    pieces = music.pieces() if isinstance(music, CollectionMusic) else [music]
    file.write(write_abc([piece.to_document() for piece in pieces]))


_read_musicxml: Callable[..., Loaded] = _later("adapters.musicxml.read_write:read_document")
_FROM = "adapters.importers"
_CONVERTER21 = f"{_FROM}.kern_and_mei"
AUDIO = Format((".wav", ".flac", ".ogg", ".mp3"), _later("api.audio:write_audio"))
MIDI = Format(
    (".mid", ".midi"), lambda music, _, file: file.write(music.to_midi()), is_midi, _read_midi
)
PRINT = Format((".svg", ".pdf"), None)  # a job engraves all its results at once
MUSICXML = Format((".musicxml", ".xml", ".mxl"), _write_musicxml, None, _read_musicxml)
IMPORTED = (
    Format((".abc",), _write_abc, importers.is_abc, _later(f"{_FROM}.abc:read_abc")),
    Format((".krn", ".kern"), None, importers.is_kern, _later(f"{_CONVERTER21}.kern:read_kern")),
    Format((".mei",), None, importers.is_mei, _later(f"{_CONVERTER21}.mei:read_mei")),
    Format(
        (".mscz", ".mscx"),
        None,
        importers.is_musescore,
        _later(f"{_FROM}.musescore:read_musescore"),
    ),
)
FORMATS = (MUSICXML, MIDI, PRINT, AUDIO, *IMPORTED)
OUTPUTS = tuple(each for each in FORMATS if each.write or each is PRINT)
SUFFIXES = tuple(suffix for each in OUTPUTS for suffix in each.suffixes)
WRITERS = {suffix: each.write for each in FORMATS if each.write for suffix in each.suffixes}


def read_music(data: bytes, name: str, compact: bool = False) -> Loaded:
    """Read a file's content in the format that recognises it."""
    for each in FORMATS:
        if each.recognise and each.read and each.recognise(data):
            return each.read(data, name)
    # MusicXML has no fixed first bytes, and its reader explains what any other file is.
    return _read_musicxml(data, name, compact)


def read_for_job(data: bytes, name: str, compact: bool = False) -> Loaded:
    """Read a command's input. A MIDI file is left as bytes, which some jobs edit in place."""
    return MidiBytes(data, name) if is_midi(data) else read_music(data, name, compact)


def write_content(data: bytes, file: BinaryIO) -> None:
    file.write(data)
