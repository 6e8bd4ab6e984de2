"""Arrange a score for the players who came.

``voices`` splits it into lines, ``transposition.lines`` gives them out and chooses their octaves,
and ``playable`` edits each player's copy. ``reduction`` goes the other way.
"""

from collections.abc import Collection, Sequence, Sized
from functools import partial
from typing import NamedTuple

from ...adapters.musicxml.adapter import XmlScore
from ...adapters.musicxml.document import Document, Part, make_compact, parts_of
from ...adapters.musicxml.editing import holding, make
from ...adapters.musicxml.editing.voices import drop
from ...adapters.musicxml.reading.heading import shown_name
from ...adapters.musicxml.reading.view import PartView
from ...adapters.musicxml.transposing.part_list import set_instrument
from ...errors import Kind, OoloiError, Place, tell, warn
from ...instruments.instrument import Instrument
from ...notation.measure_warnings import runs_text
from ...notation.movements import bar_movements
from ...notation.note_roles import is_unpitched
from ...notation.part_selection import Octaves
from ...pitch.interval_words import move_words
from ...pitch.intervals import Interval
from ...registry.instruments import list_instruments
from ...transposition import lines
from ...transposition.jobs import to_written
from ...transposition.lines import Chair
from ..players import Splitter, family_of, instrument_of
from ..splitting import share_marks
from ..system_text import shared_types
from .playable import read_line, write_seat
from .reduction import reduce_score
from .voices import split_lines, staves_of

_WHOLE = lines.Line()  # for a player who has a whole part


class _Desk(NamedTuple):
    """A player's part, and the line or part that it was made from."""

    part: Part
    source: Part
    title: str
    seat: lines.Seat
    too_wide: Collection[int] = ()  # the measures that a hand cannot stretch


def arrange(
    document: Document,
    given: Sequence[Chair] = (),
    players: Sequence[Chair] = (),
    split_voices: bool = False,
    split_players: bool = False,
    octave: Octaves = 0,
    amateur: bool = False,
    keys: str | None = None,
    part: Sequence[str | int] = (),
) -> tuple[list[int], list[int]]:
    """Rewrite a score in place, at written pitch.

    Return the indexes of the parts that ``part`` picks, and a number for each part's file.
    """
    if players:
        make_compact(document)
    splitter = Splitter(document)
    free = [(at, own) for at, (_, own) in enumerate(players) if all(own != e for _, e in given)]
    whole = {at: desk for at, own in free if (desk := _whole_part(splitter, own, players, amateur))}
    others = [each for at, each in enumerate(players) if at not in whole]
    if others or split_voices or split_players:
        splitter.split_winds(() if others or split_voices or given else part)
    if others or split_voices:
        staves = [staves_of(each, splitter) for each in splitter.views() if each.settings.pitched]
        split_lines(staves, splitter, every=not players)
    views = splitter.views()
    fixed = [(views[at], own) for name, own in given for at in splitter.given(name, own, part)]
    fits = bool(others) or octave == "fit"
    desks = _seat(splitter, views, others, fixed, fits, amateur) if others or not players else []
    for at, desk in whole.items():
        desks.insert(at, desk)
    if players:
        _keep_only(splitter, desks, views)
    _print_marks_once(splitter)
    assigned = {
        e.part.id: e.seat.instrument for e in desks if e.seat.instrument and (players or fixed)
    }
    everyone, octave = range(len(made := parts_of(document))), 0 if fits else octave
    if isinstance(octave, dict):  # a name or number picks the same parts as for an instrument
        named = {made[i].id: octave[n] for n in octave if n for i in splitter.find(n, made)}
        octave = {"": octave.get("", 0), **named}
    read = partial(XmlScore, document)
    to_written(read, assigned, everyone, octave, lambda *_: None, keys, amateur)
    _name(desks)
    final = {each.id: each for each in parts_of(document)}
    for desk in desks:
        _report(final[desk.part.id], desk, [each.bars.start for each in splitter.movements])
    wanted = {at for name in part for at in splitter.find(name, [*final.values()])}
    is_new = split_voices or any(each.title for each in desks)  # else a staff's players share one
    return sorted(wanted or everyone), list(everyone) if is_new else splitter.staves()


def _whole_part(
    splitter: Splitter, instrument: Instrument, players: Sized, amateur: bool
) -> _Desk | None:
    """Return the score's own part for a drum, or a keyboard among others; or else a reduction."""
    is_drum = is_unpitched(instrument)
    if not is_drum and (instrument.family != "keyboard" or len(instrument.written_clefs) < 2):
        return None
    views = [each for each in splitter.views() if each.settings.pitched != is_drum]
    seat = lines.Seat(_WHOLE, instrument)
    if not views:
        raise OoloiError(
            f"{splitter.document.name}: it has no part for {instrument.name}. Leave that out."
        )
    if alike := [e for e in views if is_drum or (len(players) > 1 and family_of(e) == "keyboard")]:
        source = max(alike, key=lambda each: instrument_of(each) == instrument).part
        return _Desk(splitter.copy(source, finished=True), source, instrument.name, seat)
    part, wide = reduce_score(splitter, views, instrument, 1200 if amateur else 1600)
    return _Desk(part, part, instrument.name, seat, wide)


def _seat(
    splitter: Splitter,
    views: list[PartView],
    players: list[Chair],
    fixed: list[tuple[PartView, Instrument]],
    fits: bool,
    amateur: bool,
) -> list[_Desk]:
    """Give each player a copy of a line, made playable. Without ``players``, every part stays."""
    line_of = {view: read_line(view) if fits else lines.Line() for view in views}
    sounding = [line_of[e] for e in views if line_of[e].notes and family_of(e) != "percussion"]
    if players and not sounding:
        raise OoloiError(f"{splitter.document.name}: it has no line of pitched notes to give out.")
    for view, line in line_of.items() if not (players or fixed) else ():
        if line.notes and not line.instrument:
            cure = "its instrument is not known, so its octave stays. Add --instrument."
            warn(f"{view.part.location}: {cure}", view.part.location)
    lines.mark_sides(sounding)
    if players:
        given = [(line_of[view], own) for view, own in fixed]
        seats = lines.seat_players(players, sounding, given)
    else:
        seats = [
            lines.Seat(line, own or (None if fixed else line.instrument))
            for view, line in line_of.items()
            for own in [*(e for v, e in fixed if v is view)] or (None,)
        ]
    lines.fit_octaves(seats, amateur, ease=0.4 * bool(players))
    titles = dict(zip(seats, (title for title, _ in players), strict=False))
    desks, sources = [], {line: view.part for view, line in line_of.items()}
    for seat in seats:
        part, source, title = sources[seat.line], sources[seat.line], titles.get(seat, "")
        *others, last = (each for each in seats if each.line is seat.line)
        if seat.instrument and (players or others):
            part = splitter.copy(source, source.element if seat is last else None)
            title = title or seat.instrument.name
        write_seat(PartView(part), seat, drops_marks=bool(players))
        desks.append(_Desk(part, source, title, seat))
    for source in {each.source for each in desks if each.title and not players}:
        splitter.remove(source)
    return desks


def _keep_only(splitter: Splitter, desks: list[_Desk], views: list[PartView]) -> None:
    """Leave only the players' parts, in their order, and name the lines that none of them has."""
    root, played = splitter.document.root, {each.source.id for each in desks}
    left = [
        f'"{each.part.name or each.part.id}"'
        for each in views
        if played.isdisjoint(dict(splitter.origins[each.part.id]))
        and each.part.element.xpath("boolean(*/note[not(rest)])")
    ]
    if left and all(each.part != each.source for each in desks):  # a reduction has them all
        cure = "Add a player, or choose who plays what with --instrument LINE=NAME."
        warn(f"{splitter.document.name}: nobody plays {', '.join(left)}. {cure}")
    parts = parts_of(splitter.document)  # the top one takes the tempos, wherever they are
    if left or splitter.origins[desks[0].part.id][0] != splitter.origins[parts[0].id][0]:
        share_marks(root, parts, [[each.id for each in parts].index(desks[0].part.id)])
    for view in views:
        splitter.remove(view.part)
    drop(root.findall("part-list/part-group"))
    entries = [each.part.entry for each in desks if each.part.entry is not None]
    start = holding("part-group", make("group-symbol", "bracket"), type="start")
    bracketed = [start, *entries, make("part-group", type="stop")]
    root.findall("part-list")[0].extend(bracketed if entries[1:] else entries)
    if (elements := [each.part.element for each in desks]) != root.findall("part"):
        root.extend(elements)


def _print_marks_once(splitter: Splitter) -> None:
    """Leave a staff's tempos and rehearsal marks only on the first part that is made from it."""
    seen, top = set(), next(iter(splitter.origins))
    for part in parts_of(splitter.document):
        origin, _ = splitter.origins[part.id][0]
        for direction in part.element.xpath("measure/direction") if origin in seen else ():
            drop(shared_types(direction, origin == top, False))
        drop(part.element.xpath("measure/direction[not(direction-type)]"))
        seen |= {origin, top}


def _name(desks: list[_Desk]) -> None:
    """Head each player's copy with its instrument and line, and number those of a kind."""
    titles = [each.title for each in desks]
    for at, (part, source, title, seat, _) in enumerate(desks):
        if title and seat.instrument:
            number = f" {titles[: at + 1].count(title)}" * (titles.count(title) > 1)
            line = shown_name(source) * (seat.line is not _WHOLE)
            # Without the word "line", "Flute (Alto)" would be an alto flute.
            line = line and f" ({line}{' line' * ('line' not in line)})"
            short = seat.instrument.abbreviation if title == seat.instrument.name else None
            names = title + number + line, (short or title.partition(" in ")[0]) + number
            set_instrument(part, seat.instrument, names)


def _report(part: Part, desk: _Desk, starts: list[int]) -> None:
    """Say what a player has and which bars were moved, and warn of what could not be helped."""

    def say(bars: Collection[int], text: str, kind: Kind) -> None:
        if bars:
            numbers = [each.get("number", "?") for each in part.element.iterchildren("measure")]
            runs = runs_text(sorted(bars), numbers, bar_movements(numbers, starts))
            where = Place(runs).at(measures=bars)
            warn(f"{part.location}, {where}: {text}", part.location, where, kind=kind)

    seat, name = desk.seat, getattr(desk.seat.instrument, "name", "")
    if desk.title and seat.notes:
        role = ("an inner line", "the tune", "the bass")[seat.line.side]
        tell(f"{part.location}: plays {role}.", part.location)
    for octave in sorted(set(seat.octaves) - {0}):
        how = move_words(Interval(7 * octave, 12 * octave))
        bars = {seat.notes[at].bar for at, own in enumerate(seat.octaves) if own == octave}
        say(bars, f"moved {how}, to fit {name}.", "notice")
    say(seat.crossed, "it crosses the tune or the bass: the ranges leave no room.", "warning")
    if seat.unplayable:
        cure = min(list_instruments(), key=partial(lines.misfit, seat))
        say(seat.unplayable, f"no octave fits {name}. Give the line to {cure.name}.", "range")
    say(desk.too_wide, "one hand cannot stretch so far. Give a note to the other.", "range")
