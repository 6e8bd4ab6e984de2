"""Reading the printed pages back, and comparing them with the score."""

from .comparing import proofread
from .reading import PageReading, read_page

__all__ = ["PageReading", "proofread", "read_page"]
