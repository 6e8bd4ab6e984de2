"""MIDI to a score."""

from typing import TYPE_CHECKING

from ..pitch.errors import OoloiError
from .kinds import kind_of

if TYPE_CHECKING:
    from mido import MidiFile

    from ..adapters.musicxml.document import Document


def notate(music: "MidiFile") -> "Document":
    """Return a MIDI file as a MusicXML score at sounding pitch, which ``save`` can write.

    Notes are spelt for the key, and bends become fractional alterations with microtonal signs.
    Where the file gives no key, a warning names the one that was estimated.
    """
    if kind_of(music) != "midi":
        raise OoloiError(
            f"{getattr(music, 'name', None) or 'The stream'}: this is a score already. "
            "Give notate a MIDI file."
        )
    from ..adapters.midi.messages import recording_of
    from ..adapters.streams.notating.building import page_document, snap
    from ..playback.notating.page import page_of

    recording = recording_of(music)
    return page_document(page_of(recording, snap), recording.name)
