"""Playing in a tuning. Loaded only when one is asked for."""

from collections.abc import Callable
from functools import cache

from ..exact import SymbolicPower, Tuning, UnmappedPitch
from ..exact.hertz import Quantity, exact_a4, midi_cents
from .tones import Tone


class Intonation:
    """A tuning with its A4."""

    def __init__(self, tuning: Tuning, a4: Quantity | None) -> None:
        self.tuning = tuning
        self.a4 = None if a4 is None else exact_a4(a4)
        self.frequency = cache(self._frequency)

    def _frequency(self, tone: Tone) -> SymbolicPower | None:
        try:
            hertz = self.tuning.frequency(tone.name, self.a4)
        except UnmappedPitch:
            return None
        finer = tone.alter - round(tone.alter)  # than the cent that a pitch string holds
        return hertz * SymbolicPower.from_cents(finer) if finer else hertz

    def tuner(self) -> Callable[[Tone], float | None]:
        """Exactness ends here, one step before the bend is rounded."""

        @cache
        def cents(tone: Tone) -> float | None:
            hertz = self.frequency(tone)
            return None if hertz is None else midi_cents(hertz)

        return cents
