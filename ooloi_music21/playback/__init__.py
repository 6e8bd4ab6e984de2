"""Turning a score into a performance: repeats, tempo, dynamics, ornaments and grace notes."""
