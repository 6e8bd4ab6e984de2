"""Finding the plugins that installed distributions declare."""

import os
import sys
from collections.abc import Iterator
from importlib.machinery import PathFinder
from typing import TYPE_CHECKING

from ..errors import warn

if TYPE_CHECKING:
    from importlib.metadata import EntryPoint

GROUP = "ooloi_music21"


def entry_points() -> list["EntryPoint"]:
    """Return our group's entry points, by name, so that their order is the same everywhere."""
    # Importing importlib.metadata costs more than loading every instrument, and most
    # installations have no outside plugin.
    if not _may_be_declared():
        return []
    return sorted(_declared(), key=lambda entry: (entry.name, entry.value))


def _declared() -> Iterator["EntryPoint"]:
    from importlib.metadata import distributions

    # metadata.entry_points() would let one package's broken file hide every other's plugins.
    seen = set()
    for distribution in distributions():
        try:
            if not _has_group(distribution.read_text("entry_points.txt") or ""):
                continue
            name = distribution.name
        except (OSError, ValueError, KeyError):
            continue
        if name in seen:  # the first on sys.path is the one that gets imported
            continue
        seen.add(name)
        try:
            yield from distribution.entry_points.select(group=GROUP)
        except (TypeError, ValueError):
            warn(f"The plugin {name!r} was skipped: its entry_points.txt is damaged. Reinstall it.")


def _has_group(text: str) -> bool:
    return f"[{GROUP}]" in text


def _may_be_declared() -> bool:
    """Tell whether any distribution declares our group; true wherever a quick look cannot tell."""
    if any(f is not PathFinder and hasattr(f, "find_distributions") for f in sys.meta_path):
        return True
    for folder in sys.path:
        if not isinstance(folder, str) or folder.lower().endswith(".egg"):
            return True
        try:
            children = os.listdir(folder or ".")
        except NotADirectoryError:  # a zip archive
            return True
        except (OSError, ValueError):
            continue
        for child in children:
            if child.lower().endswith((".dist-info", ".egg-info")):
                try:
                    with open(
                        f"{folder or '.'}/{child}/entry_points.txt", "rb", buffering=0
                    ) as file:
                        if _has_group(file.read().decode("latin-1")):
                            return True
                except OSError:
                    continue
    return False
