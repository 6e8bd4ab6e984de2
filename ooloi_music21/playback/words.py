"""What the words on a page ask of a player."""

import re
from fractions import Fraction
from functools import lru_cache
from itertools import groupby

from .score import Jump, Kind

# Matched whole, since a jump is also mentioned where none is meant: "tacet on D.S."
_JUMP = re.compile(
    r"(?:(?:m[ei]nuet\w*|scherzo|marcia|march|gavot\w*|bourr\w*|allegr\w*|aria)(?: i| 1)? )?"
    r"(?:(d ?c|da capo)|d ?s|dal segno)"
    r"(?: (?:segno|senza|con|no|with|without|r[ei]p\w*|sino?|e|poi|la|al|alla|fine|coda|\d))*"
)
_FIXED: dict[str, tuple[Kind, object]] = {
    "fine": (Kind.FINE, None),
    "coda": (Kind.CODA, ""),
    "segno": (Kind.SEGNO, ""),
    **dict.fromkeys(("to coda", "al coda", "alla coda", "da coda"), (Kind.TO_CODA, "")),
}
_GLYPHS = str.maketrans({"𝄌": " coda ", "\ue048": " coda ", "𝄋": " segno ", "\ue047": " segno "})
_HINTS: tuple[tuple[str, Kind, object], ...] = (
    (r"\bcresc(endo)?\b", Kind.HAIRPIN, (1, None)),
    (r"\b(dim|dimin|diminuendo|decresc|decrescendo|morendo|smorz\w*)\b", Kind.HAIRPIN, (-1, None)),
    (r"(?<!non )\bpizz(icato)?\b", Kind.PIZZICATO, True),
    (r"\barco\b", Kind.PIZZICATO, False),
)


@lru_cache(maxsize=1024)
def read_words(text: str) -> tuple[tuple[Kind, object], ...]:
    """Return the changes that a direction's words stand for.

    >>> read_words("D.S. al Coda")[0][1], read_words("dolce")
    (Jump(segno='', until='coda'), ())
    """
    found = re.findall(r"\w+", text[:200].translate(_GLYPHS).casefold())
    words = " ".join(word for word, _ in groupby(found))  # a sign beside its own name counts once
    if words in _FIXED:
        return (_FIXED[words],)
    if "," not in text[:3] and (jump := _JUMP.fullmatch(words)):  # "D, C" tunes the timpani
        until = next((word for word in ("coda", "fine") if word in found), "")
        return ((Kind.JUMP, Jump(None if jump[1] else "", until)),)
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
