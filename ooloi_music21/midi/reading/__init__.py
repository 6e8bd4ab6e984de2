"""Read the notes, pitches, keys and tempo of a MIDI file."""
