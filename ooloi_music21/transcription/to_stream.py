"""The names by which ``api.midi_music`` still calls the transcription."""

from .quantise import snap
from .to_musicxml import write_document as page_document

__all__ = ["page_document", "snap"]
