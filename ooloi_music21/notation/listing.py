"""A note as a listing shows it, whatever format it came from."""

from fractions import Fraction
from typing import NamedTuple


class ListedNote(NamedTuple):
    part: str
    measure: str
    beat: Fraction  # in quarter notes; the first of the measure is 1
    pitch: str  # as notated
    sounding: str
