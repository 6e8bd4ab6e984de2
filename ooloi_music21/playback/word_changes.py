"""What the words on a page ask of a player."""

import re
from fractions import Fraction
from functools import lru_cache

from ..notation.directions import jump_in, plain_words, times_in
from .model import Kind

_FIXED: dict[str, tuple[Kind, object]] = {
    "fine": (Kind.FINE, None),
    "coda": (Kind.CODA, ""),
    "segno": (Kind.SEGNO, ""),
    "trio": (Kind.TRIO, None),
}
# A music font types the coda sign as some letter, and a second coda has a number.
_TO_CODA = re.compile(r"(?:go )?(?:to|al|alla|da|zur) coda(?: \w{1,2})?")
# A metronome mark typed as text: in Unicode, in SMuFL, or as a letter of a music font.
_BEATS = {
    **dict.fromkeys("h\U0001d15e\ueca3\ue1d3", Fraction(2)),
    **dict.fromkeys("q♩\U0001d15f\ueca5\ue1d5", Fraction(1)),
    **dict.fromkeys("e♪\U0001d160\ueca7\ue1d7", Fraction(1, 2)),
}
_METRONOME = re.compile(
    rf"(?<![^\s(])([{''.join(_BEATS)}])\s*([.\uecb7\ue1e7])?\s*=\s*(?:ca?\.?\s*)?"
    r"(?![0-9.,]*\s*Hz)([0-9]{2}.*)"
)
_HINTS: tuple[tuple[str, Kind, object], ...] = (
    (r"\bcresc(endo)?\b", Kind.HAIRPIN, (1, None)),
    (r"\b(dim|dimin|diminuendo|decresc|decrescendo|morendo|smorz\w*)\b", Kind.HAIRPIN, (-1, None)),
    (r"(?<!non )\bpizz(icato)?\b", Kind.PIZZICATO, True),
    (r"\barco\b", Kind.PIZZICATO, False),
)


@lru_cache(maxsize=1024)
def read_words(text: str) -> tuple[tuple[Kind, object], ...]:
    """Return the changes that a direction's words stand for.

    >>> read_words("D.S. al Coda")[0][1].until, read_words("dolce")
    ('coda', ())
    """
    words = plain_words(text)
    if words in _FIXED:
        return (_FIXED[words],)
    if _TO_CODA.fullmatch(words):
        return ((Kind.TO_CODA, ""),)
    if jump := jump_in(text):
        return ((Kind.JUMP, jump),)
    if times := times_in(text):
        return ((Kind.TIMES, times),)
    if (typed := _METRONOME.search(text[:200])) and (number := per_minute(typed[3])):
        beat = _BEATS[typed[1]] * (Fraction(3, 2) if typed[2] else 1)
        return ((Kind.METRONOME, number * beat),)
    return tuple((kind, value) for hint, kind, value in _HINTS if re.search(hint, words))


def per_minute(text: str) -> Fraction | None:
    """Read a metronome mark's number. A range is taken at its middle.

    >>> per_minute("c. 60-66"), per_minute("fast")
    (Fraction(63, 1), None)
    """
    number = r"([0-9]{1,6}(?:[.,][0-9]{1,9})?)"
    found = re.search(rf"{number}(?:\s*[-–—~]\s*{number})?", text)
    ends = [Fraction(end.replace(",", ".")) for end in found.groups() if end] if found else []
    return sum(ends) / Fraction(len(ends)) if any(ends) else None


def syllable(text: str, syllabic: str | None) -> str:
    """Write a lyric as the page has it, with a hyphen where the word goes on."""
    words = " ".join(text.split())
    return f"{words}-" if words and syllabic in ("begin", "middle") else words
