"""What a score prints once for everybody, and each part must therefore be given."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from .words import Sense, gist, sense_of

SIGNS = ("rehearsal", "segno", "coda", "metronome")
_MOST_WORDS = 7  # a longer text on a lower staff is a note to its player, whatever it mentions


class Words(NamedTuple):
    """A text in the score, and what the file says about it."""

    text: str
    top: bool = False  # it stands above the top staff
    bold: bool = False
    boxed: bool = False
    for_all: bool | None = None  # the file's own word on whether it belongs to the system
    with_tempo: bool = False  # it comes with a metronome mark, or sets the tempo or a jump
    labelled_file: bool = False  # the file says of other texts that they belong to the system


def is_for_all(words: Words) -> bool:
    """Tell whether every player needs to read some words.

    >>> is_for_all(Words("poco rit.")), is_for_all(Words("Solo", top=True, bold=True))
    (True, False)
    """
    sense, text = sense_of(words.text), words.text.strip()
    if words.for_all:
        return True
    if words.with_tempo:
        # "Sempre marcato ♩ = 80" heads a section, but a tempo may also hide behind a "dolce".
        return sense is not Sense.OWN or (words.bold and len(text.split()) > 1)
    if words.for_all is False or sense is Sense.OWN:
        return False
    if sense in (Sense.PACE, Sense.ROUTE):
        return words.top or len(text.split()) <= _MOST_WORDS
    if not words.top:
        return False
    if words.boxed and re.fullmatch(r"[A-Z]{1,2}\d?|\d{1,4}[a-z]?", text):
        return True  # a rehearsal mark typed as text
    capital = text.lstrip("([")[:1].isalpha() and not text.lstrip("([")[:1].islower()
    if sense is Sense.HEADING:
        return words.bold or capital
    return words.bold and capital and len(text) > 2 and not words.labelled_file


class Item(NamedTuple):
    """One thing that a part shows or plays in some measure."""

    part: int
    onset: Fraction
    kind: str  # "words", one of SIGNS, "tempo", or the name of a jump
    text: str = ""


def lacking(own: Sequence[Item], offered: Sequence[Item]) -> list[int]:
    """Return the indexes of those items in a measure that a part still needs, each mark once.

    Staves seldom agree on the very beat of a "rit.", so a part's second "rit." in the measure is
    taken to be another part's second, wherever it stands. Only a tempo goes by its beat.

    >>> flute, violin = Item(0, Fraction(0), "words", "rit."), Item(5, Fraction(1), "words", "Rit")
    >>> lacking([], [flute, violin]), lacking([violin], [flute])
    ([0], [])
    """
    seen = set(_identities(own))
    texts = {(item.onset, f" {gist(item.text)} ") for item in own if item.kind == "words"}
    needed = []
    for index, (item, identity) in enumerate(zip(offered, _identities(offered), strict=True)):
        text = f" {gist(item.text)} "
        said = item.kind == "words" and any(at == item.onset and text in t for at, t in texts)
        if identity not in seen and not said:
            needed.append(index)
        seen.add(identity)
    return needed


def _identities(items: Sequence[Item]) -> Iterator[tuple[str, str, Fraction | int]]:
    counts: Counter[tuple[int, str, str]] = Counter()
    ranks: dict[tuple[int, str, str, Fraction], int] = {}
    for part, onset, kind, text in items:
        name = ("words", gist(text)) if kind in ("words", "rehearsal") else (kind, "")
        if (part, *name, onset) not in ranks:  # both staves of a piano may have it
            ranks[part, *name, onset] = counts[part, *name]
            counts[part, *name] += 1
        yield (*name, onset if kind == "tempo" else ranks[part, *name, onset])


class Span(NamedTuple):
    """A note or rest, in quarter notes from the barline."""

    start: Fraction
    end: Fraction
    rest: bool = False


def fermata_bearer(pause: Span, spans: Sequence[Span]) -> int | None:
    """Return which of a part's notes and rests must show another part's fermata, if any.

    It is the one in progress as the pause ends, unless the player moves during the pause: that
    is a cadenza, for which the others wait.
    """
    during = [
        i for i, span in enumerate(spans) if span.start < pause.end and span.end > pause.start
    ]
    if any(not spans[i].rest and spans[i].start > pause.start for i in during):
        return None
    return next((i for i in during if spans[i].end >= pause.end), None)
