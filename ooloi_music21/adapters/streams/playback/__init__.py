"""Reading a music21 stream for playback."""
