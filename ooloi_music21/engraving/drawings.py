"""Finished pieces of a page, which one process can make and another can place."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from lxml import etree

from ..adapters.musicxml.document import Element
from .fonts import EM, Glyph
from .painting import paint
from .proofreading import PageReading
from .shapes import Box

FONT_SIZE = 255  # glyphs; a PDF font of our kind has one-byte codes, and the last is reserved


class Glyphs:
    """The shapes that drawings refer to by id. A file stores each of them once."""

    def __init__(self) -> None:
        self.signs: dict[str, bytes] = {}  # Verovio's, as SVG groups
        self.letters: dict[str, Glyph] = {}
        self.missing: dict[str, None] = {}  # the characters that no font has

    def update(self, other: "Glyphs") -> None:
        self.signs |= other.signs
        self.letters |= other.letters
        self.missing |= other.missing


class System(NamedTuple):
    """One line of music. Its measurements are in the units of Verovio's SVG."""

    drawing: bytes
    scale: float  # below 1 if it was too wide; its measurements are those after the reduction
    top: float  # of its ink
    bottom: float
    staves_top: float
    staves_bottom: float
    measures: tuple[tuple[int, Box], ...] = ()  # each one's index, and the box round its staves


class Engraved(NamedTuple):
    """What a worker makes of a passage."""

    systems: list[System]
    readings: list[PageReading]  # one for each system
    glyphs: Glyphs
    warnings: Sequence[str]


def font_name(letter: Glyph) -> str:
    """Return the name of the PDF font that holds a letter."""
    return f"F{letter.font}-{letter.code // FONT_SIZE}"


def drawing_bytes(group: Element, glyphs: Glyphs, suffix: str) -> bytes:
    """Return a group of shapes as the SVG text or the PDF operators that draw it."""
    if suffix == ".svg":
        return etree.tostring(group, encoding="UTF-8", with_tail=False)

    @cache
    def use(link: str) -> str:
        if letter := glyphs.letters.get(name := link[1:]):
            return f"BT /{font_name(letter)} {EM} Tf <{letter.code % FONT_SIZE:02x}> Tj ET"
        return f"/{name} Do" if name in glyphs.signs else ""

    return paint(group, use).encode()
