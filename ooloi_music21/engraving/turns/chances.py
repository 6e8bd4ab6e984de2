"""How good a place for a page turn each barline of a part is.

The part is followed as it is played, so a repeat or a jump that crosses a barline counts as a turn
there too.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import pairwise
from typing import NamedTuple

from ...adapters.musicxml.document import WORDS, Document, Part, parts_of
from ...adapters.musicxml.elements import staff_count
from ...adapters.musicxml.playback.read_score import read_score
from ...adapters.musicxml.reading.roles import cue_notes
from ...adapters.musicxml.reading.view import PartView
from ...errors import gather_warnings
from ...notation.note_roles import Role
from ...playback.metres import full_lengths
from ...playback.model import Kind, Note, Score
from ...playback.running_order import BarOrder, clock
from ...playback.tempo import TempoMap
from .layout import Turn

# In seconds of rest. With less than the first a turn is unsolved; with less than the second, quick.
_ENOUGH, _AT_LEISURE = 2.0, 6.0
_CUE_REACH = 4  # a cue that ends this many bars before an entry still leads to it

# What a turn costs, where one more page costs 1.
_HURRY = 1.5  # with no time at all; it is zero at six seconds
_TOO_SHORT = 2.0  # and up to as much again, the less time there is
_NO_BAR_OF_REST = 1.5  # any rest is overleaf, or less than a bar
_REST_OVERLEAF = 0.3  # the player cannot see how much time there is
_ONE_HAND = 0.5  # the other plays on
_IN_CUE = 1.5
_IN_REPEAT = 0.7  # the page has to be turned back as well
_TIED = 0.3
_BUSY, _BUSIEST = 0.04, 10  # for each note a second in the bars on both sides, up to so many
_FREE = Turn()


class _Rest(NamedTuple):
    """The rest on both sides of a barline, in seconds."""

    before: float
    after: float
    whole_bar: bool  # the rest before it lasts a bar or more


class _Bar(NamedTuple):
    """When a player, or one hand, is busy in a bar, as shares of its length."""

    first: float
    last: float


def read_turns(document: Document) -> list[Turn]:
    """Return the turn before each measure of a document that has one part."""
    (part,) = parts_of(document)
    with gather_warnings():  # they are about playback
        order = BarOrder(read_score(document), repeats=True)
    score, played = order.score, [each.bar for each in order.bars]
    at = cache(clock(TempoMap(order, words=True).changes))
    seconds = [round(at(each.end) - at(each.start), 6) for each in order.bars]
    # A repeat sign inside a measure makes two bars of it.
    bar_of = [bisect_left(order.measures, e) for e in range(len(set(order.measures)) + 1)]
    staves = staff_count(part.element)
    unwritten = {bar_of[index] for index in _played_without_notes(part)}
    full = [float(length) for length in full_lengths(score)]
    hands = [
        list(_rests(played, seconds, score, full, _busy(score, staff, unwritten)))
        for staff in (None, *(range(1, staves + 1) if staves > 1 else ()))
    ]
    free = set(score.movement_starts) - {bar_of[index + 1] for index in _attaccas(part)}
    onward, back = ([_FREE] * (bar_of[-1] + 1) for _ in range(2))
    jumps, notes = dict[tuple[int, int], Turn](), score.parts[0].bars
    for index, (left, reached) in enumerate(pairwise(played)):
        if left < reached and reached in free:
            continue
        rests = tuple(hand[index] for hand in hands)
        time = seconds[index] + seconds[index + 1]
        is_short = any(before + after < _ENOUGH for before, after, _ in rests)
        strain = _cost_while_playing(notes[left], notes[reached], time) if is_short else 0
        turn = _best(rests, strain, reached <= left)
        jumps[left, reached] = _worse(turn, jumps.get((left, reached), _FREE))
    for (left, reached), turn in jumps.items():
        turns = onward if left < reached else back
        for bar in range(min(left, reached) + 1, max(left, reached) + 1):
            turns[bar] = _worse(turns[bar], turn)
    cued = {note.getparent() for note in cue_notes(part)}
    measures = enumerate(part.element.iterchildren("measure"))
    for bar in set(_after_cues(score, {bar_of[n] for n, each in measures if each in cued})):
        onward[bar] = onward[bar]._replace(cost=onward[bar].cost + _IN_CUE)
    for bar in {left + 1 for left, reached in jumps if reached <= left}:
        onward[bar] = onward[bar]._replace(quick=False)  # "V.S." would send the player on
    for bar, again in (each for each in enumerate(back) if each[1] is not _FREE):
        cost, solved = onward[bar].cost + again.cost, onward[bar].solved and again.solved
        onward[bar] = onward[bar]._replace(cost=cost, solved=solved, stuck=not again.solved)
    return [onward[bar] for bar in bar_of]


def _played_without_notes(part: Part) -> Iterator[int]:
    """Yield the measures that have a bar-repeat sign, slashes, or only chord symbols."""
    view = PartView(part)
    yield from (each.bar for each in view.shorthands)
    yield from map(
        view.indexes.__getitem__, part.element.xpath("measure[harmony and not(note/pitch)]")
    )


def _attaccas(part: Part) -> Iterator[int]:
    """Yield the measures after which the next movement follows at once."""
    said = (each for each in part.element.xpath(WORDS) if "attacca" in (each.text or "").lower())
    return (index for index in map(PartView(part).index_of, said) if index is not None)


def _busy(score: Score, staff: int | None, unwritten: set[int]) -> list[_Bar | None]:
    """Return when one staff, or any, plays in each bar. A cue is no note of the player's."""
    (part,) = score.parts
    slashes = (c.bar for c in part.find(Kind.UNPLAYED) if c.value is Role.SLASH)
    filled = unwritten.union(slashes)
    bars: list[_Bar | None] = []
    for bar, (notes, length) in enumerate(zip(part.bars, score.bar_lengths, strict=True)):
        own = notes if staff is None else [note for note in notes if note.staff == staff]
        if bar in filled or (own and not length):
            bars.append(_Bar(0, 1))
        elif own:
            first, last = min(n.onset for n in own), max(n.onset + n.length for n in own)
            bars.append(_Bar(float(first / length), min(float(last / length), 1)))
        else:
            bars.append(None)
    return bars


def _rests(
    played: Sequence[int],
    seconds: Sequence[float],
    score: Score,
    full: Sequence[float],
    busy: Sequence[_Bar | None],
) -> Iterator[_Rest]:
    """Yield the rest at the end of each played bar."""
    ahead = [_AT_LEISURE]  # from each bar's start to the next note, beginning at the end
    for bar, time in zip(reversed(played), reversed(seconds), strict=True):
        notes = busy[bar]
        ahead.append(time * notes.first if notes else time + ahead[-1])
    ahead.pop()
    before = ticks = 0.0
    for bar, time in zip(played, seconds, strict=True):
        if notes := busy[bar]:
            before, ticks = time * (1 - notes.last), 0
        else:
            before, ticks = before + time, ticks + float(score.bar_lengths[bar])
        yield _Rest(before, ahead.pop(), ticks >= full[bar])


def _after_cues(score: Score, cues: set[int]) -> Iterator[int]:
    """Yield the bars that a cue runs on into, up to the entry that it leads to."""
    (part,) = score.parts
    for bar in cues:
        following = range(bar + 1, min(bar + 2 + _CUE_REACH, len(part.bars)))
        entry = next((each for each in following if part.bars[each]), bar + (bar + 1 in cues))
        yield from range(bar + 1, entry + 1) if bar + 1 in cues or not part.bars[bar] else ()


def _cost_while_playing(before: Sequence[Note], after: Sequence[Note], seconds: float) -> float:
    """Return what it costs to turn while playing: least among long notes, and not in a tie."""
    attacks = sum(len({note.onset for note in bar}) for bar in (before, after))
    tied = any(note.marks.tie_stops and not note.onset for note in after)
    return _BUSY * min(attacks / (seconds or 1), _BUSIEST) + _TIED * tied


@lru_cache(maxsize=1024)
def _best(hands: Sequence[_Rest], strain: float, going_back: bool) -> Turn:
    """Return the turn in the player's rest, or in that of one hand if that is better."""
    turns = []
    for index, (before, after, whole_bar) in enumerate(hands):
        time = before + after
        cost = _HURRY * _hurry(time) + _ONE_HAND * bool(index)
        if time < _ENOUGH:
            cost += _TOO_SHORT * (2 - time / _ENOUGH) + strain
        if going_back:
            cost += _IN_REPEAT
        else:
            cost += _NO_BAR_OF_REST * (not whole_bar) + _REST_OVERLEAF * _hurry(before)
        solved = time >= _ENOUGH and (whole_bar or going_back)
        quick = time < _AT_LEISURE or not whole_bar or bool(index)
        turns.append(Turn(cost, solved, quick, playing=bool(index) or not solved))
    return min(turns)


def _hurry(seconds: float) -> float:
    """Return 1 for no time, falling ever more slowly to 0 at six seconds."""
    return max(1 - seconds / _AT_LEISURE, 0) ** 2


def _worse(one: Turn, other: Turn) -> Turn:
    if one is _FREE or other is _FREE:
        return other if one is _FREE else one
    cost, solved = max(one.cost, other.cost), one.solved and other.solved
    return Turn(cost, solved, one.quick or other.quick, playing=one.playing or other.playing)
