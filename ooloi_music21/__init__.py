"""Transpose scores, go between concert and written pitch, and export MIDI with every cent."""

from importlib import import_module
from typing import TYPE_CHECKING

from .pitch import (
    OoloiError,
    OoloiWarning,
    Transposer,
    clear_transposition_caches,
    convert,
    enharmonically_equal,
    make_transposer,
    normalize,
    sort_pitches,
)

if TYPE_CHECKING:
    from .adapters.streams.subconverter import register_subconverter
    from .api.batches import batch
    from .api.files import load, save
    from .api.listing import check, pitches
    from .api.moving import to_concert, to_written, transpose
    from .api.notating import notate
    from .api.parts import parts
    from .api.playing import exact_notes, to_midi
    from .exact import Corruption, ExactNote, SymbolicPower, Tuning
    from .instruments.hooks import hookimpl, register_plugin, unregister_plugin
    from .instruments.instrument import Instrument
    from .instruments.registry import get_instrument, list_instruments
    from .instruments.tunings import get_tuning, list_tunings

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
    "to_written",
    "transpose",
    "unregister_plugin",
]

# Loaded on first use, so that importing the package needs only the standard library.
_HOMES = {
    "Instrument": "instruments.instrument",
    "hookimpl": "instruments.hooks",
    "register_plugin": "instruments.hooks",
    "unregister_plugin": "instruments.hooks",
    "get_instrument": "instruments.registry",
    "list_instruments": "instruments.registry",
    "get_tuning": "instruments.tunings",
    "list_tunings": "instruments.tunings",
    "Corruption": "exact",
    "ExactNote": "exact",
    "SymbolicPower": "exact",
    "Tuning": "exact",
    "load": "api.files",
    "save": "api.files",
    "transpose": "api.moving",
    "to_concert": "api.moving",
    "to_written": "api.moving",
    "pitches": "api.listing",
    "check": "api.listing",
    "parts": "api.parts",
    "to_midi": "api.playing",
    "exact_notes": "api.playing",
    "notate": "api.notating",
    "batch": "api.batches",
    "register_subconverter": "adapters.streams.subconverter",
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
