"""Comparing parts and transpositions with their score."""

import os
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from ..adapters.musicxml.movements import starts_of
from ..errors import OoloiError
from ..files import StrPath, path_text, read_bytes
from ..pitch.intervals import UNISON, Interval, usual_interval
from .formats import Music, Wrapped, pieces_in, read_music, wrap
from .gc_pause import gc_paused
from .jobs import Job, borrow, job_for, outputs_of
from .output_names import OutputWriter, Source, find_scores

if TYPE_CHECKING:
    from ..comparison.report import Difference


def compare(
    score: "Music | StrPath | Sequence[Music | StrPath]",
    others: "Music | StrPath | Sequence[Music | StrPath] | Mapping[str, Music]",
    *,
    by: str | Sequence[str] | None = None,
    movement: int | None = None,
    match: str | list[str] | None = None,
) -> "list[Difference]":
    """Return how the music of some parts or scores differs from a score's.

    ``others`` is music, a file or a folder, a list of those, or what ``parts`` returns. ``by`` is
    how far they should be from the score, such as ``"down a tone"``. A folder or a list as
    ``score`` is joined into one work, with ``match`` as in ``parts``.
    """
    listed = list(others.values()) if isinstance(others, Mapping) else others
    job = job_for("compare", locals())
    return run_compare(job, score, listed if isinstance(listed, list | tuple) else [listed])


def run_compare(
    job: Job, score: Any, others: Sequence[Any], output: str | None = None, kept: Any = None
) -> "list[Difference]":
    """Compare, and write the others to ``output`` in colour. The list ``kept`` gets the music."""
    from ..comparison.report import compare_documents
    from .works import join_work

    given, by = [file for each in others for file in _files(each)], job.options.get("by")
    if not given:
        raise OoloiError("There is nothing to compare with the score. Give a part or a folder.")
    move = usual_interval(by.semitones, by.cents) if by else UNISON
    move = Interval(by.steps, *move[1:]) if by and by.steps else move
    inputs = [f for e in (score if isinstance(score, list | tuple) else [score]) for f in _files(e)]
    with gc_paused():
        read = [_read(job, _loaded(each, compact=not output)) for each in given]
        pieces = pieces_in([_loaded(each, compact=True) for each in inputs])
        if inputs[1:] or (pieces[1:] and read[0].to_document().root.xpath("part/*/bookmark")):
            pieces = [join_work(job, [each.copy() for each in pieces])]
        first = _read(job, pieces, is_score=True).to_document()
        found = compare_documents(first, [each.to_document() for each in read], move, bool(output))
    if kept is not None:  # the command leaves freeing it to the system
        kept += first, read
    if output:
        book = job.suffix == ".pdf" and len(read) > 1
        files = outputs_of(job._replace(book=book), {str(n): r for n, r in enumerate(read, 1)})
        writer = OutputWriter(job, [Source(each) for each in (*inputs, *given)], None)
        writer.write_named(output, files[-1:] if book else files)
    return found


def _files(given: Any) -> list[Any]:
    is_path = isinstance(given, str | os.PathLike)
    return [each.path for each in find_scores([path_text(given)])] if is_path else [given]


def _loaded(given: Any, compact: bool) -> Any:
    return read_music(read_bytes(given), given, compact) if isinstance(given, str) else given


def _read(job: Job, given: Any, is_score: bool = False) -> Wrapped:
    """Return the job's movement as a document. A part may hold only that movement."""
    document = wrap(pieces_in(given)).to_document()
    cut = job.movement and (is_score or starts_of(document.root)[1:])
    return borrow(job._replace(join={}), document) if cut else wrap(document)
