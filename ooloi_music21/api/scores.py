"""What the score adapters have in common."""

from collections.abc import Iterator
from typing import Any, Protocol

from ..notation.listing import PlacedTone
from ..notation.outline import Outline, Plan
from .kinds import kind_of


class Score(Protocol):
    name: str
    concert: bool  # whether it is marked as being at concert pitch
    one_flag_a_part: bool  # whether a part must be wholly at concert or wholly at written pitch
    outlines: list[Outline]

    def rewrite(self, plans: list[Plan]) -> list[tuple[str, list[str]]]: ...
    def mark_concert(self, concert: bool) -> None: ...
    def titles(self) -> list[str]: ...
    def tones(self) -> Iterator[PlacedTone]: ...


def open_score(music: Any, unmarked_is_concert: bool = False) -> Score:
    """Return the adapter for a document or a stream. Rewriting changes that very object."""
    if kind_of(music) == "stream":
        from ..adapters.streams.score import StreamScore

        return StreamScore(music, unmarked_is_concert)
    from ..adapters.musicxml.score import XmlScore

    return XmlScore(music)


def own_copy(music: Any) -> Any:
    """Return music that may be changed in place. The MIDI adapter makes its own copies."""
    kind = kind_of(music)
    if kind == "stream":
        from ..adapters.streams.copying import copy_stream

        return copy_stream(music)
    return music.copy() if kind == "musicxml" else music
