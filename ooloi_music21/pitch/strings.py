"""Pitch strings such as ``"C#4+25"``: reading, writing and comparing them."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from ..errors import OoloiError, quote
from .caches import cached
from .limits import MAX_ACCIDENTALS, MAX_CENTS, MAX_OCTAVES

LETTERS = "CDEFGAB"
NATURALS = (0, 2, 4, 5, 7, 9, 11)
_SHARP_NAMES = ("C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B")
_PITCH = re.compile(r"([A-G])(#+|b+|)(-?[0-9]+)([+-][0-9]+)?")


def natural_semitones(diatonic_step: int) -> int:
    """Return the semitones from C0 to the natural note that is this many staff steps above it."""
    octave, letter = divmod(diatonic_step, 7)
    return 12 * octave + NATURALS[letter]


class Spelling(NamedTuple):
    """The parts of a pitch string."""

    diatonic_step: int  # staff steps above C0
    accidentals: int  # negative for flats
    cents: int

    @property
    def key(self) -> int:
        """The MIDI key, before cents."""
        return 12 + natural_semitones(self.diatonic_step) + self.accidentals

    @property
    def total_cents(self) -> int:
        """Cents above MIDI key 0."""
        return 100 * self.key + self.cents


class NormalizedPitch(NamedTuple):
    """A pitch spelt with sharps, with cents within -99..99."""

    pitch: str
    octave: int
    cent_offset: int


class ConvertedPitch(NamedTuple):
    """A pitch as numbers. ``midi`` is fractional where the pitch has cents."""

    midi: float
    hz: float


def _require_text(pitch: object) -> str:
    if not isinstance(pitch, str):
        raise OoloiError(f"{quote(pitch)} is not a pitch. Give a string such as 'C#4' or 'Eb3+25'.")
    return pitch


def parse(pitch: str) -> Spelling:
    """Read a pitch string, or raise OoloiError."""
    return _parse(_require_text(pitch))


@cached(8192)
def _parse(pitch: str) -> Spelling:
    found = _PITCH.fullmatch(pitch)
    if found is None:
        raise OoloiError(
            f"{quote(pitch)} is not a pitch. Write a letter from A to G, any sharps (#) or flats "
            "(b), the octave and any cents, as in C4, F#3 or Eb4+25."
        )
    letter, signs, octave, cents = found.groups("0")
    if max(len(octave), len(cents)) > 12:  # int() raises for very long numbers
        raise _past_limit(quote(pitch))
    spelling = Spelling(
        7 * int(octave) + LETTERS.index(letter),
        len(signs) if "#" in signs else -len(signs),
        int(cents),
    )
    if not _within_limits(*spelling):
        raise _past_limit(quote(pitch))
    return spelling


def _within_limits(diatonic_step: int, accidentals: int, cents: int) -> bool:
    return (
        abs(diatonic_step // 7) <= MAX_OCTAVES
        and abs(accidentals) <= MAX_ACCIDENTALS
        and abs(cents) <= MAX_CENTS
    )


def _past_limit(what: str) -> OoloiError:
    return OoloiError(
        f"{what} is past the limit of {MAX_ACCIDENTALS:,} accidentals, octave ±{MAX_OCTAVES:,} "
        f"and ±{MAX_CENTS:,} cents. Use a pitch nearer to the audible range."
    )


def spell(diatonic_step: int, accidentals: int, cents: int = 0) -> str:
    """Write a pitch string: the inverse of ``parse``."""
    if not _within_limits(diatonic_step, accidentals, cents):
        raise _past_limit("The resulting pitch")
    octave, letter = divmod(diatonic_step, 7)
    signs = "#" * accidentals + "b" * -accidentals
    return f"{LETTERS[letter]}{signs}{octave}" + (f"{cents:+d}" if cents else "")


@cached(8192)
def _normalized(key: int, cents: int) -> NormalizedPitch:
    if abs(cents) > 99:
        carry, cents = divmod(cents, 100)
        key += carry
    octave, degree = divmod(key, 12)
    return NormalizedPitch(_SHARP_NAMES[degree], octave - 1, cents)


def from_key(key: int, cents: int = 0) -> str:
    """Return the normalised pitch string of a MIDI key plus cents.

    >>> from_key(64, -30), from_key(60, 150)
    ('E4-30', 'C#4+50')
    """
    name, octave, cents = _normalized(key, cents)
    return spell(7 * octave + LETTERS.index(name[0]), len(name) - 1, cents)


def normalize(pitch: str) -> NormalizedPitch:
    """Respell with sharps, carrying cents beyond ±99 into the note.

    >>> normalize("Cb4-20")
    NormalizedPitch(pitch='B', octave=3, cent_offset=-20)
    """
    spelling = parse(pitch)
    return _normalized(spelling.key, spelling.cents)


def convert(pitch: str) -> ConvertedPitch:
    """Return the MIDI number and the frequency, in equal temperament with A4 at 440 Hz.

    >>> convert("A3")
    ConvertedPitch(midi=57, hz=220.0)
    """
    return _convert(_require_text(pitch))


@cached(8192)
def _convert(pitch: str) -> ConvertedPitch:
    spelling = _parse(pitch)
    midi = spelling.total_cents / 100 if spelling.cents else spelling.key
    if abs(spelling.total_cents) > MAX_CENTS:  # the frequency would not fit in a float
        raise _past_limit(quote(pitch))
    return ConvertedPitch(midi, 440 * 2 ** ((spelling.total_cents - 6900) / 1200))


def sort_pitches(pitches: Iterable[str]) -> list[str]:
    """Sort from low to high by sound; pitches that sound alike keep their order.

    >>> sort_pitches(["B#3+10", "C4", "Dbb4-10"])
    ['Dbb4-10', 'C4', 'B#3+10']
    """
    return sorted(pitches, key=lambda pitch: parse(pitch).total_cents)


def enharmonically_equal(a: str, b: str) -> bool:
    """Tell whether two pitches sound the same, to the cent.

    >>> enharmonically_equal("C4+50", "Db4-50")
    True
    """
    return parse(a).total_cents == parse(b).total_cents
