"""Accidentals: the cents that each sign stands for, and which sign shows a transposed note.

A sign is a printed accidental, by its MusicXML name or else its SMuFL glyph. Arrows and the Persian
signs count as quarter tones, and the Turkish signs as Holdrian commas, 53 to the octave.
"""

from collections.abc import Iterable
from enum import Enum
from fractions import Fraction
from itertools import chain, islice

from .tones import COMMA, Alter, split


class Family(Enum):
    """A system of microtonal signs."""

    STEIN = "Stein-Zimmermann"
    ARROWS = "arrows"
    PERSIAN = "Persian"
    TURKISH = "Turkish classical"
    TURKISH_FOLK = "Turkish folk"


COMMAS_IN_A_SHARP = 5  # seven pure fifths raise a note by this much
_PLAIN_ENOUGH = 250  # signs; a search of a whole symphony would slow every transposition

_PLAIN = ("triple-flat", "flat-flat", "flat", "natural", "sharp", "double-sharp", "triple-sharp")
PLAIN = dict(zip(range(-300, 301, 100), _PLAIN, strict=True))
_STEIN = {
    -150: "three-quarters-flat",
    -50: "quarter-flat",
    50: "quarter-sharp",
    150: "three-quarters-sharp",
}
_PERSIAN = {-50: "koron", 50: "sori"}
_ARROWS = {
    f"{PLAIN[base]}-{word}": (base, direction)
    for base in range(-200, 201, 100)
    for word, direction in (("up", 1), ("down", -1))
} | {"arrow-up": (0, 1), "arrow-down": (0, -1)}
_TURKISH = {
    -9: "flat-flat",
    -8: "double-slash-flat",
    -5: "flat",
    -4: "slash-flat",
    -1: "quarter-flat",
    0: "natural",
    1: "quarter-sharp",
    4: "sharp",
    5: "slash-quarter-sharp",
    8: "slash-sharp",
    9: "double-sharp",
}
_FOLK = {n: f"sharp-{n}" for n in (1, 2, 3, 5)} | {-n: f"flat-{n}" for n in (1, 2, 3, 4)}
COMMAS = {sign: commas for table in (_TURKISH, _FOLK) for commas, sign in table.items()}

FAMILIES: dict[str, Family] = {
    **{sign: Family.TURKISH for sign in _TURKISH.values() if "slash" in sign},
    **dict.fromkeys(_FOLK.values(), Family.TURKISH_FOLK),
    **dict.fromkeys(_STEIN.values(), Family.STEIN),
    **dict.fromkeys(_PERSIAN.values(), Family.PERSIAN),
    **dict.fromkeys(_ARROWS, Family.ARROWS),
}
"""The family of each microtonal sign."""

VALUES: dict[str, Alter] = {
    **{sign: commas * COMMA for sign, commas in COMMAS.items()},
    **{sign: base + 50 * direction for sign, (base, direction) in _ARROWS.items()},
    **{sign: alter for table in (PLAIN, _STEIN, _PERSIAN) for alter, sign in table.items()},
    "sharp-sharp": 200,
    "natural-sharp": 100,
    "natural-flat": -100,
}
"""The cents that each sign stands for, unless its note says otherwise."""


TURKISH = (Family.TURKISH, Family.TURKISH_FOLK)


def is_glyph(sign: str | None) -> bool:
    """Tell whether a sign is named by its SMuFL glyph."""
    return sign is not None and sign.startswith(("acc", "medRen", "kievanAccidental"))


def family_of(signs: Iterable[str]) -> Family:
    """Return the family of a score that prints these signs. A long plain opening settles it."""
    later = iter(signs)
    opening = list(islice(later, _PLAIN_ENOUGH))
    if FAMILIES.keys().isdisjoint(opening):
        return Family.STEIN
    # Turkish music borrows two of Stein's signs, so any other family's sign outranks them.
    found = (FAMILIES.get(sign, Family.STEIN) for sign in chain(opening, later))
    return next((family for family in found if family is not Family.STEIN), Family.STEIN)


def whole_commas(alter: Alter) -> int | None:
    """Read an alteration as whole commas, allowing for semitones that transposing added."""
    for semitones in (0, 1, -1, 2, -2):
        commas = round((alter - 100 * semitones) / COMMA)
        if abs(commas) <= 9 and -0.5 < alter - 100 * semitones - commas * COMMA < 0.5:
            return commas + COMMAS_IN_A_SHARP * semitones
    return None


def is_turkish(sign: str | None, alter: Alter) -> bool:
    """Tell whether a sign is Turkish. One of Stein's is, if its alteration is its commas."""
    own = FAMILIES.get(sign or "")
    if own is Family.STEIN and sign in COMMAS and alter % 50:
        return whole_commas(alter) == COMMAS[sign]
    return own in TURKISH


def turkish_sign(commas: int, family: Family) -> str:
    """Return the Turkish sign that comes nearest to so many commas."""
    if abs(commas) > 11:  # nearer to three semitones than to the double signs' nine commas
        return PLAIN[300 if commas > 0 else -300]
    table = _TURKISH | _FOLK if family is Family.TURKISH_FOLK else _FOLK | _TURKISH
    return table[min(table, key=lambda size: abs(size - commas))]


def _arrow_sign(base: Alter, direction: int) -> str | None:
    if abs(base) == 300 and base * direction < 0:
        base, direction = base + 100 * direction, -direction  # no triple sign takes an arrow
    return (
        f"{PLAIN[int(base)]}-{'up' if direction > 0 else 'down'}" if -200 <= base <= 200 else None
    )


def sign_for(alter: Alter, family: Family = Family.STEIN) -> str | None:
    """Return the sign that comes nearest to an alteration, or None beyond the triple signs.

    >>> sign_for(-50), sign_for(-50, Family.PERSIAN), sign_for(114)
    ('quarter-flat', 'koron', 'sharp')
    """
    accidentals, cents = split(alter)
    if not cents:
        return PLAIN.get(int(alter))
    if abs(cents) == 50:
        table = _STEIN | _PERSIAN if family is Family.PERSIAN else _STEIN
        if family is not Family.ARROWS and alter in table:
            return table[int(alter)]
        return _arrow_sign(100 * accidentals, 1 if cents > 0 else -1) or PLAIN.get(
            100 * accidentals
        )
    if family in TURKISH and (commas := whole_commas(alter)):
        return turkish_sign(commas, family)
    return PLAIN.get(100 * round(Fraction(alter, 100)))


def follow(sign: str | None, old: Alter, new: Alter, family: Family) -> str | None:
    """Return the new sign for a note that had ``sign``, and is altered by ``new``, not ``old``.

    >>> follow("sharp-down", 50, -50, Family.STEIN)
    'natural-down'
    """
    change = new - old
    if new % 50 and change % 50:
        # No sign shows these cents, so the sign moves by whole semitones, like the others.
        sign, change = sign or sign_for(old, family), 100 * round(Fraction(change, 100))
        new = old + change
    own = FAMILIES.get(sign or "")
    if sign is None or (own is None and sign in VALUES and not -50 < VALUES[sign] - old < 50):
        return sign_for(new, family)  # no sign, or one that contradicts its own note
    if not change:
        return sign
    if is_glyph(sign):
        from .smufl import GLYPHS, glyph_for

        return glyph_for(sign, GLYPHS.get(sign, old) + change) or sign_for(new, family)
    if own is None or change % 100:
        return sign_for(new, own or family)
    if own is Family.ARROWS:
        base, direction = _ARROWS[sign]
        return _arrow_sign(base + change, direction) or sign_for(new, own)
    if own is Family.STEIN and is_turkish(sign, old):
        own = Family.TURKISH
    if own in TURKISH:
        return turkish_sign(COMMAS[sign] + COMMAS_IN_A_SHARP * (change // 100), own)
    return sign_for(VALUES[sign] + change, family if family is Family.PERSIAN else own)


class SuppliedAlters:
    """Finds the alteration of notes that state none but are under a microtonal sign.

    The sign holds to the end of its bar, and through a tie beyond it. Call ``read`` for each of
    one part's notes, in time order.
    """

    def __init__(self) -> None:
        self._in_bar: dict[tuple[int, int], Alter | None] = {}
        self._latest: dict[tuple[int, int], Alter | None] = {}

    def reset(self) -> None:
        """Forget the signs in force, at a barline or a key change."""
        self._in_bar.clear()

    def read(
        self, staff: int, step: int, sign: Alter | None, *, stated: bool, tied: bool, key: Alter = 0
    ) -> Alter | None:
        """Return the alteration that a sign gives the note on this diatonic step, if any.

        ``sign`` is the size of its microtonal accidental, 0 for any other, or None if it has none.
        ``key`` is what a microtonal signature gives its letter.
        """
        if sign is not None:
            self._in_bar[staff, step] = None if stated else sign or None
        held = self._latest if tied and sign is None else self._in_bar
        supplied = None if stated else held.get((staff, step), key or None)
        self._latest[staff, step] = supplied
        return supplied
