"""Turning a MIDI file into a score."""
