"""Having music21 bar, tie and beam what was heard."""
