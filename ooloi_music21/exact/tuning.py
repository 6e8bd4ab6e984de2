"""Tunings: an exact frequency for every spelt pitch."""

import os
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from math import log2
from typing import NamedTuple

from ..errors import OoloiError, quote
from ..files import StrPath, path_text
from ..pitch.limits import MAX_SEMITONES
from ..pitch.strings import parse
from . import scala
from .hertz import Quantity, exact_a4
from .limits import MAX_DEGREES, MAX_DIVISIONS
from .note_mapping import Chain, Commas, Keyboard, KeyMap, Scale
from .power import Exact, SymbolicPower, exact


class Degree(NamedTuple):
    """One row of a tuning's table."""

    degree: int
    ratio: SymbolicPower  # to degree 0
    cents: float
    hertz: float
    frequency: SymbolicPower  # the hertz, exactly
    pitch: str  # its simplest spelling, or "" where it has none


@dataclass(frozen=True)
class Tuning:
    """Gives each spelt pitch an exact frequency. Build one with a constructor below.

    With 19 steps to the octave, G sharp lies below A flat:

    >>> tuning = Tuning.equal(19)
    >>> print(tuning.frequency("G#4"), tuning.frequency("Ab4"))
    220*2^(17/19) 220*2^(18/19)
    """

    id: str
    name: str
    _layout: Chain | Keyboard = field(repr=False)
    aliases: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        _check_names(self.id, self.name)
        if not isinstance(self._layout, Chain | Keyboard):
            raise OoloiError(
                f"Tuning {quote(self.id)}: {quote(self._layout)} is not a note mapping. Build a "
                "tuning with Tuning.equal, from_fifth, just, from_ratios or from_scala."
            )
        for alias in self.aliases:
            _check_names(alias, self.name)

    @staticmethod
    def equal(divisions: int, period: Exact = 2) -> "Tuning":
        """Divide a ratio into equal steps.

        If the period is an octave, notes are tuned by spelling, with the fifth nearest to 3/2.
        Other periods have no fifths and octaves, so each MIDI key takes the next step.
        """
        _check_whole(divisions, "The number of equal steps", 1, MAX_DIVISIONS)
        ratio = exact(period)
        if ratio <= 1:
            raise OoloiError(f"The period {quote(str(ratio))} is too small. Give a ratio above 1.")
        if ratio == 2:
            fifth = ratio ** Fraction(round(divisions * log2(1.5)), divisions)
            name = f"{divisions}-tone equal temperament"
            return Tuning(f"{divisions}-edo", name, Chain(fifth, divisions))
        scale = Scale(divisions, ratio)
        scale.ratio(1)  # a period too large to factor is refused now, not at the first note
        name = f"{divisions} equal steps of {ratio}"
        return Tuning(f"{divisions}-ed{ratio}", name, Keyboard(scale))

    @staticmethod
    def from_fifth(id: str, name: str, fifth: Exact) -> "Tuning":
        """Tune notes by spelling, along an endless chain of a fifth such as ``"5^(1/4)"``."""
        ratio = exact(fifth)
        if not 1 < ratio < 2:
            raise OoloiError(
                f"Tuning {quote(id)}: {quote(str(ratio))} is not a fifth. Give a ratio between 1 "
                "and 2, such as '3/2' or SymbolicPower.from_cents(697)."
            )
        return Tuning(id, name, Chain(ratio))

    @staticmethod
    def just(tonic: str = "C") -> "Tuning":
        """Return 5-limit just intonation, with pure triads on a tonic, its fourth and its fifth."""
        if not isinstance(tonic, str) or not re.fullmatch(r"[A-G](#{0,2}|b{1,2})", tonic):
            raise OoloiError(f"{quote(tonic)} is not a tonic. Name a note, such as C, F# or Eb.")
        mapping = Chain(exact(Fraction(3, 2)), tonic=parse(f"{tonic}4"))
        return Tuning(f"just:{tonic}", f"5-limit just intonation on {tonic}", mapping)

    @staticmethod
    def turkish() -> "Tuning":
        """Return the Arel-Ezgi-Uzdilek system, which has 53 commas to the octave and 9 to a tone.

        >>> print(Tuning.turkish().frequency("A#4"), Tuning.turkish().frequency("B4-50"))
        440*2^(4/53) 440*2^(8/53)
        """
        name = "Turkish makam (Arel-Ezgi-Uzdilek): accidentals in commas, 53 to the octave"
        return Tuning("turkish", name, Commas(SymbolicPower.from_power(2, Fraction(31, 53)), 53))

    @staticmethod
    def from_ratios(id: str, name: str, ratios: Iterable[Exact]) -> "Tuning":
        """Map a scale key by key from C4. The period is last; a leading 1 is the tonic."""
        listed = isinstance(ratios, Iterable) and not isinstance(ratios, str)
        steps = [exact(ratio) for ratio in ratios] if listed else []
        steps = steps[1:] if steps[:1] == [exact(1)] else steps
        if not steps or min(steps) <= 0:
            raise OoloiError(
                f"Tuning {quote(id)}: {quote(ratios)} is not a scale. List ratios above zero, "
                "such as ['9/8', '5/4', '3/2', '5/3', 2]."
            )
        return Tuning(id, name, Keyboard(Scale(len(steps), steps[-1], (exact(1), *steps[:-1]))))

    @staticmethod
    def from_scala(path: StrPath) -> "Tuning":
        """Read a Scala scale (.scl). Degree 0 is on C4, and each key takes the next degree."""
        source = path_text(path)
        description, scale = scala.parse_scl(scala.read_file(source), source)
        stem = os.path.splitext(os.path.basename(source))[0].strip() or "scale"
        return Tuning(stem, description or stem, Keyboard(scale))

    def with_kbm(self, path: StrPath) -> "Tuning":
        """Assign this tuning's degrees to MIDI keys as a Scala keyboard mapping (.kbm) says."""
        source = path_text(path)
        keys = scala.parse_kbm(scala.read_file(source), source)
        return replace(self, _layout=Keyboard(self._layout.scale(), keys))

    def named(self, id: str, name: str | None = None, aliases: Iterable[str] = ()) -> "Tuning":
        """Return the same tuning with a new id, and optionally a new name and aliases."""
        others = (aliases,) if isinstance(aliases, str) else tuple(aliases)
        return replace(self, id=id, name=name or self.name, aliases=others)

    def frequency(self, pitch: str, a4: Quantity | None = None) -> SymbolicPower:
        """Return the frequency of a pitch string in hertz. Its cents are added to the tuned note.

        A4 sounds at ``a4``: by default 440, or wherever a keyboard mapping's reference puts it.
        Raises UnmappedPitch for a key that such a mapping leaves out. In the Turkish tuning the
        accidental and the cents together are taken as whole commas.
        """
        note = parse(pitch)
        if isinstance(self._layout, Chain):
            tuned = self._layout.frequency(note, _reference(a4))
        else:
            tuned = self.key_frequency(note.key, a4)
        if not note.cents or isinstance(self._layout, Commas):
            return tuned
        return tuned * SymbolicPower.from_cents(note.cents)

    def key_frequency(
        self, key: int, a4: Quantity | None = None, *, fifths: int = 0
    ) -> SymbolicPower:
        """Return the frequency of a MIDI key, which has no spelling.

        Where spelling matters the black keys are C#, Eb, F#, G# and Bb, or what they become
        in a key signature of ``fifths`` sharps (negative for flats).
        """
        _check_whole(key, "A MIDI key", -2 * MAX_SEMITONES, 2 * MAX_SEMITONES)
        _check_whole(fifths, "A key signature", -128, 127)
        reference = _reference(a4)
        if isinstance(self._layout, Chain):
            return self._layout.frequency(self._layout.spelling(key, fifths), reference)
        try:
            return self._layout.frequency(key, reference)
        except OoloiError as error:
            raise type(error)(f"Tuning {quote(self.id)}: {error}") from None

    def degrees(self, a4: Quantity | None = None) -> list[Degree]:
        """List one period, both ends included, from middle C or from a just tuning's tonic."""
        ratios, mapping, reference = self._ratios(), self._layout, _reference(a4)
        names: dict[int, str] = {}
        if isinstance(mapping, Chain):
            root, names = mapping.frequency(mapping.root, reference), mapping.names()
        elif mapping.steps.size:
            root = mapping.root_frequency(reference)
        else:  # a scale of no notes is valid Scala, though it can play nothing
            root = exact_a4(a4)
        return [
            Degree(degree, ratio, ratio.cents, float(hz := root * ratio), hz, names.get(degree, ""))
            for degree, ratio in enumerate(ratios)
        ]

    def to_scl(self) -> str:
        """Return the degrees as the text of a Scala file: ratios where rational, else cents."""
        file_name = re.sub(r"[^\w#.-]+", "-", self.id) + ".scl"
        return scala.format_scl(file_name, self.name, self._ratios()[1:])

    def to_kbm(self, a4: Quantity | None = None) -> str | None:
        """Return the keyboard mapping that goes with ``to_scl``, or None if it needs none.

        Without one, degree 0 is on C4, each key takes the next degree, and A4 is 440 hertz.
        """
        keys = self._layout.key_map(_reference(a4))
        return None if keys == KeyMap() else scala.format_kbm(keys)

    def _ratios(self) -> list[SymbolicPower]:
        scale = self._layout.scale()
        if scale.size > MAX_DEGREES:
            raise OoloiError(
                f"Tuning {quote(self.id)} is past the limit of {MAX_DEGREES:,} degrees for a "
                "listing. Ask for the frequencies of single pitches."
            )
        return [scale.ratio(degree) for degree in range(scale.size + 1)]


@dataclass(frozen=True)
class TuningFamily:
    """Tunings that are made from their ids, such as ``N-edo``. A plugin may return a family.

    ``make`` gets the id that was asked for, in lower case with ``b`` and ``#`` for ♭ and ♯ and
    hyphens for spaces. It returns the tuning, or None where the id is not of its family.
    """

    id: str
    name: str
    make: Callable[[str], Tuning | None]

    def __post_init__(self) -> None:
        _check_names(self.id, self.name)
        if not callable(self.make):
            raise OoloiError(
                f"Tuning family {quote(self.id)}: make is {quote(self.make)}. "
                "Give a function from an id to a Tuning or None."
            )


def _reference(a4: Quantity | None) -> SymbolicPower | None:
    return None if a4 is None else exact_a4(a4)


def _check_names(id: object, name: object) -> None:
    if not all(isinstance(text, str) and text.strip() for text in (id, name)):
        raise OoloiError(
            f"A tuning has the id {quote(id)} and the name {quote(name)}. Give text for both."
        )


def _check_whole(value: object, what: str, low: int, high: int) -> None:
    if not isinstance(value, int) or isinstance(value, bool):
        raise OoloiError(f"{what} cannot be {quote(value)}. Give a whole number.")
    if not low <= value <= high:
        raise OoloiError(
            f"{what} cannot be {quote(value)}, which is past the limit. "
            f"Give a number from {low:,} to {high:,}."
        )
