"""Errors of exact arithmetic and tuning. Most also derive from the matching built-in error."""

from ..errors import OoloiError


class UnmappedPitch(OoloiError):
    """A keyboard mapping gives this key no pitch, so the note is meant to be silent."""


class DivisionByZero(OoloiError, ZeroDivisionError):
    """A division by zero, or a negative power of zero."""


class NotExact(OoloiError, TypeError):
    """A float or a non-number was given where an exact number is needed."""


class TooLarge(OoloiError, OverflowError):
    """A number past one of the limits."""
