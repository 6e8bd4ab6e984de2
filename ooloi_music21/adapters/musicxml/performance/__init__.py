"""Reading a score for playback."""
