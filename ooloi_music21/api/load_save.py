"""Loading, saving and converting music."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from ..errors import OoloiError
from ..files import StrPath, atomic_output, path_text, read_bytes, write_bytes
from .formats import (
    Loaded,
    Music,
    cut_to_movement,
    output_suffix,
    read_music,
    read_printing,
    wrap,
    wrap_movement,
    write_music,
)

if TYPE_CHECKING:
    from mido import MidiFile
    from music21.stream import Opus, Score

    from ..adapters.musicxml.document import Document


def load(path: StrPath, *, movement: int | None = None) -> Loaded:
    """Read a MusicXML, MIDI, ABC, kern, MEI or MuseScore file, told apart by content.

    MIDI gives a ``mido.MidiFile``, a file of several tunes a list of documents, and any other a
    document.
    """
    return cut_to_movement(read_music(read_bytes(path), path_text(path)), movement)


def save(
    music: "Music | Mapping[str, Document]",
    path: StrPath,
    *,
    movement: int | None = None,
    paper: str | None = None,
    staff_size: float | None = None,
    soundfont: StrPath | None = None,
) -> None:
    """Write music in the format that the extension names. The file appears whole or not at all.

    A score can be saved as ``.musicxml``, ``.xml``, ``.mxl``, ``.mid``, and with the ``print``
    extra as ``.svg`` or ``.pdf``. A stream keeps its cents. With the ``audio`` extra it can be
    ``.wav``, ``.flac`` or ``.ogg``, played with an installed sound font or with ``soundfont``.

    For a printed page, ``paper`` is a name such as ``"letter"`` or a size such as ``"9x12in"``,
    and ``staff_size`` is the height of a staff in millimetres. What ``parts`` returns can be saved
    as one PDF, with a bookmark for each part.
    """
    suffix = output_suffix(path_text(path))
    printing = read_printing(suffix, paper, staff_size)
    if isinstance(music, Mapping):
        from ..engraving import engrave_book

        if printing is None or suffix != ".pdf":
            raise OoloiError(f"{path_text(path)}: only a PDF holds several parts. Save each one.")
        documents = [wrap_movement(each, movement).to_document() for each in music.values()]
        return write_bytes(path, engrave_book(documents, printing)[1])
    wrapped = wrap_movement(music, movement)
    with atomic_output(path) as file:
        if soundfont is not None:
            from .audio import write_audio
            from .midi_job import require_audio_for

            require_audio_for(soundfont, suffix)
            write_audio(wrapped, suffix, file, soundfont)
        elif printing is None:
            write_music(wrapped, suffix, file)
        else:
            from ..engraving import engrave

            file.write(engrave(wrapped.to_document(), suffix, printing))


def notate(music: "MidiFile") -> "Document":
    """Return a MIDI file as a MusicXML score at sounding pitch, which ``save`` can write.

    Notes are spelt for the key, and bends become fractional alterations with microtonal signs.
    Where the file gives no key, a warning names the one that was estimated.
    """
    return wrap(music).notate()


def to_stream(music: Music, *, movement: int | None = None) -> "Score | Opus":
    """Return the music as a music21 ``Score``, with its cents and transpositions intact.

    A list of documents gives an ``Opus``.
    """
    from music21.stream import Opus

    from ..adapters.streams.loading import to_score

    if isinstance(music, list) and movement is None:
        return Opus([to_score(wrap(each).to_document()) for each in music])
    return to_score(wrap_movement(music, movement).to_document())
