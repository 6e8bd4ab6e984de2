"""Errors of exact arithmetic and tuning. Each is also the built-in that a caller would expect."""

from ..errors import OoloiError


class UnmappedPitch(OoloiError):
    """A keyboard mapping gives this key no pitch, so the note is meant to be silent."""


class DivisionByZero(OoloiError, ZeroDivisionError):
    """A division by zero, or a negative power of zero."""


class NotExact(OoloiError, TypeError):
    """A float, or no number at all, where an exact number is needed."""


class TooLarge(OoloiError, OverflowError):
    """A number past one of the limits."""
