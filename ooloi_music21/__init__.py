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

__version__ = "1.0.0"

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


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    value = globals()[name] = getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    return value
