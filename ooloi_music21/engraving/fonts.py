"""Text as outlines, so that a page needs no font wherever it is opened.

Verovio ships Liberation Serif, whose widths are those that it lays text out by, and its music
fonts. A letter that these lack is looked for in the computer's own fonts.
"""

import base64
import io
import os
import re
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache
from importlib.util import find_spec
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

import uharfbuzz
from fontTools.pens.svgPathPen import SVGPathPen
from fontTools.pens.transformPen import TransformPen
from fontTools.ttLib import TTFont

EM = 1000
_MUSIC = ("Leipzig", "Bravura")
_FOLDERS = (
    *("/usr/share/fonts", "/usr/local/share/fonts", "~/.fonts", "~/.local/share/fonts"),
    *("/System/Library/Fonts", "/Library/Fonts", "~/Library/Fonts", "$WINDIR/Fonts"),
    "$LOCALAPPDATA/Microsoft/Windows/Fonts",
)
# Unicode's musical signs as SMuFL has them, and the size that makes each suit the words round it.
_SIGNS = {
    "♭": ("\uea64", 1.9), "♮": ("\uea65", 1.8), "♯": ("\uea66", 1.8),
    "\U0001d12b": ("\uea63", 1.9), "\U0001d12a": ("\uea67", 1.8),
    "♩": ("\ueca5", 1.3), "♪": ("\ueca7", 1.3), "\U0001d15d": ("\ueca2", 1.3),
    "\U0001d15e": ("\ueca3", 1.3), "\U0001d15f": ("\ueca5", 1.3), "\U0001d160": ("\ueca7", 1.3),
    "\U0001d161": ("\ueca9", 1.3), "\U0001d16d": ("\uecb7", 1.3),
    "\U0001d10b": ("\ue047", 1.5), "\U0001d10c": ("\ue048", 1.5),
}  # fmt: skip
_SIDE_BEARING = 40


class Glyph(NamedTuple):
    outline: str  # an SVG path, EM to the type size, with y upwards
    advance: float
    text: str  # what it stands for, when the page is searched


class Placed(NamedTuple):
    """A glyph in a line of text, measured in type sizes from the line's start."""

    glyph: Glyph
    x: float
    y: float
    scale: float


class Shaped(NamedTuple):
    glyphs: tuple[Placed, ...]
    width: float
    missing: str  # the characters that no font has


def _package_folder(name: str) -> Path:
    spec = find_spec(name)
    return Path(spec.origin).parent if spec and spec.origin else Path(os.devnull)


@cache
def _shipped(name: str, index: int = 0) -> Any:
    """Load one of the web fonts inside a style sheet of Verovio's."""
    sheet = (_package_folder("verovio") / "data" / f"{name}.css").read_text()
    packed = base64.b64decode(re.findall(r"base64,([\w+/=]+)", sheet)[index])
    font, plain = TTFont(io.BytesIO(packed)), io.BytesIO()
    font.flavor = None
    font.save(plain)
    return uharfbuzz.Font(uharfbuzz.Face(plain.getvalue()))


@cache
def _installed() -> list[Path]:
    folders = [Path(os.path.expandvars(os.path.expanduser(folder))) for folder in _FOLDERS]
    folders.append(_package_folder("matplotlib") / "mpl-data/fonts/ttf")  # music21 brings it
    files = [
        path
        for folder in folders
        if folder.is_absolute()
        for path in sorted(folder.rglob("*"))
        if path.suffix.lower() in (".ttf", ".otf", ".ttc") and "lastresort" not in path.name.lower()
    ]
    unusual = re.compile("bol|ital|oblique|mono|light|thin|black|emoji", re.I)
    return sorted(files, key=lambda path: bool(unusual.search(path.name)))


@cache
def _installed_font(path: Path) -> Any:
    try:
        return uharfbuzz.Font(uharfbuzz.Face(uharfbuzz.Blob.from_file_path(path)))
    except (OSError, uharfbuzz.HarfBuzzError):
        return uharfbuzz.Font(uharfbuzz.Face(b""))


@lru_cache(maxsize=16384)
def _font_for(character: str, style: int) -> Any:
    def candidates() -> Iterator[Any]:
        if unicodedata.category(character) == "Co":  # private use, which here means SMuFL
            yield from map(_shipped, _MUSIC)
        else:
            yield _shipped("Liberation", style)
            yield from map(_installed_font, _installed())

    return next((font for font in candidates() if font.get_nominal_glyph(ord(character))), None)


@lru_cache(maxsize=16384)
def _glyph(font: Any, index: int, text: str) -> Glyph:
    scale = EM / font.face.upem
    pen = SVGPathPen(None, ntos=lambda value: str(round(value)))
    font.draw_glyph_with_pen(index, TransformPen(pen, (scale, 0, 0, scale, 0, 0)))
    return Glyph(pen.getCommands(), font.get_glyph_h_advance(index) * scale, text)


def _runs(text: str, style: int) -> Iterator[tuple[Any, str]]:
    """Split text where the font changes. An accent or a space stays in the font of its letter."""
    fonts: list[Any] = []
    for character in text:
        last = fonts[-1] if fonts else None
        follows = character == " " or unicodedata.category(character) in ("Mn", "Mc", "Cf")
        if character in _SIGNS:
            fonts.append(character)
        elif (
            follows and isinstance(last, uharfbuzz.Font) and last.get_nominal_glyph(ord(character))
        ):
            fonts.append(last)
        else:
            fonts.append(_font_for(character, style))
    for font, run in groupby(zip(fonts, text, strict=True), key=lambda pair: pair[0]):
        yield font, "".join(character for _, character in run)


@lru_cache(maxsize=8192)
def shape(text: str, bold: bool = False, italic: bool = False) -> Shaped:
    """Set one line of text."""
    text = re.sub(r"\s", " ", unicodedata.normalize("NFC", text))
    text = text.replace("\U0001d158\U0001d165", "♩").replace("\U0001d157\U0001d165", "\U0001d15e")
    style = bold + 2 * italic
    glyphs, x, missing = [], 0.0, ""
    for font, run in _runs(text, style):
        if isinstance(font, str):
            sign, scale = _SIGNS[font]
            music = _font_for(sign, style)
            glyph = _glyph(music, music.get_nominal_glyph(ord(sign)), font)
            for _ in run:
                glyphs.append(Placed(glyph, x + _SIDE_BEARING / EM, 0, scale))
                x += (scale * glyph.advance + 2 * _SIDE_BEARING) / EM
            continue
        if font is None:
            run = "".join(each for each in run if unicodedata.category(each) not in ("Cf", "Cc"))
            missing, font = missing + run, _shipped("Liberation", style)
        buffer = uharfbuzz.Buffer()
        buffer.add_codepoints([ord(character) for character in run])
        buffer.guess_segment_properties()
        # Verovio has measured the words letter by letter.
        uharfbuzz.shape(font, buffer, {"kern": False, "liga": False})
        em, seen = font.face.upem, set()
        starts = sorted({info.cluster for info in buffer.glyph_infos})
        ends = dict(zip(starts, [*starts[1:], len(run)], strict=False))
        for info, at in zip(buffer.glyph_infos, buffer.glyph_positions or (), strict=False):
            letters = "" if info.cluster in seen else run[info.cluster : ends[info.cluster]]
            seen.add(info.cluster)
            glyph = _glyph(font, info.codepoint, letters)
            glyphs.append(Placed(glyph, x + at.x_offset / em, at.y_offset / em, 1))
            x += at.x_advance / em
    return Shaped(tuple(glyphs), x, missing)
