"""music21 streams."""
