"""The built-in instruments: a plugin that reads the tables beside it, one for each family.

A table is tab-separated UTF-8 with a header line; "-" is an empty cell. Ranges are sounding
pitch. Of the rows that share a name, the first is the usual instrument. docs/instruments.md gives
the sources of the facts.
"""

import os
from collections.abc import Iterator
from functools import cache

from ooloi_music21.instruments.instrument import Instrument
from ooloi_music21.registry.plugins import hookimpl

# Voices come first, so that a bare "Bass" or "Alto" means a voice. That is safe: no note moves.
FAMILIES = ("voice", "woodwind", "strings", "brass", "plucked", "keyboard", "percussion")


@hookimpl
def ooloi_instruments() -> list[Instrument]:
    """Return the instruments of every table."""
    return [instrument for family in FAMILIES for instrument in _read_table(family)]


def _read_table(family: str) -> Iterator[Instrument]:
    with open(os.path.join(os.path.dirname(__file__), "table", f"{family}.tsv"), "rb") as file:
        _header, *rows = file.read().decode("utf-8").splitlines()
    for row in rows:
        (
            id, to_written, in_bass_clef, written_clefs, concert_clefs, professional, amateur,
            program, drum_key, sound, abbreviation, en, de, it, fr, aliases,
        ) = row.split("\t")  # fmt: skip
        yield Instrument(
            id,
            en,
            _transposer_args(to_written),
            bass_clef_sounding_to_written=None
            if in_bass_clef == "-"
            else _transposer_args(in_bass_clef),
            aliases=() if aliases == "-" else aliases.split(";"),
            family=family,
            sound=None if sound == "-" else sound,
            program=int(program),
            drum_key=None if drum_key == "-" else int(drum_key),
            abbreviation=abbreviation,
            names={"en": en, "de": de, "it": it, "fr": fr},
            written_clefs=written_clefs.split(),
            concert_clefs=concert_clefs.split(),
            professional_range=None if professional == "-" else professional.split(),
            amateur_range=None if amateur == "-" else amateur.split(),
        )


@cache
def _transposer_args(cell: str) -> tuple[str | int, ...]:
    return tuple(int(word) if word.lstrip("-").isdigit() else word for word in cell.split())
