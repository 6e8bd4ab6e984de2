"""Reading a stream for playback."""
