"""Convert frequencies: a user's A4 to an exact number, and an exact number to MIDI cents."""

from decimal import Decimal
from fractions import Fraction
from typing import TypeAlias

from ..errors import OoloiError, quote
from .limits import MAX_HERTZ
from .power import SymbolicPower, exact

Quantity: TypeAlias = SymbolicPower | Fraction | int | float | Decimal | str

STANDARD_A4 = exact(440)
_KEY_0 = STANDARD_A4 * SymbolicPower.from_cents(-6900)


def as_written(value: object) -> SymbolicPower:
    """Return a quantity exactly. A float counts as the decimal it prints as: 415.3 is 4153/10."""
    return exact(Decimal(float.__repr__(value)) if isinstance(value, float) else value)


def exact_a4(a4: Quantity | None) -> SymbolicPower:
    """Check a frequency for A4 and return it exactly. None is 440 Hz.

    >>> exact_a4(415.3)
    SymbolicPower('4153/10')
    """
    if a4 is None:
        return STANDARD_A4
    cure = "Give A4 in hertz, such as 440 or 415.3."
    try:
        hertz = as_written(a4.strip().lower().removesuffix("hz") if isinstance(a4, str) else a4)
    except OoloiError as error:
        fault = "past the limit" if isinstance(error, OverflowError) else "not a frequency"
        raise OoloiError(f"a4 is {quote(a4)}, which is {fault}. {cure}") from error
    if hertz <= 0:
        raise OoloiError(f"a4 is {quote(a4)}, but a frequency is above zero. {cure}")
    if not 1 <= hertz <= MAX_HERTZ:
        raise OoloiError(f"a4 is {quote(a4)}, past the limit of 1 to {MAX_HERTZ:,} Hz. {cure}")
    return hertz


def midi_cents(frequency: Quantity) -> float:
    """Return how many cents a frequency lies above MIDI key 0, rounded to a float.

    >>> midi_cents(440), round(midi_cents(415), 2)
    (6900.0, 6798.73)
    """
    return (as_written(frequency) / _KEY_0).cents
