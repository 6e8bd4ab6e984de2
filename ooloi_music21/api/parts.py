"""Extracting one written part for each player."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from ..errors import OoloiError, quote
from ..notation.part_instruments import Assignments
from ..notation.part_selection import PartChoice, select_parts
from .arguments import read_band, read_instruments
from .formats import Music, wrap_movement
from .score_music import DocumentMusic

if TYPE_CHECKING:
    from ..adapters.musicxml.document import Document
    from ..instruments.instrument import Instrument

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
    octave: int | str | None = None,
) -> "dict[str, Document]":
    """Return each part at written pitch, as a document of its own.

    The keys are safe file names without an extension, in score order: ``"03-Clarinet-in-A"``.
    ``part`` picks parts by the names or ids that they have in ``music``. ``instrument`` names the
    instruments to write parts for: ``{"Viola": "alto-sax-eb"}``. For one part, a list of
    instruments gives a chart for each. ``octave`` is as in ``to_written``.

    ``cues`` adds a cue before each entry after 12 or more silent bars. ``cue_rest`` gives another
    number of bars, and implies ``cues``. ``split_players`` gives a part each to wind players who
    share a staff.
    """
    from ..playback.options import require_flags

    require_flags(cues=cues, split_players=split_players)
    document = wrap_movement(music, movement).to_document()
    document = document.copy() if document is music else document
    return parts_in_place(
        document,
        instrument=instrument,
        part=part,
        cues=cues,
        cue_rest=cue_rest,
        split_players=split_players,
        octave=octave,
    )


def parts_in_place(
    document: "Document", instrument: Assignments | None = None, **options: Any
) -> "dict[str, Document]":
    """Do what ``parts`` does without copying the document, which is unusable afterwards."""
    from ..extraction.file_names import file_stem

    if not (band := read_band(instrument)):
        return _extract(document, read_instruments(instrument), **options)
    charts = {}
    for index, player in enumerate(band):
        for chart in _extract(document.copy(), {"": player}, is_chart=True, **options).values():
            charts[file_stem(player.name, index, len(band))] = chart
    return charts


def _extract(
    document: "Document",
    assigned: "dict[str, Instrument]",
    is_chart: bool = False,
    part: PartChoice = None,
    cues: bool = False,
    cue_rest: int | None = None,
    split_players: bool = False,
    octave: int | str | None = None,
) -> "dict[str, Document]":
    """Extract the parts. A chart is one part, named for its instrument whatever it was called."""
    from ..adapters.musicxml.document import parts_of
    from ..adapters.musicxml.transposing.part_list import set_instrument
    from ..extraction import splitting
    from ..extraction.file_names import file_stems
    from ..transposition.octaves import read_octave

    if cue_rest is not None and (type(cue_rest) is not int or cue_rest < 1):
        raise OoloiError(
            f"cue_rest is {quote(cue_rest)}. Give a whole number of silent bars, from 1, such as 8."
        )
    score = parts_of(document)
    count = len(score)
    staves: Sequence[int] = range(count)  # the index in the score of each part's own staff
    if split_players:
        from ..extraction.players import split_staves

        staves, wanted, assigned = split_staves(document, part, assigned)
        score = parts_of(document)
    else:
        wanted = sorted(select_parts(part, [(each.id, each.name) for each in score], document.name))
    if is_chart and len(wanted) > 1:
        raise OoloiError(
            f"{document.name}: it has {len(wanted)} parts, and charts for several instruments are "
            f'made from one. Choose it, as in --part "{score[0].name or 1}"; or give each part its '
            "instrument, as PART=NAME."
        )
    if list(assigned) == [""] and len({staves[index] for index in wanted}) == 1:
        assigned = {score[index].id: assigned[""] for index in wanted}  # it can mean no other

    starts = splitting.share_marks(document.root, score, wanted)
    DocumentMusic(document).to_written(assigned, wanted, read_octave(octave))
    if is_chart:
        set_instrument(score[wanted[0]], *assigned.values())
    if cues or cue_rest:
        from ..extraction.cues import add_cues

        add_cues(document, wanted, cue_rest or CUE_REST)
    split = list(splitting.split(document, {score[i].element: starts[i] for i in wanted}))
    stems = file_stems(
        [(name, staves[i]) for i, (name, _) in zip(wanted, split, strict=True)], count
    )
    return {stem: each for stem, (_, each) in zip(stems, split, strict=True)}
