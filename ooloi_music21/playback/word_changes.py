"""The playback changes that the words in a score stand for."""

import re
from functools import lru_cache

from ..notation.jumps import jump_in, plain_words, sign_in, times_in
from ..notation.metronome_marks import tempo_in
from .model import Kind, Meaning

_PLAYING_WORDS: dict[str, Meaning] = {
    r"^trio$": (Kind.TRIO, None),
    r"\bcresc(endo)?\b": (Kind.HAIRPIN, (1, None)),
    r"\b(dim|dimin|diminuendo|decresc|decrescendo|morendo|smorz\w*)\b": (Kind.HAIRPIN, (-1, None)),
    r"(?<!non )\bpizz(icato)?\b": (Kind.PIZZICATO, True),
    r"\barco\b": (Kind.PIZZICATO, False),
}


@lru_cache(maxsize=1024)
def read_words(text: str) -> tuple[Meaning, ...]:
    """Return the changes that a direction's words stand for.

    >>> read_words("D.S. al Coda")[0][1].until, read_words("dolce")
    ('coda', ())
    """
    if sign := sign_in(text):
        return ((Kind[sign.upper()], ""),)
    if jump := jump_in(text):
        return ((Kind.JUMP, jump),)
    if times := times_in(text):
        return ((Kind.TIMES, times),)
    if tempo := tempo_in(text):
        return ((Kind.METRONOME, tempo),)
    words = plain_words(text)
    return tuple(found for pattern, found in _PLAYING_WORDS.items() if re.search(pattern, words))
