"""Exact numbers, tunings and notes. Standard library and ``pitch`` only."""

from .errors import UnmappedPitch
from .hertz import exact_a4, midi_cents
from .notes import Corruption, ExactNote, ScoreNote, time_notes
from .power import SymbolicPower
from .sums import SymbolicSum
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
