"""Bounded, thread-safe caches that can all be emptied at once."""

import functools
import threading
import weakref
from collections.abc import Callable
from typing import TypeVar, cast

_Function = TypeVar("_Function", bound=Callable[..., object])

_clearers: list[Callable[[], None]] = []
_memos: "weakref.WeakValueDictionary[int, Memo]" = weakref.WeakValueDictionary()
_lock = threading.RLock()


def cached(size: int) -> Callable[[_Function], _Function]:
    """Cache a function's latest results. Types are part of the key, so 1.0 and True are not 1."""

    def decorate(function: _Function) -> _Function:
        wrapper = functools.lru_cache(maxsize=size, typed=True)(function)
        _clearers.append(wrapper.cache_clear)
        return cast(_Function, wrapper)

    return decorate


class Memo(dict[str, str]):
    """One transposer's results. A hit is a plain dict look-up that runs no Python code."""

    __slots__ = ("__weakref__", "_compute", "_size")

    def __init__(self, compute: Callable[[str], str], size: int) -> None:
        self._compute = compute
        self._size = size
        with _lock:
            _memos[id(self)] = self

    def __missing__(self, pitch: str) -> str:
        result = self._compute(pitch)
        if self._size:
            with _lock:
                # Empty a full memo, since tracking the oldest entry would slow every hit.
                if len(self) >= self._size:
                    self.clear()
                self[pitch] = result
        return result


def clear_transposition_caches() -> None:
    """Empty every cache: parsed pitches, transposers, shared results and each transposer's memo."""
    with _lock:
        for memo in list(_memos.values()):
            memo.clear()
    for clear in _clearers:
        clear()
