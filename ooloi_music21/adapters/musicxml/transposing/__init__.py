"""Applying a transposition plan to a MusicXML tree."""
