"""How a tuning gives notes their pitch: by spelling (``Chain``) or by MIDI key (``Keyboard``).

Saved pickles use the names of these classes and the order of their fields.
"""

from fractions import Fraction
from typing import NamedTuple

from ..errors import OoloiError
from ..pitch.strings import Spelling, from_key, spell
from .errors import UnmappedPitch
from .hertz import STANDARD_A4
from .power import SymbolicPower, exact

A4_KEY = 69
MIDDLE_C = 60
_A4 = Spelling(33, 0, 0)
_ONE, _TWO = exact(1), exact(2)
_TURKISH_COMMAS: dict[int | Fraction, int] = {-100: -5, -50: -1, 50: 1}


class Scale(NamedTuple):
    """Ratios that repeat at a period. With no ``ratios``, the period has ``size`` equal steps."""

    size: int
    period: SymbolicPower
    ratios: tuple[SymbolicPower, ...] = ()  # degrees 0 to size - 1

    def ratio(self, degree: int) -> SymbolicPower:
        """Return any degree, also below 0 or above the period, as a ratio to degree 0."""
        if not degree:
            return _ONE
        if not self.size:
            raise OoloiError("The scale has no notes but 1/1. Use one with at least one pitch.")
        if not self.ratios:
            return self.period ** Fraction(degree, self.size)
        periods, degree = divmod(degree, self.size)
        return self.ratios[degree] * self.period**periods if periods else self.ratios[degree]


def fifths_from_c(note: Spelling) -> int:
    """Return a note's position in the chain of fifths: F is -1, G is 1, F sharp is 6."""
    return (2 * note.diatonic_step + 1) % 7 - 1 + 7 * note.accidentals


def _note_at(fifths: int, lowest_key: int) -> Spelling:
    """Return the note at a position in the chain, in the octave that starts at a key."""
    note = Spelling(4 * fifths % 7, (fifths + 1) // 7, 0)
    return note._replace(diatonic_step=note.diatonic_step - 7 * ((note.key - lowest_key) // 12))


class Chain(NamedTuple):
    """Tunes notes by their spelling. Each note is reached by a number of fifths and octaves."""

    fifth: SymbolicPower
    divisions: int = 0  # equal steps to the octave, or 0 if it is not an equal temperament
    # Set for just intonation: every fourth fifth is then a comma narrow, so that thirds are pure.
    tonic: Spelling | None = None

    @property
    def root(self) -> Spelling:
        """The note that is degree 0."""
        return self.tonic or Spelling(28, 0, 0)

    def interval(self, start: Spelling, end: Spelling) -> SymbolicPower:
        """Return the ratio from one note to another, ignoring their cents."""
        first, last = fifths_from_c(start), fifths_from_c(end)
        octaves = (end.diatonic_step - start.diatonic_step - 4 * (last - first)) // 7
        ratio = self.fifth ** (last - first) * _TWO**octaves
        if self.tonic is None:
            return ratio
        subdominant = fifths_from_c(self.tonic) - 1
        return ratio * Fraction(80, 81) ** ((last - subdominant) // 4 - (first - subdominant) // 4)

    def frequency(self, note: Spelling, a4: SymbolicPower | None) -> SymbolicPower:
        """Return the frequency of a spelt note, ignoring its cents."""
        return (a4 or STANDARD_A4) * self.interval(_A4, note)

    def spelling(self, key: int, signature: int = 0) -> Spelling:
        """Spell a MIDI key as on a keyboard with this tuning.

        A tempered keyboard runs from E flat to G sharp, moved along by the key signature. The
        twelve just notes run from the minor second to the augmented fourth of the tonic.
        """
        flattest = signature - 3 if self.tonic is None else fifths_from_c(self.tonic) - 5
        return _note_at(flattest + (7 * key - flattest) % 12, key)

    def scale(self) -> Scale:
        """Return one octave from the root: every equal step, or else a keyboard's twelve notes."""
        if self.divisions:
            return Scale(self.divisions, _TWO)
        notes = [self.spelling(self.root.key + step) for step in range(12)]
        return Scale(12, _TWO, tuple(self.interval(self.root, note) for note in notes))

    def key_map(self, a4: SymbolicPower | None) -> "KeyMap":
        """Return the mapping under which ``scale`` tunes each key as this chain does."""
        keys = KeyMap(middle=self.root.key, hertz=self.frequency(self.spelling(A4_KEY), a4))
        if self.divisions in (0, 12):
            return keys
        notes = [self.spelling(self.root.key + step) for step in range(12)]
        steps = (self.interval(self.root, note).cents * self.divisions / 1200 for note in notes)
        return keys._replace(size=12, octave=self.divisions, degrees=tuple(map(round, steps)))

    def names(self) -> dict[int, str]:
        """Return the simplest pitch string of each degree that has one."""
        if not self.divisions:
            return {step: spell(*self.spelling(self.root.key + step)) for step in range(13)}
        names: dict[int, str] = {}
        # Try the spellings from fewest accidentals to most, which centres the chain near D.
        for fifths in sorted(range(-15, 20), key=lambda fifths: abs(fifths - 2.25)):
            note = _note_at(fifths, MIDDLE_C)
            steps = round(self.interval(self.root, note).cents * self.divisions / 1200)
            octaves, degree = divmod(steps, self.divisions)
            names.setdefault(degree, spell(note.diatonic_step - 7 * octaves, note.accidentals))
        return names | {0: "C4", self.divisions: "C5"}


def commas_in(cents: int | Fraction) -> int:
    """Return the commas, 53 to the octave, that an alteration stands for in Turkish music.

    A flat is 5, but a sharp only 4. The signs for one comma are stored as quarter tones.

    >>> commas_in(100), commas_in(-100), commas_in(-50), commas_in(-91)
    (4, -5, -1, -4)
    """
    return _TURKISH_COMMAS.get(cents, round(Fraction(cents * 53, 1200)))


class Commas(Chain):
    """A chain of 53 equal steps in which accidentals and cents together count as whole commas."""

    def interval(self, start: Spelling, end: Spelling) -> SymbolicPower:
        naturals = super().interval(*(Spelling(note.diatonic_step, 0, 0) for note in (start, end)))
        low, high = (commas_in(100 * note.accidentals + note.cents) for note in (start, end))
        return naturals * _TWO ** Fraction(high - low, 53)


class KeyMap(NamedTuple):
    """Which degree each MIDI key plays: the content of a Scala keyboard mapping."""

    size: int = 0  # 0 gives each key the next degree
    first: int = 0
    last: int = 127
    middle: int = MIDDLE_C
    reference: int = A4_KEY
    hertz: SymbolicPower = STANDARD_A4
    octave: int = 0  # the degree by which the pattern rises each time; 0 for the scale's period
    degrees: tuple[int | None, ...] = ()

    def locate(self, key: int) -> tuple[int, int | None]:
        """Return how many repeats of the pattern a key is above the middle key, and its degree."""
        if not self.size:
            return 0, key - self.middle
        patterns, index = divmod(key - self.middle, self.size)
        return patterns, self.degrees[index] if index < len(self.degrees) else None

    def retunes(self, key: int) -> bool:
        """Tell whether a key is in range. A range that ends at key 0 or 127 extends beyond it."""
        return self.first <= min(max(key, 0), 127) <= self.last


class Keyboard(NamedTuple):
    """Tunes notes by their MIDI key, whatever their spelling."""

    steps: Scale
    keys: KeyMap = KeyMap()

    def scale(self) -> Scale:
        """Return one period from degree 0."""
        return self.steps

    def key_map(self, a4: SymbolicPower | None) -> KeyMap:
        """Return the mapping, with its reference frequency moved to suit ``a4``."""
        if a4 is None:
            return self.keys
        return self.keys._replace(hertz=self.root_frequency(a4) * self._ratio(self.keys.reference))

    def _ratio(self, key: int) -> SymbolicPower:
        patterns, degree = self.keys.locate(key)
        if degree is None:
            raise UnmappedPitch(
                f"The keyboard mapping leaves key {key} ({from_key(key)}) unmapped, so it has no "
                "pitch. Give it a degree in the .kbm file."
            )
        rise = self.steps.ratio(self.keys.octave or self.steps.size)
        return self.steps.ratio(degree) * rise**patterns

    def root_frequency(self, a4: SymbolicPower | None) -> SymbolicPower:
        """Return the frequency of degree 0."""
        if a4 is None:
            return self.keys.hertz / self._ratio(self.keys.reference)
        if self.keys.locate(A4_KEY)[1] is None:
            raise OoloiError(
                f"The keyboard mapping leaves A4 (key {A4_KEY}) unmapped, so a4 cannot set its "
                "pitch. Leave a4 out, and set the reference frequency in the .kbm file."
            )
        return a4 / self._ratio(A4_KEY)

    def frequency(self, key: int, a4: SymbolicPower | None) -> SymbolicPower:
        """Return the frequency of a key. One that is not retuned stays in equal temperament."""
        if not self.keys.retunes(key):
            return (a4 or STANDARD_A4) * SymbolicPower.from_cents(100 * (key - A4_KEY))
        return self.root_frequency(a4) * self._ratio(key)
