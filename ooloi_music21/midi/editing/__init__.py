"""Transposing and retuning an existing MIDI file."""
