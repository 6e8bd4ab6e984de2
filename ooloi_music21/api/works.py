"""Joining several inputs into one work, on which a command then runs as on a single file."""

import pickle
from collections.abc import Callable
from typing import Any

from ..adapters.musicxml.document import Document, parts_of, text_of
from ..adapters.musicxml.editing import crooks, headings, joining
from ..adapters.musicxml.reading.heading import read_heading
from ..adapters.musicxml.reading.view import ScoreView
from ..adapters.musicxml.transposing.attributes import state_transpositions
from ..errors import OoloiError, gather_warnings, quote, tell
from ..extraction.players import Splitter, wind_players
from ..notation.part_selection import parts_called
from ..notation.part_words import parts_fitting
from ..notation.seating import common_name, seat_of, seat_players, sections_on, shared_in_some
from ..notation.staff_settings import PartSettings
from .formats import Wrapped
from .jobs import Job
from .score_music import DocumentMusic


def run_joined(job: Job, pieces: list[Document], run: Callable[..., Any]) -> Any:
    """Join the pieces, and run a job on the work."""
    job, saved = job._replace(options=dict(job.options)), pickle.dumps(pieces)
    try:
        return run_on_work(job, DocumentMusic(join_work(job, pieces)), run)
    except OoloiError as error:
        with gather_warnings():  # the piece that has the fault fails alone too, under its own name
            for piece in pickle.loads(saved) if ", measure " in str(error) else ():
                DocumentMusic(piece).to_midi()
        raise


def run_on_work(job: Job, work: Wrapped, run: Callable[..., Any]) -> Any:
    """Run a job on music that needs no more joining. A joined score gets its changes of crook."""
    made = run(job._replace(join={}), work.keep_movement(job.movement))
    if job.join and isinstance(made, DocumentMusic):
        crooks.announce_changes(made.value)
        if job.measures or job.movement:
            crooks.state_crooks(made.value)
    return made


def join_work(job: Job, pieces: list[Document]) -> Document:
    """Move the pieces into one score, and put its players for the parts that the job names."""
    _prepare(job, pieces)
    pages = [read_heading(piece.root) for piece in pieces]
    shared, alone = headings.work_title(pages), all(len(parts_of(each)) == 1 for each in pieces)
    are_tunes = alone and (shared is None or any(p.root.xpath("part/*/harmony") for p in pieces))
    headings.head_movements(pieces, pages, is_set := shared is None or are_tunes)
    settings = list(map(_settings, views := list(map(ScoreView, pieces))))
    as_one = are_tunes and not job.join.get("match")
    players = [dict.fromkeys(range(len(pieces)), 0)] if as_one else seat_players(settings)
    parts = [[views[at].parts[index] for at, index in each.items()] for each in players]
    for own in (own for own in parts if len({view.part.name for view in own}) > 1):
        short = common_name([text_of(view.part.entry, "part-abbreviation") for view in own])
        name = common_name([view.part.name for view in own], [view.settings for view in own])
        headings.rename(own[0].part.entry, name, short, wholly=True)
    title, root = str(job.join.get("title") or shared or ""), joining.join_parts(views, players)
    fullest = max(views, key=lambda view: len(view.parts))
    root[:0] = headings.header(fullest.root, pages, title, is_set)
    work = Document(root, title or "The work")
    _follow_players(job.options, work, [[("", view.part.name) for view in own] for own in parts])
    return work


def _settings(score: ScoreView) -> list[PartSettings]:
    with gather_warnings():  # the job gives them
        return [view.settings for view in score.parts]


def _prepare(job: Job, pieces: list[Document]) -> None:
    """Make the pieces agree on their pitch, their staves and the names that the user gave."""
    by_name = job.name != "concert" or "instruments" not in job.options  # or the user knows better
    concert = [e.root.xpath("defaults/concert-score | part/*/attributes/for-part") for e in pieces]
    stated = [each.root.xpath("part/*/attributes/transpose[chromatic != 0]") for each in pieces]
    for piece, is_concert, states in zip(pieces, concert, stated, strict=True):
        if piece.root.find("part/measure") is None:
            raise OoloiError(f"{piece.name}: it has no music. Leave it out.")
        state_transpositions(piece)
        if (is_concert and not all(concert)) or (by_name and any(stated) and not states):
            DocumentMusic(piece).to_written({})
    parts = [(at, part) for at, piece in enumerate(pieces, 1) for part in parts_of(piece)]
    for name, _, player in (str(each).rpartition("=") for each in job.join.get("match", ())):
        if not (called := parts_called(name, [(f"{at}:{p.name}", p.name) for at, p in parts])):
            raise OoloiError(
                f"There is no part {quote(name or player)} to match. Give PART=PLAYER."
            )
        for index in called:
            headings.rename(parts[index][1].entry, player.strip(), "", wholly=True)
    _split_shared(pieces)


def _split_shared(pieces: list[Document]) -> None:
    """Give players a staff each, if they share one in only some of the pieces."""
    scores = list(map(ScoreView, pieces))
    with gather_warnings():  # splitting gives them
        winds = {v.settings: [e.name for e in wind_players(v)] for s in scores for v in s.parts}
    strings = {part: sections_on(part, own) for own in map(_settings, scores) for part in own}
    to_split, to_copy = shared_in_some(winds), shared_in_some(strings)
    for part in [*to_copy[:1], *to_split[:1]]:
        tell(f'Staves such as "{part.name}" were split: their players are apart elsewhere.')
    for piece, score in zip(pieces, scores, strict=True):
        for view in (each for each in score.parts if each.settings in to_copy):
            Splitter(piece).double(view, strings[view.settings])
        if to_split:
            Splitter(piece).split_winds()


def _follow_players(options: dict[str, Any], work: Document, names: list[Any]) -> None:
    """Let a part's name in any movement choose its player, and "horn" all the horns."""

    def players(wanted: Any) -> list[Any]:
        if not (wanted and isinstance(wanted, str)) or wanted.isdecimal():
            return [wanted]
        parts = _settings(ScoreView(work))
        called = [p.id for p, own in zip(parts, names, strict=True) if parts_called(wanted, own)]
        seat = seat_of(parts[0]._replace(name=wanted, states_transposition=False, instruments=()))
        fitting = (parts[index] for index in parts_fitting(wanted, [each.name for each in parts]))
        alike = [each.id for each in fitting if seat_of(each).kind == seat.kind]
        return called or (alike if alike[1:] else [wanted])

    for key in options.keys() & {"part", "mute", "feature"}:
        options[key] = tuple(each for name in options[key] for each in players(name))
    if given := options.get("given"):
        options["given"] = [(each, own) for name, own in given for each in players(name)]
    if given := options.get("instruments"):
        options["instruments"] = {each: given[name] for name in given for each in players(name)}
