"""``transpose FILE --option`` reads its file early. With the option first, it does not."""

import subprocess
import sys
import zipfile

import pytest

from tests.scores import part, score_xml

PADDING = f"<!--{' ' * 1_000_000}-->"  # only a long file is read ahead
GOOD = score_xml(part("Flûte", "C5"), header=PADDING)
INPUTS = {
    "good": (GOOD.encode(), 0, ""),
    "warning": (GOOD.encode("cp1252"), 0, "Windows-1252"),
    "error": (GOOD.encode()[:-30], 1, "not well-formed"),
}


@pytest.mark.parametrize("zipped", [False, True])
@pytest.mark.parametrize("name", INPUTS)
def test_reading_ahead_changes_no_result(name, zipped, tmp_path):
    data, status, said = INPUTS[name]
    source, out = tmp_path / "in.mxl", tmp_path / "out.xml"
    source.write_bytes(data)
    if zipped:
        with zipfile.ZipFile(source, "w") as archive:
            archive.writestr("score.xml", data)

    def result(*arguments):
        out.unlink(missing_ok=True)
        command = [sys.executable, "-m", "ooloi_music21", "transpose", *arguments, "-o", out]
        done = subprocess.run(command, capture_output=True, text=True)
        return done.returncode, done.stderr, out.read_bytes() if out.exists() else b""

    early = result(source, "--by", "M2")
    assert early == result("--by", "M2", source)
    assert (early[0], b"<step>D<" in early[2]) == (status, not status)
    assert early[1].count(said) == 1


def test_a_name_that_only_looks_like_print_keeps_the_indentation(tmp_path):
    source = tmp_path / "in.musicxml"
    source.write_text(GOOD.replace("<note>", "<note>\n\t"), encoding="utf-8")
    command = [sys.executable, "-m", "ooloi_music21", "concert", source, "-o", tmp_path / "pdf"]
    (tmp_path / "pdf").mkdir()
    subprocess.run(command, check=True)
    (saved,) = (tmp_path / "pdf").iterdir()
    assert b"<note>\n\t<pitch>" in saved.read_bytes()
