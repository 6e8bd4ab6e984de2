"""Reading the words for jumps and repeats, such as "D.S. al Coda", "Fine" and "3x"."""

import re
from itertools import groupby
from typing import NamedTuple

_GLYPHS = str.maketrans({"𝄌": " coda ", "\ue048": " coda ", "𝄋": " segno ", "\ue047": " segno "})
# A second coda has a number, and a music font types the coda sign as a letter.
_SIGN = re.compile(
    r"(?P<fine>(?:la )?fine|fin)|(?P<segno>segno)|(?P<coda>coda(?: \w{1,3})?)"
    r"|(?P<to_coda>(?:go )?(?:to|al|alla|da|zur|[aà] la|la) coda(?: \w{1,3})?)"
)
_MOVEMENT = (
    r"(?:m|m[ei]n|m[ei]nuet\w*|scherzo|marcia|marsch|marche?|gavot\w*|bourr\w*|passepied|rigaudon"
    r"|allegr\w*|presto|aria|polka|polonaise|mazurka|waltz|walzer|valse|tema|rond\w+)(?: i| 1)?"
)
# This must match the whole text, because the letters also occur in "muta in D, C".
_WHOLE_JUMP = re.compile(
    rf"(?:{_MOVEMENT} )?(?:(d ?c|da capo)|d ?s|dal segno)"
    rf"(?: (?:segno|senza|con|no|with|without|r[ei]p\w*|sino?|e|poi|la|il|al|alla|fine|coda|\d"
    rf"|{_MOVEMENT}))*"
)
_CLEAR_JUMP = re.compile(r"\b(?:(da capo|d ?c (?=al\b|alla\b))|dal segno|d ?s (?=al\b|alla\b))")
# These words show that a text only refers to a jump, as in "tacet on D.S. al Coda".
_MENTION = re.compile(
    r"\b(?:on|in|at|for|the|after|before|until|till|only|tacet|play|solo|time|volta|nel|dopo"
    r"|beim?|nur|nach|aria da capo \w+|(?:no|non|not|senza|ohne|sans) (?:d ?[cs]|da capo|dal))\b"
)
_WITH_REPEATS = re.compile(r"\b(?:con|colla|with|take|mit|avec) (?:\w{2,3} )?(?:r[eéi]p|wiederh)")
_TIMES = re.compile(r"(?:play )?(?:([2-9]|[1-9][0-9]) ?(?:x|times|mal|fois|volte)|x ?([2-9]))")


class Jump(NamedTuple):
    """A D.C. or D.S."""

    segno: str | None  # the name of its segno, which may be ""; None for da capo
    until: str = ""  # "fine" or "coda", if the words say
    repeats: bool = False  # whether repeats are played again after it
    words_only: bool = False  # if so, it may be printed a bar early to make room for the words


def plain_words(text: str) -> str:
    """Return a text's words in lower case. A coda or segno sign next to its name counts once."""
    found = re.findall(r"\w+", text[:200].translate(_GLYPHS).replace("×", "x").casefold())
    return " ".join(word for word, _ in groupby(found))


def sign_in(text: str) -> str | None:
    """Return the sign that a text stands for: "fine", "segno", "coda", "to_coda" or None."""
    found = _SIGN.fullmatch(plain_words(text))
    return found.lastgroup if found else None


def jump_in(text: str) -> Jump | None:
    """Return the D.C. or D.S. that a text asks for.

    >>> jump_in("Men. D.C. con rep."), jump_in("tacet on D.S.")
    (Jump(segno=None, until='', repeats=True, words_only=True), None)
    """
    words = plain_words(text)
    found = "," not in text[:3] and _WHOLE_JUMP.fullmatch(words)  # "D, C" is a timpani tuning
    if not (found := found or (not _MENTION.search(words) and _CLEAR_JUMP.search(words))):
        return None
    until = next((word for word in ("coda", "fine") if word in words.split()), "")
    return Jump(None if found[1] else "", until, bool(_WITH_REPEATS.search(words)), True)


def times_in(text: str) -> int | None:
    """Return how many times a text asks for a repeated passage to be played.

    >>> times_in("Play 3 times"), times_in("(4x)"), times_in("2x only")
    (3, 4, None)
    """
    found = _TIMES.fullmatch(plain_words(text))
    return int(found[1] or found[2]) if found else None
