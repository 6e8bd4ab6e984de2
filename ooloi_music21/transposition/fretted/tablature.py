"""Transposing a part's tablature, chord by chord."""

from collections.abc import Callable, Iterable, Mapping
from itertools import groupby
from operator import attrgetter
from typing import TypeVar

from ...notation.tones import Tone
from ..apply import NoteMover, WrittenNote
from .fret_choice import HIGHEST_FRET, Stop, infer_tuning, refret

_Note = TypeVar("_Note", bound=WrittenNote)


class Fretboard:
    """Refrets one part. ``played`` returns its old fretted notes, in case no tuning is stated."""

    def __init__(self, mover: NoteMover, played: Callable[[], Iterable[tuple[Tone, Stop]]]) -> None:
        self.tunings: dict[int, dict[int, int]] = {}  # the stated MIDI keys, by staff and string
        self._mover, self._warn = mover, mover.warnings.add
        self._played = played
        self._inferred: dict[int, int] | None = None
        self._latest: dict[tuple[int, Tone], Stop | None] = {}  # so that a tie keeps its string

    def refret(self, stops: Mapping[_Note, Stop]) -> dict[_Note, Stop | None]:
        """Return the new stops of one measure's notes; None where no string reaches a note."""
        if stops and self._mover.plan.new_name:
            self._warn("the tablature is still for the old instrument's strings.")
        moved: dict[_Note, Stop | None] = {}
        time = attrgetter("staff", "onset")
        for _, chord in groupby(sorted(filter(_sound_moves, stops), key=time), time):
            moved |= self._refret_chord({note: stops[note] for note in chord})
        if None in moved.values():
            self._warn("no free string reaches a note, so its fret was taken out.")
        return moved

    def warn_of_fingering(self, note: WrittenNote) -> None:
        """Warn about a note with a mark that tells the player how to produce its old pitch."""
        if _sound_moves(note) or self._mover.plan.new_name:
            self._warn("fingerings, string numbers and harmonics are still for the old notes.")

    def _refret_chord(self, stops: Mapping[_Note, Stop]) -> dict[_Note, Stop | None]:
        first = next(iter(stops))
        cents, staff = first.change.sound_change, first.staff
        if cents % 100:
            self._warn("frets cannot show cents, so they are for the nearest semitone.")
        semitones = round(cents / 100)
        tied = {n: stop for n in stops if n.tied and (stop := self._latest.get((staff, n.tone)))}
        struck = {note: stop for note, stop in stops.items() if note not in tied}
        slides = all(0 <= stop.fret + semitones <= HIGHEST_FRET for stop in struck.values())
        tuning = {} if slides and not tied else self._tuning(staff)
        busy = {stop.string for stop in tied.values()}
        chosen = refret(list(struck.values()), semitones, tuning, busy) if struck else []
        moved = {**tied, **dict(zip(struck, chosen, strict=True))}
        self._latest.update({(staff, note.tone): stop for note, stop in moved.items()})
        return moved

    def _tuning(self, staff: int) -> dict[int, int]:
        """Return the staff's tuning, or another staff's, or else the one that the notes imply."""
        if self.tunings:
            return self.tunings.get(staff) or next(iter(self.tunings.values()))
        if self._inferred is None:
            keys = {s.string: round(tone.cents / 100) - s.fret for tone, s in self._played()}
            self._inferred = infer_tuning({s: key for s, key in keys.items() if s > 0})
        return self._inferred


def _sound_moves(note: WrittenNote) -> bool:
    return note.change.sound_change != 0 and note.new_tone != note.tone
