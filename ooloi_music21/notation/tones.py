"""A notated pitch: a line or space, and an alteration in cents."""

from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from ..pitch.intervals import Interval
from ..pitch.strings import LETTERS, natural_semitones, parse, spell
from ..pitch.transposer import Transposer

# Cents. A Fraction only where a score is finer than a cent, since ints are far quicker.
Alter = int | Fraction


def tidy(alter: Alter) -> Alter:
    """Return a whole number of cents as an int."""
    return int(alter) if alter.denominator == 1 else alter


def split(alter: Alter) -> tuple[int, Alter]:
    """Split an alteration towards zero, into accidentals and the cents left over.

    >>> split(-150), split(50)
    ((-1, -50), (0, 50))
    """
    accidentals = alter // 100 if alter > 0 else -(-alter // 100)
    return accidentals, alter - 100 * accidentals


class Tone(NamedTuple):
    """A spelt pitch. Unlike a pitch string, it can hold a fraction of a cent.

    >>> Tone.named("C4+50").moved(Interval(-1, -2)).name
    'B3-50'
    """

    diatonic_step: int  # letters above C0
    alter: Alter = 0

    @classmethod
    def named(cls, pitch: str) -> "Tone":
        """Read a pitch string."""
        step, accidentals, cents = parse(pitch)
        return cls(step, 100 * accidentals + cents)

    @property
    def name(self) -> str:
        """The canonical pitch string, to the nearest cent."""
        accidentals, cents = split(round(self.alter))
        return spell(self.diatonic_step, accidentals, int(cents))

    @property
    def step(self) -> str:
        return LETTERS[self.diatonic_step % 7]

    @property
    def octave(self) -> int:
        return self.diatonic_step // 7

    @property
    def cents(self) -> Alter:
        """Cents above MIDI key 0."""
        return 100 * (12 + natural_semitones(self.diatonic_step)) + self.alter

    def moved(self, interval: Interval) -> "Tone":
        """Return this pitch transposed. A fraction of a cent is kept."""
        return _moved(self, interval)

    def respelt_within(self, cents: int) -> "Tone":
        """Return the same sound on the nearest letter that needs no more alteration than this."""
        tone = self
        while not -cents <= tone.alter <= cents:
            tone = tone.moved(Interval(1 if tone.alter > 0 else -1, 0))
        return tone


@lru_cache(maxsize=8192)
def _moved(tone: Tone, interval: Interval) -> Tone:
    moved = Tone.named(Transposer((interval,), memo_size=0)(tone.name))
    return Tone(moved.diatonic_step, tidy(moved.alter + tone.alter - round(tone.alter)))
