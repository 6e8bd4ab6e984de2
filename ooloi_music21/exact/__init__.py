"""Exact numbers, tunings and notes. Standard library and ``pitch`` only."""

import sys

from . import note_mapping, power
from .errors import UnmappedPitch
from .hertz import exact_a4, midi_cents
from .notes import Corruption, ExactNote, ScoreNote, time_notes
from .power import SymbolicPower, SymbolicSum
from .tuning import Degree, Tuning, TuningFamily

__all__ = [
    "Corruption",
    "Degree",
    "ExactNote",
    "ScoreNote",
    "SymbolicPower",
    "SymbolicSum",
    "Tuning",
    "TuningFamily",
    "UnmappedPitch",
    "exact_a4",
    "midi_cents",
    "time_notes",
]

# Pickles saved by version 1.0 use these module names.
sys.modules.update({f"{__name__}.layouts": note_mapping, f"{__name__}.sums": power})
