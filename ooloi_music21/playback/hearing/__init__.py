"""What the events of a MIDI file mean, and how to move them, on plain values."""
