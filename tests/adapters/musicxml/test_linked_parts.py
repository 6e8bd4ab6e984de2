import io
import zipfile

import pytest

from ooloi_music21 import OoloiWarning, parts, pitches, to_concert, to_written, transpose
from ooloi_music21.adapters.musicxml.read_write import document_bytes, read_document
from tests.scores import attributes, fifths, key, no_warnings, part, score_xml, shift

CONTAINER = '<container><rootfiles><rootfile full-path="score.xml"/></rootfiles></container>'
MUSIC = {
    "Flute": [attributes(key(-3)), "Eb5"],
    "Horn in F": [attributes(key(0), shift(-4, -7)), "Bb4!"],
}


def link(name):
    return f'<part-link xmlns:xlink="http://www.w3.org/1999/xlink" xlink:href="{name}"/>'


def packed(links=("flute.xml", "my%20parts/horn.xml"), **more):
    players = [part(*each, entry=link(to)) for each, to in zip(MUSIC.items(), links, strict=True)]
    flute, horn = (part(*each) for each in MUSIC.items())
    members = {"META-INF/container.xml": CONTAINER, "score.xml": score_xml(*players)}
    members |= {"flute.xml": score_xml(flute), "my parts/horn.xml": score_xml(horn)}
    members |= {"both.xml": score_xml(horn, flute)}
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, text in (members | {n.replace("_", "."): t for n, t in more.items()}).items():
            archive.writestr(name, text)
    return read_document(buffer.getvalue(), "test.mxl")


def member(document, name):
    with zipfile.ZipFile(io.BytesIO(document_bytes(document, compressed=True))) as archive:
        linked = read_document(archive.read(name), name)
    return pitches(linked), fifths(linked)


def test_linked_parts_move_with_the_score():
    music = packed()
    with no_warnings():
        moved = transpose(music, to_key="F major")
    assert member(moved, "flute.xml") == (["F5"], [-1])
    assert member(moved, "my parts/horn.xml") == (["C5"], [0])  # keyless, as in the score
    assert member(music, "flute.xml") == (["Eb5"], [-3])


def test_only_the_chosen_parts_move():
    moved = transpose(packed(), interval="M2+", part="Horn in F")
    assert member(moved, "flute.xml") == (["Eb5"], [-3])
    moved = transpose(packed(("both.xml", "both.xml")), interval="M2+", part="Flute")
    assert member(moved, "both.xml") == (["Bb4", "F5"], [0, -1])


def test_a_linked_part_follows_a_new_instrument_but_stays_at_written_pitch():
    written = to_written(packed(), instrument={"Flute": "clarinet-bb"})
    assert member(written, "flute.xml") == (["F5"], [-1])
    assert member(to_concert(packed()), "my parts/horn.xml") == (["Bb4"], [0])


def test_a_pdf_and_a_recording_get_a_warning():
    music = packed(score_pdf="%PDF", demo_mp3="ID3", logo_png="")
    with pytest.warns(OoloiWarning, match="to 'score.pdf', 'demo.mp3', which .* out of date"):
        transpose(music, interval="M2+")
    with pytest.warns(OoloiWarning, match="to 'score.pdf', which"):
        to_concert(music)
    with no_warnings():
        to_written(music)
        parts(music, instrument={"Flute": "clarinet-bb"})


@pytest.mark.parametrize(
    ("name", "message"), [("gone.xml", "'gone.xml'.*out of date"), ("bad.xml", "no longer matches")]
)
def test_a_missing_or_damaged_part_costs_only_itself(name, message):
    with pytest.warns(OoloiWarning, match=message):
        moved = transpose(packed(("flute.xml", name), bad_xml="<score-"), interval="M2+")
    assert member(moved, "flute.xml") == (["F5"], [-1])
