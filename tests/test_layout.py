"""Imports point towards pitch, and a job loads only what it needs."""

import ast
import subprocess
import sys

import pytest

from tests.support import CORPUS, ROOT

PACKAGE = ROOT / "ooloi_music21"
LAYERS = ("pitch", "exact", "instruments", "notation", "playback", "adapters", "api", "cli")
LIBRARIES = {"instruments": {"pluggy"}, "cli": {"click"}}


def imports(path):
    package = path.relative_to(ROOT).parts[:-1]
    tree = ast.parse(path.read_text("utf-8"))
    tree.body = [node for node in tree.body if "if TYPE_CHECKING" not in ast.unparse(node)]
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = package[: len(package) + 1 - node.level] if node.level else ()
            yield [*base, *(node.module or node.names[0].name).split(".")]


@pytest.mark.parametrize("layer", LAYERS)
def test_a_layer_imports_only_what_lies_below_it(layer):
    below = {*LAYERS[: LAYERS.index(layer) + 1], "__version__"}
    libraries = sys.stdlib_module_names | LIBRARIES.get(layer, set())
    strays = [
        (path.name, ".".join(name))
        for path in (PACKAGE / layer).rglob("*.py")
        if path.name != "subconverter.py"  # music21's way in to the public functions
        for name in imports(path)
        if (
            name[1] not in below
            if name[0] == "ooloi_music21"
            else name[0] not in libraries and layer != "adapters"
        )
    ]
    assert strays == []


def loaded(code):
    heavy = "{'click', 'lxml', 'mido', 'music21', 'pluggy', 'verovio'}"
    code = f"import sys\n{code}\nprint(*sorted({heavy} & set(sys.modules)))"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    return done.stdout.splitlines()[-1].split()


def test_the_core_needs_only_the_standard_library():
    assert loaded("from ooloi_music21 import SymbolicPower, make_transposer") == []


@pytest.mark.parametrize(
    ("command", "wanted"),
    [(["midi"], ["click", "lxml"]), (["transpose", "--interval=M2"], ["click", "lxml", "pluggy"])],
)
def test_a_command_loads_only_what_its_job_needs(command, wanted, tmp_path):
    arguments = [*command, str(CORPUS / "wind-quintet.musicxml"), "-o", str(tmp_path)]
    code = f"from ooloi_music21.cli.group import main\nmain({arguments!r}, standalone_mode=False)"
    assert loaded(code) == wanted
