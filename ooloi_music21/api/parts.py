"""Extracting one written part for each player."""

from typing import TYPE_CHECKING

from ..notation.part_instruments import Assignments, read_assignments
from ..notation.part_selection import PartChoice, select_parts
from .formats import Music, wrap_movement
from .score_music import DocumentMusic

if TYPE_CHECKING:
    from ..adapters.musicxml.document import Document


def parts(
    music: Music,
    *,
    part: PartChoice = None,
    instrument: Assignments | None = None,
    movement: int | None = None,
) -> "dict[str, Document]":
    """Return each part at written pitch, as a document of its own.

    The keys are safe file names without an extension, in score order: ``"03-Clarinet-in-A"``.
    ``part`` picks parts by the names or ids that they have in ``music``. ``instrument`` names the
    instruments to write parts for: ``{"Viola": "alto-sax-eb"}``.
    """
    document = wrap_movement(music, movement).to_document()
    return parts_in_place(document.copy() if document is music else document, part, instrument)


def parts_in_place(
    document: "Document", part: PartChoice = None, instrument: Assignments | None = None
) -> "dict[str, Document]":
    """Do what ``parts`` does without copying the document, which is unusable afterwards."""
    from ..adapters.musicxml.document import parts_of
    from ..extraction import splitting
    from ..extraction.file_names import file_stem

    score = parts_of(document)
    names = [(each.id, each.name) for each in score]
    wanted = sorted(select_parts(part, names, document.name))
    assigned = read_assignments(instrument)
    if list(assigned) == [""] and len(wanted) == 1:  # a bare id can only mean the one part
        assigned = {score[wanted[0]].id: assigned[""]}

    starts = splitting.share_marks(document.root, score, wanted)
    DocumentMusic(document).to_written(assigned, wanted)
    documents = splitting.split(document, {score[i].element: starts[i] for i in wanted})
    return {
        file_stem(name, index, len(score)): each
        for index, (name, each) in zip(wanted, documents, strict=True)
    }
