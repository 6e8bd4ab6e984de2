"""The playback changes that the words in a score stand for."""

import re
from functools import lru_cache

from ..notation.jumps import jump_in, passes_in, plain_words, sign_in, times_in
from ..notation.metronome_marks import equation_in, tempo_in
from ..notation.movements import is_trio
from .dynamic_text import typed_dynamic
from .dynamics import dynamic_of
from .model import Kind, Meaning

_PLAYING_WORDS: dict[str, Meaning] = {
    r"\bcresc(endo)?\b": (Kind.HAIRPIN, (1, None)),
    r"\b(dim|dimin|diminuendo|decresc|decrescendo|morendo|smorz\w*)\b": (Kind.HAIRPIN, (-1, None)),
    r"(?<!non )\bpizz(icato)?\b": (Kind.PIZZICATO, True),
    r"^(?!.*pizz).*\b(col legno|bogen|archet|bowed|with (the )?bow)\b|\barco\b": (
        Kind.PIZZICATO,
        False,
    ),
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
    if passes := passes_in(text):
        return ((Kind.ONLY_PASSES, passes),)
    trio: tuple[Meaning, ...] = ((Kind.TRIO, None),) * is_trio(text)
    if tempo := tempo_in(text):
        return (*trio, (Kind.METRONOME, tempo))
    if ratio := equation_in(text):
        return (*trio, (Kind.TEMPO_RATIO, ratio))
    words = plain_words(text)
    found = [meaning for pattern, meaning in _PLAYING_WORDS.items() if re.search(pattern, words)]
    if dynamic := dynamic_of(typed_dynamic(text)):
        found.append((Kind.DYNAMIC, dynamic))
    return (*trio, *found)
