"""The root error under the import path that the manual of version 1.0 gave."""

from ..errors import OoloiError, OoloiWarning

__all__ = ["OoloiError", "OoloiWarning"]
