import shutil

import pytest
from click.testing import CliRunner

from ooloi_music21.cli.group import main
from tests.support import CORPUS


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Run the command in a folder that holds song, quintet and quarters.musicxml."""
    monkeypatch.chdir(tmp_path)
    for name, source in {
        "song": "lead-sheet",
        "quintet": "wind-quintet",
        "quarters": "quarter-tones",
    }.items():
        shutil.copy(CORPUS / f"{source}.musicxml", f"{name}.musicxml")

    def invoke(*arguments, status=0):
        result = CliRunner().invoke(main, arguments, catch_exceptions=False)
        assert result.exit_code == status, result.output
        assert "unexpectedly" not in result.output
        return result

    return invoke
