"""Transpose scores, go between concert and written pitch, and export MIDI with every cent."""

from importlib import import_module
from typing import TYPE_CHECKING

from .errors import OoloiError, OoloiWarning

if TYPE_CHECKING:
    from .api.batches import batch
    from .api.info import info
    from .api.listing import check, pitches
    from .api.load_save import load, notate, save, to_stream
    from .api.midi import exact_notes, to_midi
    from .api.music21_plugin import register_subconverter
    from .api.parts import parts
    from .api.transposing import to_concert, to_written, transpose
    from .exact import Corruption, ExactNote, SymbolicPower, Tuning
    from .instruments.instrument import Instrument
    from .pitch import (
        Transposer,
        clear_transposition_caches,
        convert,
        enharmonically_equal,
        make_transposer,
        normalize,
        sort_pitches,
    )
    from .registry.instruments import get_instrument, list_instruments
    from .registry.plugins import hookimpl, register_plugin, unregister_plugin
    from .registry.tunings import get_tuning, list_tunings

__version__ = "1.0.0"

__all__ = [
    "Corruption",
    "ExactNote",
    "Instrument",
    "OoloiError",
    "OoloiWarning",
    "SymbolicPower",
    "Transposer",
    "Tuning",
    "batch",
    "check",
    "clear_transposition_caches",
    "convert",
    "enharmonically_equal",
    "exact_notes",
    "get_instrument",
    "get_tuning",
    "hookimpl",
    "info",
    "list_instruments",
    "list_tunings",
    "load",
    "make_transposer",
    "normalize",
    "notate",
    "parts",
    "pitches",
    "register_plugin",
    "register_subconverter",
    "save",
    "sort_pitches",
    "to_concert",
    "to_midi",
    "to_stream",
    "to_written",
    "transpose",
    "unregister_plugin",
]

# Loaded on first use, so that importing the package needs only the standard library.
_HOMES = {
    **dict.fromkeys(("Transposer", "make_transposer", "clear_transposition_caches"), "pitch"),
    **dict.fromkeys(("convert", "enharmonically_equal", "normalize", "sort_pitches"), "pitch"),
    "Instrument": "instruments.instrument",
    "hookimpl": "registry.plugins",
    "register_plugin": "registry.plugins",
    "unregister_plugin": "registry.plugins",
    "get_instrument": "registry.instruments",
    "list_instruments": "registry.instruments",
    "get_tuning": "registry.tunings",
    "list_tunings": "registry.tunings",
    "Corruption": "exact",
    "ExactNote": "exact",
    "SymbolicPower": "exact",
    "Tuning": "exact",
    "load": "api.load_save",
    "save": "api.load_save",
    "transpose": "api.transposing",
    "to_concert": "api.transposing",
    "to_written": "api.transposing",
    "pitches": "api.listing",
    "check": "api.listing",
    "info": "api.info",
    "parts": "api.parts",
    "to_midi": "api.midi",
    "exact_notes": "api.midi",
    "notate": "api.load_save",
    "to_stream": "api.load_save",
    "batch": "api.batches",
    "register_subconverter": "api.music21_plugin",
}


def _load(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    value = globals()[name] = getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    return value


def __dir__() -> list[str]:
    return sorted({*globals(), *_HOMES})


if not TYPE_CHECKING:  # a checker would otherwise accept any name at all
    __getattr__ = _load
