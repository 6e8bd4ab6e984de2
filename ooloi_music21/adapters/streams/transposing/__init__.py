"""Applying a transposition plan to a music21 stream."""
