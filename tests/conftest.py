import importlib.util
import sys

import pytest

from tests.support import NO_OUTSIDE, OUTSIDE


@pytest.fixture(scope="session")
def outside():
    if OUTSIDE is None:
        pytest.skip(NO_OUTSIDE)
    return OUTSIDE


@pytest.fixture(scope="session")
def judge(outside):
    """The checker that reads our output without using our code."""
    spec = importlib.util.spec_from_file_location("judge", outside / "tools" / "judge.py")
    module = sys.modules["judge"] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
