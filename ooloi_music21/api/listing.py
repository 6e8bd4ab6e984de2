"""Listing notes, and checking them against their instruments' ranges."""

from ..notation.part_instruments import Assignments
from ..notation.ranges import OutOfRange
from .arguments import read_instruments
from .formats import Music, wrap_movement


def pitches(music: Music, *, movement: int | None = None) -> list[str]:
    """Return the pitch strings as notated, part by part. A chord's notes keep their order."""
    return wrap_movement(music, movement).pitches()


def check(
    music: Music,
    *,
    amateur: bool = False,
    instrument: Assignments | None = None,
    movement: int | None = None,
) -> list[OutOfRange]:
    """Return the notes that lie outside their instrument's professional or amateur range.

    ``instrument`` names the instrument to check a part's sound against, as in ``to_written``.
    """
    return wrap_movement(music, movement).check(read_instruments(instrument), amateur)
