"""Extracting one written part for each player."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

from ..errors import OoloiError
from ..notation.part_selection import PartChoice, select_parts
from .arguments import Instruments
from .bands import band_options
from .formats import Music, Wrapped, wrap
from .jobs import call
from .options import Keys, Measures, Octave
from .score_music import DocumentMusic

if TYPE_CHECKING:
    from ..adapters.musicxml.document import Document

CUE_REST = 12  # silent bars


def parts(
    music: Music,
    *,
    part: PartChoice = None,
    instrument: Instruments = None,
    movement: int | None = None,
    cues: bool = False,
    cue_rest: int | None = None,
    split_players: bool = False,
    octave: Octave = None,
    keys: Keys | None = None,
    measures: Measures = None,
    capo: int | str | None = None,
    join: bool = False,
    title: str | None = None,
    match: str | list[str] | None = None,
    players: Instruments = None,
    split_voices: bool = False,
    amateur: bool = False,
) -> "dict[str, Document]":
    """Return each part at written pitch, as a document of its own.

    The keys are safe file names without an extension, in score order: ``"03-Clarinet-in-A"``.
    ``part`` picks parts by the names or ids that they have in ``music``. ``instrument`` names the
    instruments to write parts for: ``{"Viola": "alto-sax-eb"}``. For one part, a list of
    instruments gives a chart for each. Other keywords are as in ``to_written``.

    ``cues`` adds a cue before each entry after 12 or more silent bars. ``cue_rest`` gives another
    number of bars, and implies ``cues``. ``split_players`` gives a part each to wind players who
    share a staff.
    """
    return {name: each.value for name, each in call("parts", music, locals()).items()}


def run_parts(
    music: Wrapped, capo: int | str | None = None, **options: Any
) -> dict[str, DocumentMusic]:
    """Return the parts, or a chart for each player of a band. A document is unusable afterwards."""
    from ..extraction.file_names import file_stem

    if music.kind == "stream":
        from ..adapters.streams.excerpts import whole
        from ..adapters.streams.mending import mended, unmarked_as_sounding

        music = wrap(unmarked_as_sounding(mended(whole(music.value))))
    document, given = music.to_document(), options.get("given", ())
    if capo is not None:
        options.pop("ready", None)  # no part is, until all have been seen
    has_charts = given and not ("players" in options or any(name for name, _ in given))
    band = list(dict.fromkeys(each for _, each in options.pop("given"))) if has_charts else []
    found = {} if band else _extract(document, **options)
    for index, player in enumerate(band):
        for chart in _extract(document.copy(), True, instruments={"": player}, **options).values():
            found[file_stem(player.name, index, len(band))] = chart
    if capo is not None:
        from ..adapters.musicxml.capo import set_capo

        set_capo(list(found.values()), capo, document.name)
    return {name: DocumentMusic(each) for name, each in found.items()}


def _extract(
    document: "Document",
    is_chart: bool = False,
    part: Any = (),
    cues: bool = False,
    cue_rest: int | None = None,
    ready: "Callable[[Document], object] | None" = None,
    **options: Any,
) -> "dict[str, Document]":
    """Extract the parts. A chart is one part, named for its instrument whatever it was called.

    ``ready`` is given each part as soon as it is made, while the later ones still lack their cues.
    """
    from ..adapters.musicxml.document import parts_of
    from ..adapters.musicxml.editing.crooks import announce_changes
    from ..adapters.musicxml.transposing.part_list import set_instrument
    from ..extraction import splitting
    from ..extraction.file_names import file_stems

    score, assigned = parts_of(document), options.get("instruments", {})
    count, staves = len(score), list(range(len(score)))  # the number of each part's file
    if band := band_options(options, "split_players"):
        from ..extraction.band import arrange

        wanted, staves = arrange(document, **band, part=part)
        score, count = parts_of(document), max(staves) + 1
    else:
        wanted = sorted(select_parts(part, [(each.id, each.name) for each in score], document.name))
    if is_chart and len(wanted) > 1:
        raise OoloiError(
            f"{document.name}: it has {len(wanted)} parts, and charts for several instruments are "
            f'made from one. Choose it, as in --part "{score[0].name or 1}"; or give each part its '
            "instrument, as PART=NAME."
        )
    if list(assigned) == [""] and len(wanted) == 1:
        assigned = {score[index].id: assigned[""] for index in wanted}  # it can mean no other

    starts = splitting.share_marks(document.root, score, wanted)
    if not band:
        octave, keys = options.get("octave", 0), options.get("keys")
        DocumentMusic(document).to_written(assigned, wanted, octave, keys)
    if is_chart:
        set_instrument(score[wanted[0]], *assigned.values())
    announce_changes(document)
    order: Iterable[int] = wanted
    if cues := bool(cues or cue_rest):
        from ..extraction.cues import add_cues

        order = add_cues(document, wanted, cue_rest or CUE_REST)
        # Microtonal signs are read against the whole score, so no part may leave it early.
        order = sorted(order) if score[0].rare_signs() else order
    names, made = {}, {}
    for index, name, each in splitting.split(document, order, starts, keep=cues):
        names[index], made[index] = name, each
        if ready:
            ready(each)
    stems = file_stems([(names[index], staves[index]) for index in wanted], count)
    return dict(zip(stems, map(made.__getitem__, wanted), strict=True))
