"""Reading a music21 stream into the plain values that a performance is made from."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import accumulate, count, pairwise
from typing import Any, NamedTuple

from music21 import harmony, instrument, layout, meter, note, spanner, stream

from ....errors import OoloiError, warn
from ....pitch.intervals import UNISON
from ....playback.limits import MAX_BARS, MAX_QUARTERS, too_long
from ....playback.model import QUARTER, Change, Kind, Note, Part, Player, Score, Ticks, ticks
from ..elements import Stream, parts_of, transposition_of
from .changes import Placed, changes_of, player_of
from .note_marks import Spans, changes_at, notes_of

_PLACE = "The stream"


class _Staff(NamedTuple):
    source: Stream
    sounding: bool | None
    contents: list[Placed]


class _Grid:
    """The barlines of all parts together, which differ where their metres do."""

    def __init__(self, contents: list[Placed]) -> None:
        self.end = max((placed.end for placed in contents if _takes_time(placed.item)), default=0)
        if self.end > MAX_QUARTERS * QUARTER:
            raise too_long(_PLACE)
        numbers: dict[Ticks, str] = {}
        for placed in contents:
            if isinstance(placed.item, stream.Measure):
                numbers.setdefault(placed.start, placed.item.measureNumberWithSuffix())
        self.starts = sorted({0, *(numbers or self._imagined(contents))})
        self.lengths = [b - a for a, b in pairwise([*self.starts, max(self.end, self.starts[-1])])]
        self.numbers = [
            numbers[start] if numbers.get(start, "0") != "0" else str(index + (0 not in numbers))
            for index, start in enumerate(self.starts)
        ]

    def _imagined(self, contents: list[Placed]) -> Iterator[Ticks]:
        """Bar a stream that has no measures, by its time signatures."""
        bars: dict[Ticks, Ticks] = {0: 4 * QUARTER}
        for item, start, *_ in contents:
            if isinstance(item, meter.TimeSignature):
                bars[start] = ticks(item.barDuration.quarterLength) or 4 * QUARTER
        for start, end in pairwise([*sorted(at for at in bars if at < self.end), self.end]):
            many = -((start - end) // bars[start])
            if many > MAX_BARS:
                raise too_long(_PLACE)
            yield from (start + index * bars[start] for index in range(many))

    def locate(self, tick: Ticks, closing: bool = False) -> tuple[int, Ticks]:
        """With ``closing``, a tick on a barline belongs to the bar that it ends."""
        bar = max((bisect_left if closing else bisect_right)(self.starts, tick) - 1, 0)
        return bar, tick - self.starts[bar]


def _takes_time(item: object) -> bool:
    if isinstance(item, harmony.Harmony):
        return bool(item.writeAsChord)  # a chord symbol is not played; a Roman numeral is
    return isinstance(item, note.GeneralNote)


def _walk(
    container: Stream, base: Ticks, line: int, bar: tuple[Ticks, Ticks | None]
) -> list[Placed]:
    """List everything in a stream, at offsets from its start. Nothing is flattened or copied."""
    items = [(item, base + _offset(container, item)) for item in container.elements]
    barlines = sorted({start for item, start in items if isinstance(item, stream.Measure)})
    found, lines = [], count(line + 1)
    for item, start in items:
        if not isinstance(item, stream.Stream):
            found.append(Placed(item, start, start + ticks(item.quarterLength), line, *bar))
        elif isinstance(item, stream.Measure):
            following = bisect_right(barlines, start)
            end = barlines[following] if following < len(barlines) else None
            found.append(Placed(item, start, start, line, start, end))
            found += _walk(item, start, line, (start, end))
        else:
            found += _walk(item, start, next(lines), bar)
    return found


def _offset(container: Stream, item: Any) -> Ticks:
    offset = container.elementOffset(item)
    if not 0 <= offset <= MAX_QUARTERS:
        raise OoloiError(
            f"{_PLACE}: {item!r} is at offset {offset}. Put it between 0 and the limit of "
            f"{MAX_QUARTERS:,} quarter notes."
        )
    return ticks(offset)


def _aligned(staves: list[_Staff]) -> list[_Staff]:
    """Line up parts that have the same measures and metres, but have drifted apart.

    One short measure moves all of a part's later offsets, yet its player waits for the barline.
    """
    starts = [
        sorted(placed.start for placed in staff.contents if isinstance(placed.item, stream.Measure))
        for staff in staves
    ]
    shapes = {(len(own), *own[:1]) for own in starts}
    if len(shapes) != 1 or all(own == starts[0] for own in starts):
        return staves
    metres = {
        frozenset(
            (bisect_right(own, placed.start), placed.item.barDuration.quarterLength)
            for placed in staff.contents
            if isinstance(placed.item, meter.TimeSignature)
        )
        for staff, own in zip(staves, starts, strict=True)
    }
    if len(metres - {frozenset()}) > 1:
        return staves
    # Only notes and rests count: a word placed past the barline also lengthens a measure.
    filled: list[Ticks] = [0] * len(starts[0])
    for staff, own in zip(staves, starts, strict=True):
        for placed in staff.contents:
            if placed.bar_end is not None and _takes_time(placed.item):
                bar = max(bisect_right(own, placed.bar_start) - 1, 0)
                filled[bar] = max(filled[bar], placed.end - placed.bar_start)
    lengths = (full or b - a for full, (a, b) in zip(filled, pairwise(starts[0]), strict=False))
    common: list[Ticks] = list(accumulate(lengths, initial=starts[0][0]))

    def moved(placed: Placed, own: list[Ticks]) -> Placed:
        inside = placed.bar_start or placed.bar_end is not None
        bar = max(bisect_right(own, placed.bar_start if inside else placed.start) - 1, 0)
        shift = common[bar] - own[bar]
        placed = placed._replace(start=placed.start + shift, end=placed.end + shift)
        if not inside:
            return placed
        following = common[bar + 1] if bar + 1 < len(common) else None
        return placed._replace(bar_start=common[bar], bar_end=following)

    return [
        staff._replace(contents=[moved(placed, own) for placed in staff.contents])
        for staff, own in zip(staves, starts, strict=True)
    ]


def _outside_parts(container: Stream, parts: set[int]) -> list[Placed]:
    """Return what a score holds beside its parts, such as its spanners and a tempo mark."""
    found = []
    for item in () if id(container) in parts else container.elements:
        if isinstance(item, stream.Stream):
            found += _outside_parts(item, parts)
        else:
            start = _offset(container, item)
            found.append(Placed(item, start, start + ticks(item.quarterLength), 0, 0, None))
    return found


def _grouped(staves: list[_Staff], spanners: list[Any]) -> list[list[_Staff]]:
    """Gather the staves of one player, who has one pedal and one set of dynamics."""
    owners: dict[int, object] = {}
    groups = [item for item in spanners if isinstance(item, layout.StaffGroup)]
    for group in sorted(groups, key=len, reverse=True):
        if all(isinstance(member, stream.PartStaff) for member in group.getSpannedElements()):
            owners |= dict.fromkeys(group.getSpannedElementIds(), id(group))
    parts: dict[object, list[_Staff]] = {}
    for index, staff in enumerate(staves):
        owner: object = ("alone", index)
        if isinstance(staff.source, stream.PartStaff):
            imported = re.fullmatch(r"(.+)-Staff[0-9]+", str(staff.source.id))
            owner = imported[1] if imported else owners.get(id(staff.source), owner)
        parts.setdefault(owner, []).append(staff)
    found = []
    for part in parts.values():
        programs = {tuple(player.midiProgram for player in _players(staff)) for staff in part}
        found += [part] if len(programs - {()}) < 2 else [[staff] for staff in part]
    return found


def _players(staff: _Staff) -> list[Any]:
    return [p.item for p in staff.contents if isinstance(p.item, instrument.Instrument)]


def read_score(music: Stream) -> Score:
    if isinstance(music, stream.Opus) and len(music.scores) > 1:
        raise OoloiError("An Opus holds several pieces. Give one of its scores at a time.")
    staves = [_Staff(part, at, _walk(part, 0, 0, (0, None))) for part, at in parts_of(music)]
    staves = _aligned(staves)
    outside = _outside_parts(music, {id(staff.source) for staff in staves})
    shared = [placed for placed in outside if not isinstance(placed.item, note.GeneralNote)]
    if loose := [placed for placed in outside if _takes_time(placed.item)]:
        staves.append(_Staff(music, None, loose))
    contents = [placed for staff in staves for placed in staff.contents] + shared
    spanners = [placed.item for placed in contents if isinstance(placed.item, spanner.Spanner)]
    grid, parts = _Grid(contents), _grouped(staves, spanners)
    spans = Spans(spanners, [staff.contents for part in parts for staff in part])
    read, first = [], 0
    for part in parts:
        read.append(_read_part(part, shared, grid, spans, first))
        first += len(part)
    title = music.metadata and (music.metadata.title or music.metadata.movementName)
    return Score(_PLACE, str(title or ""), grid.lengths, grid.numbers, read)


def _read_part(
    staves: list[_Staff], shared: list[Placed], grid: _Grid, spans: Spans, first: int
) -> Part:
    bars: list[list[Note]] = [[] for _ in grid.starts]
    changes: list[Change] = []
    players: dict[str, Player] = {}
    name = _name(staves[0])
    place = f'{_PLACE}, part "{name}"' if name else _PLACE
    for number, staff in enumerate(staves, 1):
        contents = shared + staff.contents
        changes += _instruments(contents, staff.sounding, number, grid, players, place)
        holder = None
        for order, placed in enumerate(contents):
            item, start, closes = placed.item, placed.start, placed.bar_end
            at = grid.locate(start, start == closes)
            if not isinstance(item, note.GeneralNote):
                holder = item if isinstance(item, instrument.Instrument) else holder
                for tick, closing, kind, value in changes_of(placed, grid.end):
                    changes.append(Change(*grid.locate(tick, closing), kind, value, number))
            elif _takes_time(item):
                line = 1000 * number + placed.line
                bars[at[0]] += [
                    Note(at[1], placed.end - start, tone, number, line, marks)
                    for tone, marks in notes_of(placed, order, spans, holder, players)
                ]
                changes += (Change(*at, *found, number) for found in changes_at(placed))
        for tick, closing, kind, value in spans.changes(first + number - 1, grid.end):
            changes.append(Change(*grid.locate(tick, closing), kind, value, number))
    return Part(name, place, [players.pop("", Player()), *players.values()], bars, changes)


def _name(staff: _Staff) -> str:
    player = next(iter(_players(staff)), None)
    name = getattr(staff.source, "partName", None) or (
        player and (player.partName or player.instrumentName)
    )
    return " ".join(str(name or "").split())


def _instruments(
    contents: list[Placed],
    sounding: bool | None,
    staff: int,
    grid: _Grid,
    players: dict[str, Player],
    place: str,
) -> Iterator[Change]:
    found = [placed for placed in contents if isinstance(placed.item, instrument.Instrument)]
    for index, placed in enumerate(sorted(found, key=lambda placed: placed.start)):
        at, player = grid.locate(placed.start), player_of(placed.item)
        if index or "" in players:
            yield Change(*at, Kind.PLAYER, player)
        else:
            players[""] = player
        interval = UNISON if sounding else transposition_of(placed.item)
        if sounding is None and interval != UNISON:
            warn(
                f"{place}: its instrument transposes and its atSoundingPitch is 'unknown', so its "
                f"notes were taken as written, and sound {interval.name} from there. Set "
                "atSoundingPitch to True or False."
            )
        # The lower staves of a part often have no instrument of their own.
        yield Change(*at, Kind.TRANSPOSITION, (interval, 0), None if staff == 1 else staff)
