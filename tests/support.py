"""Where the tests find scores."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
CORPUS = ROOT / "corpus"

# A folder of outside material: scores/{suite,orchestra,quartets,songs} and schema/.
_SETTING = os.environ.get("OOLOI_TEST_DATA")
OUTSIDE = Path(_SETTING).resolve() if _SETTING else None
NO_OUTSIDE = "set OOLOI_TEST_DATA to run the outside scores"
MALFORMED = "32ad-Notations5.musicxml"


def outside_scores(*folders):
    """Return the readable outside scores as test parameters, or one skipped parameter."""
    if OUTSIDE is None:
        return [pytest.param(None, marks=pytest.mark.skip(reason=NO_OUTSIDE))]
    paths = [
        path
        for folder in folders
        for path in sorted((OUTSIDE / "scores" / folder).iterdir())
        if path.suffix in (".xml", ".musicxml", ".mxl") and path.name != MALFORMED
    ]
    return [pytest.param(path, id=path.stem) for path in paths]
