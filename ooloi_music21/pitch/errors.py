"""The path under which the manual of version 1.0 showed the root error, kept for its users."""

from ..errors import OoloiError, OoloiWarning

__all__ = ["OoloiError", "OoloiWarning"]
