"""Words that say which of a staff's players play: "a 2", "1.", "II. solo", "tutti"."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ...notation.directions import TextKind, text_kind
from ...notation.jumps import passes_in
from ...notation.part_words import parts_fitting
from .names import number_of

_COUNTS = {"due": 2, "deux": 2, "zwei": 2, "zweien": 2, "tre": 3, "trois": 3, "dreien": 3}
_SO_MANY = re.compile(rf"(?<!\w)(?:a|à|á|zu)\.?\s*([2-8]|{'|'.join(_COUNTS)})(?!\w)\.?", re.I)
_ALL = re.compile(
    r"\b(?:tutt[ie]|tous|toutes|alle|all$|both|beide|unis\w*|zus|zusammen)(?!\w)\.?", re.I
)
_DIVIDED = re.compile(r"\b(?:div|divisi|get|geteilt)\b\.?", re.I)
_SOLO = re.compile(r"\bsol([oai])\b", re.I)
_ORDINALS = {"primo": "1", "prima": "1", "secondo": "2", "seconda": "2", "terzo": "3"}
_NUMBER = r"([1-8]|I{1,3}|IV|VI{0,3})(?:\.?[°ºª]|st|nd|rd|th|er|re|[eè]me|mo|do|zo|e|o)?(?!\w)\.?"
_NUMBERS = re.compile(rf"(?<!\w){_NUMBER}(?:[\s,&+/]*(?:(?:and|und|u\.|et?)\s+)?{_NUMBER})*")
_PUNCTUATION = " ,;:()[]\n"
_LONGEST = 60  # characters


class Call(NamedTuple):
    """Who is to play, counted from 0 at the top of the staff. Nobody, if it only ends a call."""

    players: tuple[int, ...]
    remainder: str  # the words that are still of use in one player's part
    weight: int = 1  # of several calls at once, the heaviest counts


def read_call(text: str, numbers: Sequence[int], name: str = "") -> Call | None:
    """Read words over a staff that has this name, and whose players have these numbers.

    >>> read_call("4. solo", [3, 4])[:2], read_call("Tempo I", [1, 2])
    (((1,), 'solo'), None)
    """
    if len(text) > _LONGEST or text_kind(text) in (TextKind.TEMPO, TextKind.JUMP):
        return None
    everyone = tuple(range(len(numbers)))
    so_many, solo = _SO_MANY.search(text), _SOLO.search(text)
    rest = _DIVIDED.sub("", _ALL.sub("", _SO_MANY.sub("", text)))
    remainder = text if rest == text else rest.strip(_PUNCTUATION)
    if named := _named(remainder, numbers, name):
        return named
    if _DIVIDED.search(text):
        return Call((), remainder)
    if so_many:
        return Call(everyone[: _COUNTS.get(so_many[1].lower()) or int(so_many[1])], remainder)
    if rest != text:
        return Call(everyone, remainder)
    return Call(everyone if solo[1] in "iI" else (0,), text, weight=0) if solo else None


def _named(text: str, numbers: Sequence[int], name: str) -> Call | None:
    """Read a call by numbers, unless they count something else, as in "2nd time" or "3 bars"."""
    text = " ".join(_ORDINALS.get(word.lower(), word) for word in text.strip(_PUNCTUATION).split())
    found = _NUMBERS.search(text)
    if found is None or passes_in(text):
        return None
    before, after = (
        text[: found.start()].strip(_PUNCTUATION),
        text[found.end() :].strip(_PUNCTUATION),
    )
    before, after = (
        "" if " " not in each and parts_fitting(each, [name]) else each for each in (before, after)
    )
    if before and not _SOLO.fullmatch(before):
        return None
    if after and not (
        _SOLO.match(after) or after == "only" or text_kind(after) is TextKind.TECHNIQUE
    ):
        return None
    called = list(map(number_of, re.findall(_NUMBER, found[0])))
    if not set(called) <= set(numbers):  # "1." over horns 3 and 4 is the upper one
        numbers = range(1, len(numbers) + 1)
    if not set(called) <= set(numbers):
        return None
    players = tuple(sorted(set(map(numbers.index, called))))
    return Call(players, f"{before} {after}".strip().removesuffix("only"), weight=2)
