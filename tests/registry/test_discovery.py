import os
import subprocess
import sys
import zipfile

import pytest

PLUGIN = """
from ooloi_music21 import Instrument, hookimpl

@hookimpl
def ooloi_instruments():
    return [Instrument("viola", {name!r}, ("interval", "P1"))]
"""
ASK = """
import sys, ooloi_music21
print(ooloi_music21.get_instrument("viola").name, "importlib.metadata" in sys.modules)
"""


def distribution(name, code, entry_points=None, kind="dist-info"):
    return {
        f"{name}.py": code,
        f"{name}-1.0.{kind}/METADATA": f"Metadata-Version: 2.1\nName: {name}\nVersion: 1.0\n",
        f"{name}-1.0.{kind}/entry_points.txt": entry_points
        or f"[ooloi_music21]\n{name} = {name}\n",
    }


def install(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    return folder


def ask(*places):
    path = os.pathsep.join([*map(str, places), *filter(None, [os.getenv("PYTHONPATH")])])
    environment = {**os.environ, "PYTHONPATH": path}
    run = subprocess.run(
        [sys.executable, "-c", ASK], env=environment, capture_output=True, text=True, check=True
    )
    return run.stdout.split(), run.stderr


@pytest.mark.parametrize("kind", ["dist-info", "egg-info"])
def test_an_installed_plugin_replaces_a_built_in(tmp_path, kind):
    install(tmp_path, distribution("mine", PLUGIN.format(name="Mine"), kind=kind))
    assert ask(tmp_path) == (["Mine", "True"], "")


def test_a_plugin_in_a_zip_archive_is_found(tmp_path):
    with zipfile.ZipFile(tmp_path / "plugins.zip", "w") as archive:
        for name, text in distribution("mine", PLUGIN.format(name="Zipped")).items():
            archive.writestr(name, text)
    assert ask(tmp_path / "plugins.zip") == (["Zipped", "True"], "")


def test_without_a_plugin_the_slow_search_is_skipped(tmp_path):
    install(tmp_path, distribution("other", "", "[console_scripts]\nx = ooloi_music21.cli:run\n"))
    assert ask(tmp_path, tmp_path / "absent") == (["Viola", "False"], "")


def test_broken_plugins_are_named_and_stop_no_other(tmp_path):
    broken = {
        "a_missing": distribution("a_missing", "import no_such_module"),
        "a_syntax": distribution("a_syntax", "def ("),
        "a_exits": distribution("a_exits", "raise SystemExit(3)"),
        "a_empty": distribution("a_empty", ""),
        "a_damaged": distribution("a_damaged", "", "[ooloi_music21]\nno equals sign\n"),
    }
    for files in (*broken.values(), distribution("mine", PLUGIN.format(name="Mine"))):
        install(tmp_path, files)
    install(tmp_path, distribution("unrelated", "", "[console_scripts]\nno equals sign\n"))
    printed, warnings = ask(tmp_path)
    assert printed[0] == "Mine"
    assert [name for name in broken if f"plugin '{name}' was skipped" not in warnings] == []
    assert "unrelated" not in warnings and "Traceback" not in warnings
