"""Following a part's strings and frets from chord to chord."""

from collections.abc import Callable, Iterable, Mapping
from itertools import groupby
from typing import TypeVar

from ...notation.tones import Tone
from ..apply import NoteMover, WrittenNote
from .fret_choice import HIGHEST_FRET, Stop, infer_tuning, refret

_Head = TypeVar("_Head", bound=WrittenNote)


class Neck:
    """``played`` gives the part's fretted notes, from which a tuning can be worked out."""

    def __init__(self, page: NoteMover, played: Callable[[], Iterable[tuple[Tone, Stop]]]) -> None:
        self.tunings: dict[int, dict[int, int]] = {}  # as stated: by staff, then string
        self._page = page
        self._played = played
        self._inferred: dict[int, int] | None = None
        self._latest: dict[tuple[int, Tone], Stop | None] = {}  # a tie keeps its string

    def refret(self, stops: Mapping[_Head, Stop]) -> dict[_Head, Stop | None]:
        """Return the new stops of one bar's notes; None where no string reaches a note."""
        if stops and self._page.plan.new_name:
            self._page.remarks.add("the tablature is still for the old instrument's strings.")
        order = {head: index for index, head in enumerate(stops) if _moves(head)}

        def moment(head: _Head) -> tuple[object, ...]:
            return head.staff, head.time, not head.grace, order[head] * head.grace

        moved: dict[_Head, Stop | None] = {}
        for _, chord in groupby(sorted(order, key=moment), key=moment):
            moved |= self._chord({head: stops[head] for head in chord})
        if None in moved.values():
            self._page.remarks.add("no free string reaches a note, so its fret was taken out.")
        return moved

    def _chord(self, stops: Mapping[_Head, Stop]) -> dict[_Head, Stop | None]:
        first = next(iter(stops))
        change, staff = first.step.sound_change, first.staff
        if change % 100:
            self._page.remarks.add("frets cannot show cents, so they are for the nearest semitone.")
        semitones = round(change / 100)
        held = {h: stop for h in stops if h.tied and (stop := self._latest.get((staff, h.tone)))}
        struck = {head: stop for head, stop in stops.items() if head not in held}
        slides = all(0 <= stop.fret + semitones <= HIGHEST_FRET for stop in struck.values())
        tuning = {} if slides and not held else self._tuning(staff)
        busy = {stop.string for stop in held.values()}
        placed = refret(list(struck.values()), semitones, tuning, busy) if struck else []
        moved = {**held, **dict(zip(struck, placed, strict=True))}
        self._latest.update({(staff, head.tone): stop for head, stop in moved.items()})
        return moved

    def _tuning(self, staff: int) -> dict[int, int]:
        """Return the staff's tuning, or another staff's, or else the one that the notes imply."""
        stated = self.tunings.get(staff) or next(iter(self.tunings.values()), None)
        if stated is not None:
            return stated
        if self._inferred is None:
            opens = {s.string: round(tone.cents / 100) - s.fret for tone, s in self._played()}
            self._inferred = infer_tuning({s: key for s, key in opens.items() if s > 0})
        return self._inferred


def _moves(head: WrittenNote) -> bool:
    return head.step.sound_change != 0 and head.new_tone != head.tone


def note_techniques(head: WrittenNote, page: NoteMover) -> None:
    """Remark on a note whose marks tell a player how to get its old pitch."""
    if _moves(head) or page.plan.new_name:
        page.remarks.add(
            "fingerings, string numbers and harmonics were left as they are, for the old notes."
        )
