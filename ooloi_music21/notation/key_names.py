"""Read the name of a key in English, German, Italian or French."""

import re
import unicodedata

from ..errors import OoloiError, nearest, quote
from .keys import MODES

# Each note's fifths above C.
_LETTERS = {letter: fifths for fifths, letter in enumerate("fcgdaeb", -1)}
_NOTES = {
    **_LETTERS,
    **dict(zip(("fa", "do", "sol", "re", "la", "mi", "si"), range(-1, 6), strict=True)),
    **{f"{letter}is": fifths + 7 for letter, fifths in _LETTERS.items() if letter != "b"},
    **{f"{letter}es": fifths - 7 for letter, fifths in _LETTERS.items()},
    **{"ut": 0, "h": 5, "his": 12, "es": -3, "as": -4},
}
_SIGNS = {
    **dict.fromkeys(("#", "sharp", "diesis", "diese"), 7),
    **dict.fromkeys(("b", "flat", "bemolle", "bemol"), -7),
    **dict.fromkeys(("natural", "naturale", "naturel"), 0),
}
_MODES = {
    **{mode: mode for mode in MODES},
    **dict.fromkeys(("maj", "dur", "maggiore", "magg", "majeur"), "major"),
    **dict.fromkeys(("m", "min", "moll", "minore", "mineur"), "minor"),
    **{"dorisch": "dorian", "phrygisch": "phrygian", "lydisch": "lydian"},
    "mixolydisch": "mixolydian",
}
_NAME = "(?:in |en |(?:the )?key of )?({})(?:[ -]?({}))?(?:[ -]?({}))?".format(
    *("|".join(words) for words in (_NOTES, _SIGNS, _MODES))
)


def read_key_name(name: object) -> tuple[int, str | None]:
    """Return a key's tonic in fifths above C, and its mode if the name gives one.

    >>> [read_key_name(name) for name in ("A flat", "f#m", "Mi bemolle", "sol mineur")]
    [(-4, None), (6, 'minor'), (-3, None), (1, 'minor')]

    B is the German B flat only beside Dur or Moll:

    >>> [read_key_name(name) for name in ("B", "B-Dur", "h-Moll")]
    [(5, None), (-2, 'major'), (5, 'minor')]
    """
    text = _plain(name) if isinstance(name, str) else ""
    if found := _read(text):
        return found
    words = [nearest(word, (*_NOTES, *_SIGNS, *_MODES)) or "?" for word in re.split("[ -]", text)]
    if _read(near := " ".join(words)):
        raise OoloiError(f"{quote(name)} is not a key. Did you mean {quote(near.capitalize())}?")
    raise OoloiError(
        f"{quote(name)} is not a key. Give its tonic, and the mode if you like, as in Eb, F#m, "
        "'A flat major', Des-Dur or 'sol mineur'."
    )


def _plain(name: str) -> str:
    """Return a name in lower case, without accents or musical symbols."""
    text = name[:100].translate(str.maketrans({"♭": "b", "♯": "#", "♮": " natural", "–": "-"}))
    text = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", text))
    text = " ".join(text.split()).removesuffix(".")
    text = re.sub(r"^(.)-(?=$| |[mM]$)", r"\1b", text)  # music21 writes E flat as E-
    return re.sub("M$", "maj", text).lower()


def _read(text: str) -> tuple[int, str | None] | None:
    found = re.fullmatch(_NAME, text)
    if found is None:
        return None
    note, sign, mode = found.groups("")
    if sign and not -1 <= _NOTES[note] <= 5:
        return None  # "Es flat"
    is_german_b = note == "b" and not sign and mode.endswith(("dur", "moll", "isch"))
    return _NOTES[note] + _SIGNS.get(sign, 0) - 7 * is_german_b, _MODES.get(mode)
