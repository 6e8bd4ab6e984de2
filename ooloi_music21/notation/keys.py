"""Key signatures, and when a moved key is respelt."""

from functools import lru_cache
from typing import NamedTuple

from ..errors import OoloiError, quote
from ..pitch.intervals import Interval
from .accidentals import Family, follow, sign_for
from .tones import Alter, Tone

POLICIES = ("playable", "simplest", "exact", "keep")
_FIFTHS_FROM_F = (1, 3, 5, 0, 2, 4, 6)  # of C, D, E, F, G, A and B


class KeyAccidental(NamedTuple):
    """One entry of a non-traditional signature."""

    letter: int  # 0 is C
    alter: Alter
    sign: str | None = None


class Key(NamedTuple):
    """A signature: a count of sharps, or else (``fifths`` is None) a list of altered letters."""

    fifths: int | None = 0
    mode: str = ""
    accidentals: tuple[KeyAccidental, ...] = ()

    @property
    def keyless(self) -> bool:
        """Whether the staff goes without a signature, whatever key the music is in."""
        if self.fifths is None:
            return not self.accidentals
        return self.mode == "none" and self.fifths == 0

    @property
    def traditional(self) -> bool:
        return self.fifths is not None and not self.keyless

    @property
    def alters(self) -> tuple[Alter, ...]:
        """The alteration of each letter from C to B."""
        return _alters(self)


@lru_cache(maxsize=256)
def _alters(key: Key) -> tuple[Alter, ...]:
    if key.fifths is None:
        listed = {entry.letter: entry.alter for entry in key.accidentals}
        return tuple(listed.get(letter, 0) for letter in range(7))
    return tuple(100 * ((key.fifths - position + 6) // 7) for position in _FIFTHS_FROM_F)


def require_policy(keys: object) -> str:
    if not isinstance(keys, str) or keys.lower() not in POLICIES:
        raise OoloiError(f"keys is {quote(keys)}. Choose one of: {', '.join(POLICIES)}.")
    return keys.lower()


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


def move_key(key: Key, interval: Interval, family: Family = Family.STEIN) -> Key:
    """Return the signature under which music moved by ``interval`` needs the same accidentals."""
    if key.keyless:
        return key
    if key.fifths is not None:
        return key._replace(fifths=key.fifths + interval.fifths)
    if not interval.fifths:
        return key
    # The letters that the signature leaves natural are part of its scale too.
    listed = {entry.letter for entry in key.accidentals}
    order = sorted(range(7), key=_FIFTHS_FROM_F.__getitem__, reverse=interval.fifths < 0)
    unlisted = [KeyAccidental(letter, 0) for letter in order if letter not in listed]
    moved = []
    for entry in (*key.accidentals, *unlisted):
        tone = Tone(entry.letter, entry.alter).moved(interval._replace(cents=0))
        if tone.alter or (entry.letter in listed and not entry.alter):
            sign = entry.sign and follow(entry.sign, entry.alter, tone.alter, family)
            if sign is None and tone.alter % 100 and family is not Family.STEIN:
                sign = sign_for(tone.alter, family)
            moved.append(KeyAccidental(tone.diatonic_step % 7, tone.alter, sign))
    # An empty list would read as keyless, and then no longer move back.
    return Key(None, key.mode, tuple(moved)) if moved else Key(0, key.mode)


def key_octaves(old: Key, new: Key, octaves: dict[int, int], steps: int) -> dict[int, int]:
    """Carry over the octaves in which a signature's accidentals are drawn, by their numbers."""
    before, after = _letters(old), _letters(new)
    if old.fifths is not None:
        steps = 0  # a traditional signature keeps each letter where it was drawn
    shift = (steps + 3) % 7 - 3  # the nearest place keeps the sign on the staff
    places = [
        7 * octave + before[number - 1] + shift
        for number, octave in octaves.items()
        if 0 < number <= len(before)
    ]
    return {after.index(p % 7) + 1: min(max(p // 7, 0), 9) for p in places if p % 7 in after}


def _letters(key: Key) -> list[int]:
    if key.fifths is None:
        return [entry.letter for entry in key.accidentals]
    order = sorted(range(7), key=_FIFTHS_FROM_F.__getitem__, reverse=key.fifths < 0)
    return order[: abs(key.fifths)]
