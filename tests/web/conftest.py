"""A real server, started as a user starts it."""

import os
import signal
import subprocess
import sys
from typing import NamedTuple

import pytest


class Server(NamedTuple):
    address: str
    port: int
    folder: object  # its working folder, which is also its place for temporary files


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """OOLOI_TEST_COMMAND names another installation's command to test, such as a wheel's."""
    folder, other = tmp_path_factory.mktemp("server"), os.environ.get("OOLOI_TEST_COMMAND")
    command = [other] if other else [sys.executable, "-m", "ooloi_music21"]
    with subprocess.Popen(
        [*command, "web", "--port", "0", "--no-browser"],
        cwd=folder,
        env=os.environ | {"TMPDIR": str(folder)},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    ) as process:
        address = process.stdout.readline().split()[-1]
        yield Server(address, int(address.rstrip("/").rpartition(":")[2]), folder)
        process.send_signal(signal.SIGINT)
        assert (process.communicate(timeout=20)[1], process.returncode) == ("", 0)
    assert list(folder.iterdir()) == []
