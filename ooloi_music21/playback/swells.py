"""Hairpins under held notes, which a velocity alone cannot play."""

from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from operator import itemgetter

from ..midi.performance import Swell, TimedNote
from .dynamics import VelocityCurve
from .midi_programs import SUSTAINING
from .model import QUARTER
from .played_notes import PlayedNote
from .tempo import TempoMap

_HELD = 0.75  # seconds; in a shorter note a change of loudness is not missed
_LEAST_CHANGE = 4  # in velocity
_STEP = QUARTER // 16  # the least time between two values


def swells_of(
    notes: Sequence[PlayedNote],
    sounds: Sequence[TimedNote],
    curve_of: Callable[[int, bool], VelocityCurve],
    tempos: TempoMap,
) -> Iterator[Swell]:
    """Yield a part's swells. Each covers all the notes that overlap, since they share a channel."""
    held = list(_held_in_hairpins(notes, curve_of, tempos))
    spans = _spans(sounds) if held else []
    curves = {bisect_right(spans, n.start, key=itemgetter(0)) - 1: c for n, c in reversed(held)}
    for index, curve in sorted(curves.items()) if spans else ():
        start, end = spans[max(index, 0)]
        levels = dict(_levels(curve, start, end))
        if index >= 0 and (peak := max(levels.values())) > min(levels.values()):
            points = tuple((at, max(round(127 * level / peak), 1)) for at, level in levels.items())
            yield Swell(sounds[0].track, end, points)


def _held_in_hairpins(
    notes: Sequence[PlayedNote], curve_of: Callable[[int, bool], VelocityCurve], tempos: TempoMap
) -> Iterator[tuple[PlayedNote, VelocityCurve]]:
    held = _HELD * QUARTER / 60
    shortest = held * float(min(tempo for _, tempo in tempos.changes))
    for note in notes:
        if note.end - note.start >= shortest and note.pitch.patch.program in SUSTAINING:
            curve = curve_of(note.staff, note.marks.lower_voice)
            change = sum(abs(slope) * (b - a) for a, b, slope in curve.lines(note.start, note.end))
            if (
                change >= _LEAST_CHANGE
                and note.end - note.start >= held * float(tempos.at(note.start))
                and note.pitch.tone
                and not (note.marks.velocity or note.marks.tremolo or note.marks.ornament)
            ):
                yield note, curve


def _spans(sounds: Sequence[TimedNote]) -> list[list[int]]:
    """Return the start and end of each run of overlapping sounds."""
    spans: list[list[int]] = []
    for start, _, end, _, _, _ in sorted(sounds):
        if spans and start < spans[-1][1]:
            spans[-1][1] = max(spans[-1][1], end)
        else:
            spans.append([start, end])
    return spans


def _levels(curve: VelocityCurve, start: int, end: int) -> Iterator[tuple[int, int]]:
    """Yield the level at each change. An accent at the start falls away at once."""
    yield start, curve.attack(start)
    for first, last, slope in curve.lines(min(start + 4 * _STEP, (start + end) // 2), end):
        step = max(round(1 / abs(slope)), _STEP) if slope else end
        yield from ((tick, curve.level(tick)) for tick in range(round(first), round(last), step))
