"""Words that send the players somewhere else: a performance follows them, a part needs them."""

import re
from itertools import groupby
from typing import NamedTuple

_GLYPHS = str.maketrans({"𝄌": " coda ", "\ue048": " coda ", "𝄋": " segno ", "\ue047": " segno "})
_MOVEMENT = (
    r"(?:m|m[ei]n|m[ei]nuet\w*|scherzo|marcia|marsch|marche?|gavot\w*|bourr\w*|passepied|rigaudon"
    r"|allegr\w*|presto|aria|polka|polonaise|mazurka|waltz|walzer|valse|tema|rond\w+)(?: i| 1)?"
)
_SHORT = r"(d ?c|da capo)|d ?s|dal segno"
# Matched whole, since two letters may be anything: "muta in D, C".
_ALONE = re.compile(
    rf"(?:{_MOVEMENT} )?(?:{_SHORT})"
    rf"(?: (?:segno|senza|con|no|with|without|r[ei]p\w*|sino?|e|poi|la|il|al|alla|fine|coda|\d"
    rf"|{_MOVEMENT}))*"
)
_SPELT_OUT = re.compile(r"\b(?:(da capo|d ?c (?=al\b|alla\b))|dal segno|d ?s (?=al\b|alla\b))")
# A jump is also mentioned where none is meant: "tacet on D.S. al Coda".
_MENTION = re.compile(
    r"\b(?:on|in|at|for|the|after|before|until|till|only|tacet|play|solo|time|volta|nel|dopo"
    r"|beim?|nur|nach|aria da capo \w+|(?:no|non|not|senza|ohne|sans) (?:d ?[cs]|da capo|dal))\b"
)
_WITH_REPEATS = re.compile(r"\b(?:con|colla|with|take|mit|avec) (?:\w{2,3} )?(?:r[eéi]p|wiederh)")
_TIMES = re.compile(r"(?:play )?(?:([2-9]|[1-9][0-9]) ?(?:x|times|mal|fois|volte)|x ?([2-9]))")


class Jump(NamedTuple):
    segno: str | None  # None for da capo
    until: str = ""  # "fine" or "coda", where the words say
    repeats: bool = False  # whether they are taken again
    loose: bool = False  # only its words place it, and long words may start a bar early


def plain_words(text: str) -> str:
    """Return the words alone, in lower case. A sign beside its own name counts once."""
    found = re.findall(r"\w+", text[:200].translate(_GLYPHS).replace("×", "x").casefold())
    return " ".join(word for word, _ in groupby(found))


def jump_in(text: str) -> Jump | None:
    """Return the D.C. or D.S. that some words ask for.

    >>> jump_in("Men. D.C. con rep."), jump_in("tacet on D.S.")
    (Jump(segno=None, until='', repeats=True, loose=True), None)
    """
    words = plain_words(text)
    found = "," not in text[:3] and _ALONE.fullmatch(words)  # "D, C" tunes the timpani
    if not (found := found or (not _MENTION.search(words) and _SPELT_OUT.search(words))):
        return None
    until = next((word for word in ("coda", "fine") if word in words.split()), "")
    return Jump(None if found[1] else "", until, bool(_WITH_REPEATS.search(words)), True)


def times_in(text: str) -> int | None:
    """Return how often some words ask for a repeated passage to be played.

    >>> times_in("Play 3 times"), times_in("(4x)"), times_in("2x only")
    (3, 4, None)
    """
    found = _TIMES.fullmatch(plain_words(text))
    return int(found[1] or found[2]) if found else None
