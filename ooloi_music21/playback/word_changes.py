"""What the words on a page ask of a player."""

import re
from functools import lru_cache

from ..notation.jumps import jump_in, plain_words, sign_in, times_in
from ..notation.metronome_marks import tempo_in
from .model import Kind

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
    if words == "trio":
        return ((Kind.TRIO, None),)
    if sign := sign_in(text):
        return ((Kind[sign.upper()], ""),)
    if jump := jump_in(text):
        return ((Kind.JUMP, jump),)
    if times := times_in(text):
        return ((Kind.TIMES, times),)
    if tempo := tempo_in(text):
        return ((Kind.METRONOME, tempo),)
    return tuple((kind, value) for hint, kind, value in _HINTS if re.search(hint, words))


def syllable(text: str, syllabic: str | None) -> str:
    """Write a lyric as the page has it, with a hyphen where the word goes on."""
    words = " ".join(text.split())
    return f"{words}-" if words and syllabic in ("begin", "middle") else words
