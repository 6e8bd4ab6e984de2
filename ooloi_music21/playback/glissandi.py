"""Glissandi: a run of notes, or a slide in pitch, in the second half of the note that starts it."""

from collections.abc import Iterator, Sequence
from operator import attrgetter
from typing import NamedTuple

from ..midi.performance import Glide
from ..notation.keys import Key
from ..notation.spelling import spell_key
from ..notation.tones import Tone
from .midi_programs import HARP, KEYBOARDS
from .model import QUARTER, Part, Ticks
from .played_notes import PlayedNote
from .sounding_pitch import PartState

_WIDEST_SLIDE = 2400  # cents; many synthesisers bend no further
_LONGEST_GAP = 4 * QUARTER  # between a line's two notes
_QUICKEST = QUARTER // 64  # a step or a bend


class Run(NamedTuple):
    """The way from one note to another."""

    start: Ticks  # of the written note with the line, which may be the last of several tied ones
    goal: Tone  # at sounding pitch
    steps: Sequence[Tone] | None  # the notes on the way, or None for a slide

    def _leaves_at(self, start: int, end: int) -> int:
        """Return when the pitch leaves the first note."""
        return round(max(min(self.start, end), start) + end) // 2

    def strokes(self, start: int, end: int) -> Iterator[tuple[int, int, Tone | None]]:
        """Yield the start, end and tone of each note of a run. None is the first note's own."""
        leaves, steps = self._leaves_at(start, end), self.steps or []
        count = min(len(steps), (end - leaves) // _QUICKEST)
        yield start, leaves if count else end, None
        for index in range(count):
            on, off = (leaves + (end - leaves) * at // count for at in (index, index + 1))
            yield on, off, steps[index * len(steps) // count]

    def slide(self, start: int, end: int, cents: float) -> Glide:
        """Return the glide of a note that slides by so many cents."""
        leaves = self._leaves_at(start, end)
        count = min((end - leaves) // _QUICKEST, 64)
        return tuple(
            (leaves + (end - leaves) * step // (count + 1), cents * step / count)
            for step in range(1, count + 1)
        )


def runs_of(part: Part, notes: Sequence[PlayedNote]) -> dict[PlayedNote, Run]:
    """Return the run of each note whose line has an end. Ties have been joined."""
    runs, state = {}, PartState(part)
    opened: dict[object, list[PlayedNote]] = {}
    for note in sorted(notes, key=attrgetter("start")):
        if (goal := note.pitch.tone) is None:
            continue
        for line in note.marks.glissando_ends:
            waiting = opened.get(line, [])
            waiting[:] = [old for old in waiting[-16:] if note.start - old.end <= _LONGEST_GAP]
            if earlier := [old for old in waiting if old.start < note.start]:
                first = min(earlier, key=lambda old: (old.staff != note.staff, -old.start))
                waiting.remove(first)
                key = state.key_at(first.bar, 0, first.staff)[0]
                runs[first] = Run((first.last_tied or first).start, goal, _steps(first, goal, key))
        if glissando := (note.last_tied or note).marks.glissando:
            opened.setdefault(glissando.line, []).append(note)
    return runs


def _steps(note: PlayedNote, goal: Tone, key: Key) -> list[Tone] | None:
    """Return the notes between two, as the instrument plays them, or None if it slides."""
    tone, glissando = note.pitch.tone, (note.last_tied or note).marks.glissando
    assert tone is not None and glissando is not None
    style, program = glissando.style, note.pitch.patch.program
    low, high = sorted((tone.cents, goal.cents))
    if program == HARP:
        style = "diatonic"
    elif program in KEYBOARDS and style != "diatonic":
        style = "white"
    if style == "continuous" and high - low <= _WIDEST_SLIDE:
        return None
    if style in ("diatonic", "white"):
        alters = key.alters if style == "diatonic" else Key().alters
        written = (Tone(step, alters[step % 7]) for step in range(-7, 77))
        scale = [each.moved(note.pitch.to_sounding) for each in written]
    else:
        scale = [spell_key(number, Key()) for number in range(128)]
    between = [each for each in scale if low + 50 <= each.cents <= high - 50]
    return between if goal.cents > tone.cents else between[::-1]
