import pytest

from tests.checkers import judge as judge_module
from tests.checkers.validity import NO_SCHEMA
from tests.scores import score, score_xml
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


@pytest.fixture(params=["file", "stream"])
def make(request):
    """Build a score from parts, as a MusicXML document and as the stream that music21 parses."""
    if request.param == "file":
        return score
    from music21 import converter

    return lambda *parts: converter.parse(score_xml(*parts), format="musicxml")
