"""Copy a stream quickly. Copying is most of the cost of transposing one."""

import copy
from collections.abc import Iterator
from functools import cache
from typing import Any

from music21 import beam, note

from .elements import Stream

_PLAIN = frozenset((str, int, float, bool, type(None)))


def copy_stream(music: Stream) -> Stream:
    """Return a deep copy. music21 spends a fifth of its time on beams, so we copy those."""
    memo: dict[int, Any] = {}
    for each in _notes(music):
        if type(each.beams) is beam.Beams:
            memo[id(each.beams)] = _copy_slots(each.beams, memo)
    return copy.deepcopy(music, memo)


def _notes(container: Stream) -> Iterator[note.NotRest]:
    for element in container.elements:
        if isinstance(element, note.NotRest):
            yield element
        elif element.isStream:
            yield from _notes(element)


@cache
def _slots(kind: type) -> tuple[str, ...]:
    return tuple(name for base in kind.__mro__ for name in vars(base).get("__slots__", ()))


def _copy_slots(source: Any, memo: dict[int, Any]) -> Any:
    kind: type = type(source)
    copied: Any = object.__new__(kind)
    for name in _slots(kind):
        value: Any = getattr(source, name, None)
        if name == "beamsList":
            value = [_copy_slots(each, memo) for each in value]
        elif type(value) not in _PLAIN:
            value = copy.deepcopy(value, memo)
        setattr(copied, name, value)
    return copied
