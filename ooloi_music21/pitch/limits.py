"""Limits on pitches and intervals, far beyond musical use, so that no input exhausts memory."""

MAX_ACCIDENTALS = 1_000
MAX_OCTAVES = 1_000
MAX_STEPS = 7 * MAX_OCTAVES
MAX_SEMITONES = 12 * MAX_OCTAVES
MAX_CENTS = 1200 * MAX_OCTAVES
