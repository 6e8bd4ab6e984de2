"""Turn a MIDI file into a score. The entry point is ``to_musicxml.notate``."""
