"""Following words such as "2nd time only", which silence a player on some times through."""

from bisect import bisect_left, bisect_right
from operator import itemgetter

from .model import Change, Kind, Note, Score


def mark_passes(score: Score) -> Score:
    """Return the score with the times through on each note that such words govern.

    They last to the end of the repeated passage. Outside one they mean nothing.
    """
    if not score.find(Kind.ONLY_PASSES):
        return score
    closing = sorted({c.bar - (c.onset <= 0) for c in score.find(Kind.REPEAT_END)})
    jumps = sorted(change.bar for change in score.find(Kind.JUMP))
    opening = {change.bar + (change.onset > 0) for change in score.find(Kind.REPEAT_START)}
    segnos = {change.bar for change in score.find(Kind.SEGNO)}
    passages = [
        (sorted({*starts, *score.movement_starts}), ends)
        for starts, ends in ((opening, closing), (segnos, jumps))
    ]

    def last_bar(bar: int) -> int:
        for starts, ends in passages:
            end = bisect_left(ends, bar)
            if end < len(ends) and bisect_right(starts, bar) == bisect_right(starts, ends[end]):
                return ends[end]
        return -1

    parts = []
    for part in score.parts:
        bars = list(part.bars)
        words = sorted(part.find(Kind.ONLY_PASSES), key=itemgetter(0, 1))
        # Each staff's words hold until its next ones, so that many of them take no longer.
        following: dict[int | None, int] = {}
        stops = []
        for change in reversed(words):
            stops.append(min(last_bar(change.bar), following.get(change.staff, len(bars))) + 1)
            following[change.staff] = change.bar
        for change, stop in zip(words, reversed(stops), strict=True):
            for bar in range(change.bar, min(stop, len(bars))):
                bars[bar] = [_marked(note, bar, change) for note in bars[bar]]
        parts.append(part._replace(bars=bars))
    return score._replace(parts=parts)


def _marked(note: Note, bar: int, words: Change) -> Note:
    if (bar, note.onset) < words[:2] or words.staff not in (None, note.staff):
        return note
    return note._replace(marks=note.marks.replace(passes=words.value))
