"""Extracting one written part for each player."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ..errors import OoloiError, quote
from ..notation.part_instruments import Assignments, read_assignments
from ..notation.part_selection import PartChoice, select_parts
from .formats import Music, wrap_movement
from .score_music import DocumentMusic

if TYPE_CHECKING:
    from ..adapters.musicxml.document import Document

CUE_REST = 12  # silent bars


def parts(
    music: Music,
    *,
    part: PartChoice = None,
    instrument: Assignments | None = None,
    movement: int | None = None,
    cues: bool = False,
    cue_rest: int | None = None,
    split_players: bool = False,
) -> "dict[str, Document]":
    """Return each part at written pitch, as a document of its own.

    The keys are safe file names without an extension, in score order: ``"03-Clarinet-in-A"``.
    ``part`` picks parts by the names or ids that they have in ``music``. ``instrument`` names the
    instruments to write parts for: ``{"Viola": "alto-sax-eb"}``.

    ``cues`` adds a cue before each entry after 12 or more silent bars. ``cue_rest`` gives another
    number of bars, and implies ``cues``. ``split_players`` gives a part each to wind players who
    share a staff.
    """
    document = wrap_movement(music, movement).to_document()
    document = document.copy() if document is music else document
    return parts_in_place(document, part, instrument, cues, cue_rest, split_players)


def parts_in_place(
    document: "Document",
    part: PartChoice = None,
    instrument: Assignments | None = None,
    cues: bool = False,
    cue_rest: int | None = None,
    split_players: bool = False,
) -> "dict[str, Document]":
    """Do what ``parts`` does without copying the document, which is unusable afterwards."""
    from ..adapters.musicxml.document import parts_of
    from ..extraction import splitting
    from ..extraction.file_names import file_stems

    if cue_rest is not None and (type(cue_rest) is not int or cue_rest < 1):
        raise OoloiError(
            f"cue_rest is {quote(cue_rest)}. Give a whole number of silent bars, from 1, such as 8."
        )
    score = parts_of(document)
    count, assigned = len(score), read_assignments(instrument)
    staves: Sequence[int] = range(count)  # the index in the score of each part's own staff
    if split_players:
        from ..extraction.players import split_staves

        staves, wanted, assigned = split_staves(document, part, assigned)
        score = parts_of(document)
    else:
        wanted = sorted(select_parts(part, [(each.id, each.name) for each in score], document.name))
    if list(assigned) == [""] and len({staves[index] for index in wanted}) == 1:
        assigned = {score[index].id: assigned[""] for index in wanted}  # it can mean no other

    starts = splitting.share_marks(document.root, score, wanted)
    DocumentMusic(document).to_written(assigned, wanted)
    if cues or cue_rest:
        from ..extraction.cues import add_cues

        add_cues(document, wanted, cue_rest or CUE_REST)
    split = list(splitting.split(document, {score[i].element: starts[i] for i in wanted}))
    stems = file_stems(
        [(name, staves[i]) for i, (name, _) in zip(wanted, split, strict=True)], count
    )
    return {stem: each for stem, (_, each) in zip(stems, split, strict=True)}
