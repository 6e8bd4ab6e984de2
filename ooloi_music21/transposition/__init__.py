"""Transposing on plain values: make a plan for each part, then apply it to the notes."""
