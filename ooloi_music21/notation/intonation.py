"""The frequency of each tone in a tuning. This is imported only when a tuning is asked for."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache

from ..exact import SymbolicPower, Tuning, UnmappedPitch
from ..exact.hertz import Quantity, exact_a4, midi_cents
from ..exact.note_mapping import Commas
from .tones import Tone


class Intonation:
    """A tuning and the frequency of A4."""

    def __init__(self, tuning: Tuning, a4: Quantity | None) -> None:
        self.tuning = tuning
        self.a4 = None if a4 is None else exact_a4(a4)
        self.by_commas = isinstance(tuning._layout, Commas)  # a score's signs must then be read
        self.frequency = cache(self._frequency)
        self.score_frequency = cache(self._in_commas) if self.by_commas else self.frequency

    def _in_commas(self, tone: Tone) -> SymbolicPower:
        """Return the frequency of a tone whose sign has been read as commas."""
        from .commas import count_commas

        natural = self.tuning.frequency(Tone(tone.diatonic_step).name, self.a4)
        return natural * SymbolicPower.from_power(2, Fraction(count_commas(tone.alter), 53))

    def _frequency(self, tone: Tone) -> SymbolicPower | None:
        """Return a tone's exact frequency, or None if the keyboard mapping leaves it out."""
        try:
            hertz = self.tuning.frequency(tone.name, self.a4)
        except UnmappedPitch:
            return None
        remainder = tone.alter - round(tone.alter)  # a pitch string holds only whole cents
        return hertz * SymbolicPower.from_cents(remainder) if remainder else hertz

    def tuner(self, for_score: bool = False) -> Callable[[Tone], float | None]:
        """Return a function that gives a tone's cents above MIDI key 0, as a float for a bend."""

        @cache
        def cents(tone: Tone) -> float | None:
            hertz = self.score_frequency(tone) if for_score else self.frequency(tone)
            return None if hertz is None else midi_cents(hertz)

        return cents
