"""Intervals as staff steps and semitones, and their names."""

import re
from typing import NamedTuple

from ..errors import OoloiError, quote
from .limits import MAX_ACCIDENTALS, MAX_STEPS
from .strings import natural_semitones

_NAME = re.compile(r"(P|M|m|A+|d+)([0-9]+)([+-]?)")


def major_or_perfect_size(steps: int) -> int:
    """Return the semitones in the major or perfect interval of these signed steps."""
    return natural_semitones(steps) if steps >= 0 else -natural_semitones(-steps)


def _is_perfect(steps: int) -> bool:
    """Tell whether these steps make a unison, fourth or fifth, with any octaves."""
    return abs(steps) % 7 in (0, 3, 4)


class Interval(NamedTuple):
    """A distance in staff steps, semitones and cents, each negative going down.

    A baritone saxophone sounds a major sixth and an octave below its part:

    >>> Interval(-5, -9).plus(Interval(-7, -12)).name
    'M13-'
    """

    steps: int  # Semitones alone cannot tell an augmented fourth from a diminished fifth.
    semitones: int
    cents: int = 0

    @property
    def fifths(self) -> int:
        """How many sharps this interval adds to a key signature."""
        return 7 * self.semitones - 12 * self.steps

    @property
    def total_cents(self) -> int:
        """The whole distance in cents."""
        return 100 * self.semitones + self.cents

    @property
    def is_octaves(self) -> bool:
        """Whether this is a unison or whole octaves, so that every note keeps its name."""
        return self.steps % 7 == 0 and self.fifths == 0 and self.cents == 0

    @property
    def name(self) -> str:
        """The name that ``make_transposer(interval=...)`` reads, without the cents."""
        down = self.steps < 0 or (self.steps == 0 and self.semitones < 0)
        excess = (self.semitones - major_or_perfect_size(self.steps)) * (-1 if down else 1)
        if excess > 0:
            quality = "A" * excess
        elif _is_perfect(self.steps):
            quality = "d" * -excess or "P"
        else:
            quality = "d" * (-excess - 1) or ("m" if excess else "M")
        return f"{quality}{abs(self.steps) + 1}{'-' if down else '+'}"

    def plus(self, other: "Interval") -> "Interval":
        """Return this interval followed by another."""
        return Interval(
            self.steps + other.steps, self.semitones + other.semitones, self.cents + other.cents
        )

    def inverse(self) -> "Interval":
        """Return the same distance in the other direction."""
        return Interval(-self.steps, -self.semitones, -self.cents)

    def respelt(self, letters: int) -> "Interval":
        """Return the enharmonic interval that is ``letters`` steps higher: A1 + 1 is m2."""
        return Interval(self.steps + letters, self.semitones, self.cents)


UNISON = Interval(0, 0)


def usual_interval(semitones: int, cents: int = 0) -> Interval:
    """Return the commonest interval of a size: major, minor, perfect, or the augmented fourth."""
    octaves, rest = divmod(abs(semitones), 12)
    steps = 7 * octaves + (0, 1, 1, 2, 2, 3, 3, 4, 5, 5, 6, 6)[rest]
    return Interval(steps if semitones >= 0 else -steps, semitones, cents)


def build_interval(
    steps: int, quality: str | None, modifiers: int, down: bool, given: str
) -> Interval:
    """Make an interval from its unsigned steps, its quality, and augmentations less diminutions."""
    if steps > MAX_STEPS or abs(modifiers) > MAX_ACCIDENTALS:
        raise _past_limit(given)
    perfect = _is_perfect(steps)
    if quality is not None and perfect != (quality == "perfect"):
        cure = "perfect (P)" if perfect else "major (M), minor (m)"
        raise OoloiError(
            f"The interval {given} does not exist: one of that number cannot be {quality}. "
            f"Make it {cure}, augmented (A) or diminished (d)."
        )
    # Musicians count a diminished seventh from the minor one.
    from_minor = quality == "minor" or (quality is None and modifiers < 0 and not perfect)
    interval = Interval(steps, major_or_perfect_size(steps) + modifiers - from_minor)
    return interval.inverse() if down else interval


def _past_limit(given: str) -> OoloiError:
    return OoloiError(
        f"The interval {given} is past the limit of {MAX_STEPS // 7:,} octaves and "
        f"{MAX_ACCIDENTALS:,} augmentations. Use a smaller one."
    )


def parse_interval(name: object) -> Interval:
    """Read a name such as ``M2+``, ``d7-`` or ``P8``."""
    found = _NAME.fullmatch(name) if isinstance(name, str) else None
    if found is None or not found[2].strip("0"):
        raise OoloiError(
            f"{quote(name)} is not an interval. Write a quality (P, M, m, A or d), a number from 1 "
            "and + or -, as in M2+, m3- or P8-."
        )
    quality, number, sign = found.groups()
    if len(number) > 12:
        raise _past_limit(quote(name))
    return build_interval(
        int(number) - 1,
        {"P": "perfect", "M": "major", "m": "minor"}.get(quality),
        quality.count("A") - quality.count("d"),
        sign == "-",
        quote(name),
    )
