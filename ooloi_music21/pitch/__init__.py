"""Pitch strings, intervals and transposers. Standard library only."""

from ..errors import OoloiError, OoloiWarning
from .caches import clear_transposition_caches
from .factory import make_transposer
from .strings import convert, enharmonically_equal, normalize, sort_pitches
from .transposer import Transposer

__all__ = [
    "OoloiError",
    "OoloiWarning",
    "Transposer",
    "clear_transposition_caches",
    "convert",
    "enharmonically_equal",
    "make_transposer",
    "normalize",
    "sort_pitches",
]
