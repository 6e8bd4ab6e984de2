"""Key signatures, and how they are transposed and respelt."""

from functools import lru_cache
from typing import NamedTuple

from ..pitch.intervals import Interval
from .accidentals import COMMAS, ORDINARY, Family, follow
from .tones import COMMA, Alter, Tone

# How many fifths each mode's tonic lies above the major tonic of the same signature.
MODES = {
    **{"major": 0, "minor": 3, "lydian": -1, "ionian": 0, "mixolydian": 1},
    **{"dorian": 2, "aeolian": 3, "phrygian": 4, "locrian": 5},
}
_ORDER_OF_SHARPS = (3, 0, 4, 1, 5, 2, 6)  # F, C, G, D, A, E and B, as steps above C


class KeyAccidental(NamedTuple):
    """One entry of a non-traditional signature."""

    letter: int  # 0 is C
    alter: Alter
    sign: str | None = None


class Key(NamedTuple):
    """A key signature. A non-traditional one lists its ``accidentals``, and has no ``fifths``."""

    fifths: int | None = 0
    mode: str = ""
    accidentals: tuple[KeyAccidental, ...] = ()

    @property
    def keyless(self) -> bool:
        """Whether the staff has no signature, whatever key the music is in."""
        if self.fifths is None:
            return not self.accidentals
        return self.mode == "none" and self.fifths == 0

    @property
    def traditional(self) -> bool:
        """Whether this is an ordinary major or minor signature."""
        return self.fifths is not None and not self.keyless

    @property
    def counts_commas(self) -> bool:
        """Whether the alterations are Turkish commas in place of semitones, as SymbTr has them."""
        return any(e.alter and e.alter == 100 * COMMAS.get(e.sign, 0) for e in self.accidentals)

    @property
    def tonic(self) -> int:
        """The tonic, in fifths above C."""
        return (self.fifths or 0) + MODES.get(self.mode, 0)

    @property
    def alters(self) -> tuple[Alter, ...]:
        """The alteration of each letter from C to B."""
        return _alters(self)


NO_SIGNATURE = Key(0, "none")


@lru_cache(maxsize=256)
def _alters(key: Key) -> tuple[Alter, ...]:
    if key.fifths is None:
        listed = {entry.letter: entry.alter for entry in key.accidentals}
        return tuple(listed.get(letter, 0) for letter in range(7))
    return tuple(100 * ((key.fifths - _ORDER_OF_SHARPS.index(n) + 6) // 7) for n in range(7))


def tonic_name(fifths: int) -> str:
    """Name the note that lies this many fifths above C."""
    accidentals, letter = divmod(fifths + 1, 7)
    return "FCGDAEB"[letter] + "#" * accidentals + "b" * -accidentals


def key_name(key: Key) -> str:
    """Name a key that has a mode, as in "Eb major"."""
    return f"{tonic_name(key.tonic)} {key.mode}"


def respelling(fifths: int, most: int) -> int:
    """Return how many letters up to respell a key so that it has at most ``most`` accidentals.

    D sharp major, with nine sharps, becomes E flat major, one letter higher:

    >>> respelling(9, 7), respelling(7, 7), respelling(-7, 6)
    (1, 0, -1)
    """
    if abs(fifths) <= most:
        return 0
    letters = (abs(fifths) + 5) // 12
    return letters if fifths > 0 else -letters


def move_key(key: Key, interval: Interval) -> Key:
    """Return the signature under which music moved by ``interval`` needs the same accidentals."""
    if key.keyless or not interval.fifths:
        return key
    if key.fifths is not None:
        return key._replace(fifths=key.fifths + interval.fifths)
    # The letters that the signature leaves natural are part of its scale too.
    listed = {entry.letter for entry in key.accidentals}
    order = _ORDER_OF_SHARPS[:: -1 if interval.fifths < 0 else 1]
    unlisted = [KeyAccidental(letter, 0) for letter in order if letter not in listed]
    # New flats stand before the flats that there are, and new sharps before the sharps.
    moved, ahead = [], all(entry.alter * interval.fifths > 0 for entry in key.accidentals)
    for entry in (*unlisted, *key.accidentals) if ahead else (*key.accidentals, *unlisted):
        if key.counts_commas and entry.sign:
            entry = entry._replace(alter=ORDINARY.get(entry.sign, COMMA * entry.alter / 100))
        tone = Tone(entry.letter, entry.alter).moved(interval._replace(cents=0))
        if tone.alter or (entry.letter in listed and not entry.alter):
            sign = entry.sign and follow(entry.sign, entry.alter, tone.alter, Family.STEIN)
            moved.append(KeyAccidental(tone.diatonic_step % 7, tone.alter, sign))
    # An empty list would mean keyless, and could not be transposed back.
    return Key(None, key.mode, tuple(moved)) if moved else Key(0, key.mode)


def move_key_octave(
    old: Key, new: Key, number: int, octave: int, steps: int
) -> tuple[int, int] | None:
    """Return the new number and octave of a signature's accidental, or None if it is gone.

    ``number`` counts the accidentals from 1, and ``octave`` is where this one is drawn.
    """
    before, after = _letters(old), _letters(new)
    if not 0 < number <= len(before):
        return None
    # A traditional signature keeps each letter where it was. In any other, the accidental takes
    # the nearest line or space for its new letter, so that it stays on the staff.
    shift = (steps + 3) % 7 - 3 if old.fifths is None else 0
    octave, letter = divmod(7 * octave + before[number - 1] + shift, 7)
    return (after.index(letter) + 1, min(max(octave, 0), 9)) if letter in after else None


def _letters(key: Key) -> list[int]:
    if key.fifths is None:
        return [entry.letter for entry in key.accidentals]
    return list(_ORDER_OF_SHARPS[:: -1 if key.fifths < 0 else 1][: abs(key.fifths)])
