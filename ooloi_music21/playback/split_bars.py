"""Splitting a bar at a repeat sign or jump inside it, so that all repeats are of whole bars."""

from bisect import bisect_right
from itertools import accumulate, pairwise

from .metres import full_lengths
from .model import BAR_END, Kind, Note, Score, Ticks

BARLINE_SIGNS = (Kind.REPEAT_START, Kind.REPEAT_END, Kind.ENDING_START, Kind.ENDING_END)


def _split_points(score: Score) -> dict[int, set[Ticks]]:
    """Return the onsets at which to split each bar.

    A segno or Fine is often placed carelessly. It splits its bar only if the bar of a D.S. or
    D.C. is short, and the beats after the sign complete it.
    """
    signs, lengths = score.find(*BARLINE_SIGNS, Kind.SEGNO, Kind.FINE, Kind.JUMP), score.bar_lengths
    jumps = {change.bar for change in signs if change.kind is Kind.JUMP}
    full = full_lengths(score) if jumps else []
    short = {lengths[bar] for bar in jumps if lengths[bar] < full[bar]}
    points: dict[int, set[Ticks]] = {}
    for bar, onset, kind, *_ in signs:
        splits = kind in BARLINE_SIGNS or (kind is not Kind.JUMP and onset in short)
        if splits and 0 < onset < lengths[bar]:
            points.setdefault(bar, set()).add(onset)
    return points


def split_bars(score: Score) -> Score:
    """Return the score with a barline at each sign that applies in mid-bar."""
    if not (points := _split_points(score)):
        return score
    starts = [[0, *sorted(points.get(bar, ()))] for bar in range(len(score.bar_lengths))]
    new_index = list(accumulate(map(len, starts), initial=0))
    lengths, numbers = list[Ticks](), []
    for onsets, length, number in zip(starts, score.bar_lengths, score.bar_numbers, strict=True):
        lengths += [end - start for start, end in pairwise([*onsets, length])]
        numbers += [number] * len(onsets)

    def new_position(bar: int, onset: Ticks) -> tuple[int, Ticks]:
        piece = max(bisect_right(starts[bar], onset) - 1, 0)
        return new_index[bar] + piece, onset if onset == BAR_END else onset - starts[bar][piece]

    parts = []
    for part in score.parts:
        bars: list[list[Note]] = [[] for _ in lengths]
        for old_bar, notes in enumerate(part.bars):
            for note in notes:
                bar, onset = new_position(old_bar, note.onset)
                bars[bar].append(note._replace(onset=onset))
        changes = []
        for change in part.changes:
            bar, onset = new_position(change.bar, change.onset)
            if change.kind in (Kind.FINE, Kind.TO_CODA, Kind.JUMP) and change.onset and not onset:
                bar, onset = bar - 1, BAR_END  # these belong to the music before the new barline
            changes.append(change._replace(bar=bar, onset=onset))
        parts.append(part._replace(bars=bars, changes=changes))
    return score._replace(bar_lengths=lengths, bar_numbers=numbers, parts=parts)
