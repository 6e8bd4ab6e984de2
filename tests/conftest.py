import pytest

from tests.checkers import judge as judge_module
from tests.checkers.validity import NO_SCHEMA
from tests.support import NO_OUTSIDE, OUTSIDE


def pytest_report_header():
    return NO_SCHEMA if OUTSIDE is None else f"outside scores: {OUTSIDE}"


@pytest.fixture(scope="session")
def outside():
    if OUTSIDE is None:
        pytest.skip(NO_OUTSIDE)
    return OUTSIDE


@pytest.fixture(scope="session")
def judge():
    """The checker that reads our output without using our code."""
    return judge_module
