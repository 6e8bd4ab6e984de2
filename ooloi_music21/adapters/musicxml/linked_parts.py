"""Keeping the other files of an .mxl in step with its score: linked parts, PDFs and recordings."""

import posixpath
from collections.abc import Callable, Mapping
from typing import TypeVar
from urllib.parse import unquote

from ...errors import OoloiError, quote, warn
from ...notation.score_keys import note_reader, read_keys
from ...notation.staff_settings import PartSettings, Plan
from .adapter import XmlScore
from .archive import Archive
from .document import Document, parts_of
from .read_write import document_bytes, read_document

_Change = TypeVar("_Change")
_HREF = "{http://www.w3.org/1999/xlink}href"
_SCORES = (".musicxml", ".mxl", ".pdf")
_RECORDINGS = (".mid", ".midi", ".mp3", ".wav", ".ogg", ".flac", ".m4a")


def update_linked_files(
    document: Document,
    score: list[PartSettings],
    changes: Mapping[int, _Change],
    plan: Callable[[list[PartSettings], dict[int, _Change]], list[Plan]],
    new_sound: bool,
) -> None:
    """Change the linked parts as the score's were changed, and warn of each file that cannot be.

    ``changes`` has what was done to the ``score``'s parts, by index. ``plan`` plans the same for
    a linked file's parts.
    """
    archive = document.archive or Archive()
    members = dict(archive.others)
    stale = dict.fromkeys(
        name for name in members if name.lower().endswith(_SCORES + _RECORDINGS * new_sound)
    )
    for member, sources in _links(document, archive).items():
        stale.pop(member, None)
        if changes.keys().isdisjoint(sources):
            continue
        if members.get(member, b"PK").startswith(b"PK"):  # it lies outside, or is packed itself
            stale[member] = None
            continue
        try:
            linked = read_document(members[member], f"{document.name}, {member}")
            adapter = XmlScore(linked)
            own = {
                index: changes[source]
                for index, part in enumerate(adapter.parts)
                if (source := _source_of(part, sources, score, changes, adapter.name)) in changes
            }
            # A part by itself does not show whether it is keyless, but the score does.
            parts = read_keys([*adapter.parts, *score], note_reader(adapter.tones), own)
            adapter.rewrite(plan(parts[: len(adapter.parts)], own))
            members[member] = document_bytes(linked)
        except OoloiError as error:
            warn(f"{error} Until then, this linked part no longer matches the score.")
    if document.archive is not None:
        document.archive = archive._replace(others=tuple(members.items()))
    if stale:
        warn(
            f"{document.name}: it holds or links to {', '.join(map(quote, stale))}, which could "
            "not be changed with the score and is now out of date. Make it again from the result."
        )


def _links(document: Document, archive: Archive) -> dict[str, list[int]]:
    """Return each linked file's name in the archive, with the indexes of the parts in it."""
    members, folder = dict(archive.others), posixpath.dirname(archive.score)
    links: dict[str, list[int]] = {}
    for index, part in enumerate(parts_of(document)):
        for link in () if part.entry is None else part.entry.iterchildren("part-link"):
            href = link.get(_HREF, "")
            name = posixpath.normpath(posixpath.join(folder, unquote(href)))
            if href and name != archive.score:
                links.setdefault(name if name in members else href, []).append(index)
    return links


def _source_of(
    part: PartSettings,
    sources: list[int],
    score: list[PartSettings],
    changes: Mapping[int, object],
    location: str,
) -> int:
    """Return the index of the score's part that a part in a linked file stands for."""
    named = [index for index in sources if score[index].name == part.name] or sources
    found = [index for index in named if score[index].id == part.id] or named
    if any(changes.get(index) != changes.get(found[0]) for index in found):
        raise OoloiError(
            f'{location}: it is unclear which part of the score "{part.label}" is. '
            "Give the two the same name."
        )
    return found[0]
