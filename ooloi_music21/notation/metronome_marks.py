"""Reading metronome marks from text, such as "♩. = c. 60"."""

import re
from fractions import Fraction

# In quarter notes. The note may be typed in Unicode, in SMuFL, or as a letter in a music font.
_BEATS = {
    **dict.fromkeys("h\U0001d15e\ueca3\ue1d3", Fraction(2)),
    **dict.fromkeys("q♩\U0001d15f\ueca5\ue1d5", Fraction(1)),
    **dict.fromkeys("e♪\U0001d160\ueca7\ue1d7", Fraction(1, 2)),
}
_BEAT_AND_NUMBER = re.compile(
    rf"(?<![^\s(])([{''.join(_BEATS)}])\s*([.\uecb7\ue1e7])?\s*=\s*(?:ca?\.?\s*)?"
    r"(?![0-9.,]*\s*Hz)([0-9]{2}.*)"
)
# Marks that may give no playable tempo: any note or "M.M." before an equals sign, or "bpm".
_OTHER_MARK = re.compile(
    r"(?:[♩♪\U0001d15c-\U0001d165\ue1d0-\ue1ef\ueca0-\uecb7]|^\W*[qeh]|\([qeh]|\bM\.? ?M)[\W_]{0,6}"
    r"[=≈]|\d ?(?i:bpm)\b|\bM\. ?M\.? ?\d\d"
)


def per_minute(text: str) -> Fraction | None:
    """Read a metronome mark's number. A range gives its middle.

    >>> per_minute("c. 60-66"), per_minute("fast")
    (Fraction(63, 1), None)
    """
    number = r"([0-9]{1,6}(?:[.,][0-9]{1,9})?)"
    found = re.search(rf"{number}(?:\s*[-–—~]\s*{number})?", text)
    ends = [Fraction(end.replace(",", ".")) for end in found.groups() if end] if found else []
    return sum(ends) / Fraction(len(ends)) if any(ends) else None


def tempo_in(text: str) -> Fraction | None:
    """Return the quarter notes a minute that a metronome mark in a text gives."""
    if (found := _BEAT_AND_NUMBER.search(text[:200])) and (number := per_minute(found[3])):
        return number * _BEATS[found[1]] * (Fraction(3, 2) if found[2] else 1)
    return None


def equation_in(text: str) -> Fraction | None:
    """Return the new tempo divided by the old, for a text in which an old beat equals a new one.

    >>> equation_in("L'istesso tempo (♩ = ♩.)"), equation_in("h = q"), equation_in("♩ = 60")
    (Fraction(3, 2), Fraction(1, 2), None)
    """
    beat = rf"([{''.join(_BEATS)}]) ?([.\uecb7\ue1e7])?"
    found = "=" in text and re.search(rf"(?<![^\s(←]){beat}\s*=\s*{beat}[\s)→]*$", text[:200])
    if not found:
        return None
    old, new = (_BEATS[found[at]] * (Fraction(3, 2) if found[at + 1] else 1) for at in (1, 3))
    return new / old


def has_metronome_mark(text: str) -> bool:
    """Tell whether a text holds a metronome mark, even one that gives no playable tempo."""
    return bool(tempo_in(text) or _OTHER_MARK.search(text[:300]))
