"""What this machine has. The checkers use ``support``, which may not import the product."""

from functools import cache

from ooloi_music21 import OoloiError
from ooloi_music21.api.audio import require_audio


@cache
def has_audio():
    """Tell whether FluidSynth and a sound font are installed."""
    try:
        return bool(require_audio())
    except OoloiError:
        return False
