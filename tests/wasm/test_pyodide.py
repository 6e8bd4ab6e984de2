"""The built wheel under WebAssembly, loaded by the script in the manual."""

import json
import os
import re
import subprocess
from pathlib import Path

import pytest

from tests.support import ROOT
from tests.wasm import table

WHEEL = os.environ.get("OOLOI_TEST_WHEEL")
PYODIDE = os.environ.get("OOLOI_TEST_PYODIDE")  # the folder that holds node_modules/pyodide

pytestmark = pytest.mark.skipif(
    not (WHEEL and PYODIDE), reason="set OOLOI_TEST_WHEEL and OOLOI_TEST_PYODIDE to run Pyodide"
)

REPORT = """
import json, sys
print(json.dumps({"platform": sys.platform, "table": table()}))
"""


@pytest.fixture(scope="module")
def output(tmp_path_factory):
    """The lines printed by the manual's script, then one of JSON from the table."""
    page = (ROOT / "docs" / "tunings.md").read_text("utf-8")
    (script,) = re.findall(r"```js\n(.*?)```", page, re.DOTALL)
    source = Path(table.__file__).read_text("utf-8") + REPORT
    folder = tmp_path_factory.mktemp("wasm")
    (folder / "node_modules").symlink_to(Path(PYODIDE, "node_modules").resolve())
    (folder / "core.mjs").write_text(f"{script}pyodide.runPython({json.dumps(source)});\n", "utf-8")
    command = ["node", "core.mjs", Path(WHEEL).resolve()]
    done = subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8", timeout=300)
    assert done.returncode == 0, done.stderr[-3000:]
    return done.stdout.splitlines()


def test_the_manuals_script_prints_what_it_says(output):
    assert output[:-1] == ["F4+25", "220*2^(17/19)"]


def test_webassembly_gives_the_same_results(output):
    assert json.loads(output[-1]) == {"platform": "emscripten", "table": table.table()}
