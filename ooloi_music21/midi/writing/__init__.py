"""Writing a performance as MIDI tracks, with its cents, on 16 channels."""
