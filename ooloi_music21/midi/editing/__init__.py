"""Transpose and retune an existing MIDI file."""
