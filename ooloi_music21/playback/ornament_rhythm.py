"""The strokes that an ornament or a tremolo stands for, and how articulations shape a note."""

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from .conductor_track import Pace
from .model import QUARTER, Ornament, Ticks, Tremolo

TRILLS = ("trill-mark", "wavy-line", "shake", "inverted-trill")
_TURN, _INVERTED_TURN = (1, 0, -1, 0), (-1, 0, 1, 0)
_PATTERNS = {
    "mordent": (0, -1, 0),
    "inverted-mordent": (0, 1, 0),
    "schleifer": (-2, -1, 0),
    **dict.fromkeys(("turn", "delayed-turn", "vertical-turn", "haydn"), _TURN),
    **dict.fromkeys(
        ("inverted-turn", "delayed-inverted-turn", "inverted-vertical-turn"), _INVERTED_TURN
    ),
}
_FASTEST_STROKE = 0.045  # seconds

# The share of its length for which a note is held, and the velocity that it gains.
_ARTICULATIONS = {
    "staccato": (50, 0),
    "staccatissimo": (25, 0),
    "spiccato": (25, 0),
    "detached-legato": (75, 0),
    "breath-mark": (85, 0),
    "caesura": (75, 0),
    "accent": (100, 16),
    "strong-accent": (85, 24),
    "stress": (100, 8),
    "soft-accent": (100, 8),
    "unstress": (100, -8),
}

Stroke = tuple[int, int, int]  # start, end, and the neighbour, which is 0 for the main note


class Figure(NamedTuple):
    """Strokes that are only made when asked for, so that a runaway trill can be refused first."""

    size: int
    strokes: Iterator[Stroke]


@lru_cache(maxsize=256)
def shape_of(articulations: frozenset[str]) -> tuple[int, int]:
    """Return the percentage of its length that a note sounds, and the velocity that it gains.

    >>> shape_of(frozenset({"staccato", "accent"})), shape_of(frozenset({"staccato", "tenuto"}))
    ((50, 16), (75, 0))
    """
    shapes = [_ARTICULATIONS[name] for name in articulations if name in _ARTICULATIONS]
    held = min((held for held, _ in shapes), default=100)
    if "tenuto" in articulations:
        held = max(held, 75)
    return held, max((gain for _, gain in shapes), default=0)


def tremolo_of(role: str, beams: int, value: Ticks | None, length: Ticks, dots: int) -> Tremolo:
    """Read a tremolo on a note that is drawn as ``value`` with ``dots`` and lasts ``length``.

    Its beams add to the note's own flags, and a tuplet's strokes are tuplets too:

    >>> tremolo_of("single", 1, QUARTER // 2, QUARTER // 2, 0).stroke == QUARTER // 4
    True
    """
    if beams <= 0:
        return Tremolo(role, 0, False)
    stroke = Fraction(min(value or QUARTER, QUARTER), 2 ** min(beams, 8))
    if value:
        drawn = value * (2 - Fraction(1, 2 ** min(dots, 8)))
        # Each of two alternating notes is drawn with the length of both, and mostly lasts half.
        ratio = length / drawn
        stroke *= ratio * 2 if role != "single" and ratio <= Fraction(2, 3) else ratio
    return Tremolo(role, stroke.numerator if stroke.denominator == 1 else stroke, beams < 3)


def _even(start: int, end: int, count: int, pattern: tuple[int, ...]) -> Iterator[Stroke]:
    length = end - start
    for index in range(count):
        neighbour = pattern[index % len(pattern)]
        yield start + length * index // count, start + length * (index + 1) // count, neighbour


def repeated(start: int, end: int, tremolo: Tremolo, pace: Pace) -> Figure:
    """Strike a note over and over. One of a pair takes every other stroke of the time of both."""
    stroke = max(tremolo.stroke or pace.quick(start), QUARTER // 64)
    seconds = pace.seconds(start)
    while not tremolo.measured and stroke < QUARTER and stroke * seconds < _FASTEST_STROKE:
        stroke *= 2
    length = end - start
    count = max(round(length / stroke), 1)
    if tremolo.role == "single":
        count = max(count, 2 if length > QUARTER // 32 else 1)
        return Figure(count, _even(start, end, count, (0,)))
    second = tremolo.role == "stop"
    both = _even(start - length * second, end + length * (not second), 2 * count, (0, 1))
    return Figure(count, ((max(on, 0), off, 0) for on, off, turn in both if turn == second))


def ornamented(start: int, end: int, ornament: Ornament, pace: Pace) -> Figure:
    """Play an ornament from the beat. A trill fills its note and ends on it."""
    step, length = pace.quick(start), end - start
    if ornament.name in TRILLS:
        count = max(length // step - 1, 3) | 1
        if ornament.start > 0:
            return Figure(count + 1, _even(start, end, count + 1, (1, 0)))
        if ornament.start < 0:
            trill = _even(start, end, count + 1, (1, 0))
            return Figure(count + 1, ((on, off, -1 if on == start else n) for on, off, n in trill))
        neighbour = -1 if ornament.name == "inverted-trill" else 1
        return Figure(count, _even(start, end, count, (0, neighbour)))
    pattern = _PATTERNS.get(ornament.name, (0,))
    if ornament.long and len(pattern) == 3:
        pattern = pattern[:2] + pattern
    if ornament.name.startswith("delayed"):
        turn = end - 4 * min(2 * step, length // 8)
        return Figure(5, iter([(start, turn, 0), *_even(turn, end, 4, pattern)]))
    quick = len(pattern) - 1
    held = start + quick * min(step, length // max(len(pattern), 4))
    return Figure(len(pattern), iter([*_even(start, held, quick, pattern), (held, end, 0)]))
