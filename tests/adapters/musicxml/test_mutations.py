"""Whatever is done to a file, the answer is a result or an OoloiError."""

import copy
import random

import pytest

from ooloi_music21 import OoloiError, check, pitches, to_concert, to_written, transpose
from ooloi_music21.adapters.musicxml.read_write import document_bytes, read_document
from tests import scores as s
from tests.support import CORPUS, outside_scores

VALUES = [
    *("", " ", None, "0", "-1", "1", "2", "7", "25", "0.5", "-0.2264", "999", "1e99", "9" * 5000),
    *("nan", "H", "C", "sharp", "koron", "other", "TAB", "percussion", "none", "stop", "yes", "♭"),
]
JOBS = (
    lambda music: transpose(music, interval="m3-"),
    lambda music: transpose(music, semitones=5, cents=50, keys="keep"),
    lambda music: transpose(music, to_key="F#", keys="simplest"),
    lambda music: to_written(to_concert(music)),
    lambda music: to_written(music, instrument={"P1": "bass-clarinet-bb"}),
    lambda music: to_concert(music, instrument={"P1": "natural-horn-d"}),
    pitches,
    check,
)


def everything():
    """Return a score with each kind of element that is read."""
    t = s.tag
    stop = t("string", 4) + t("fret", 0)
    tuning = t("staff-tuning", t("tuning-step", "D") + t("tuning-octave", 3), line=1)
    frame = t("frame", t("frame-strings", 6) + t("frame-frets", 4) + t("frame-note", stop))
    root = t("root", t("root-step", "B", text="H") + t("root-alter", 0))
    odd_key = t("key", t("key-step", "B") + t("key-alter", -0.5) + t("key-octave", 4, number=1))
    pedal = t("pedal-tuning", t("pedal-step", "D") + t("pedal-alter", 1))
    trill = t("ornaments", "<turn/>" + t("accidental-mark", "flat"))
    first = [
        s.attributes(
            t("divisions", 1),
            s.key(2),
            t("staves", 2),
            s.clef("tab", 2),
            t("staff-details", tuning),
            s.shift(-1, -2, -1),
        ),
        t("harmony", root + t("kind", "major") + t("bass", t("bass-step", "D")) + frame),
        t("figured-bass", t("figure", t("prefix", "sharp") + t("figure-number", 6))),
        s.direction(
            '<octave-shift type="down" size="8"/>' + t("harp-pedals", pedal) + t("words", "in A")
        ),
        s.note("E4", "koron", stem="up", tie="start", notations=trill, beam="begin"),
        s.note("G4!", chord=True, head=t("notehead-text", t("display-text", "G"))),
        s.backup(1),
        s.note("D3", staff=2, notations=t("technical", stop)),
    ]
    second = [
        s.note("E4", tie="stop"),
        s.attributes(odd_key, t("key", t("cancel", 2) + t("fifths", 6), number=2)),
        "Bb4",
    ]
    return s.score_xml(s.part("Bass Clarinet", first, second)).encode()


def mutate(root, rng):
    elements = list(root.iter("*"))
    for _ in range(rng.randint(1, 4)):
        element, other = rng.choice(elements[1:]), rng.choice(elements)
        parent, how = element.getparent(), rng.randrange(7)
        if how < 2:
            element.text = rng.choice(VALUES)
        elif how == 2:
            element.set(rng.choice([*element.keys(), "number", "type"]), rng.choice(VALUES) or "")
        elif how == 3 and parent is not None:
            parent.remove(element)
        elif how == 4:
            other.insert(rng.randint(0, len(other)), copy.deepcopy(element))
        elif how == 5 and parent is not None:
            element.addnext(copy.deepcopy(element))
        else:
            element.tag = other.tag


def survives(data, rng, rounds):
    """Return how many jobs gave a result. Any exception but ours fails the test."""
    results = 0
    for _ in range(rounds):
        music = read_document(data, "mutant")
        mutate(music.root, rng)
        for job in JOBS:
            try:
                job(music)
                results += 1
            except OoloiError:
                pass
    return results


@pytest.mark.parametrize("seed", range(10))
def test_mutated_elements(seed):
    assert survives(everything(), random.Random(seed), 30) > 0


@pytest.mark.parametrize("path", outside_scores("suite"))
def test_mutated_outside_scores(path):
    assert survives(path.read_bytes(), random.Random(path.name), 6) > 0


@pytest.mark.parametrize("compressed", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_mutated_bytes(seed, compressed):
    rng, refused = random.Random(seed), 0
    clean = document_bytes(
        read_document((CORPUS / "lead-sheet.musicxml").read_bytes(), ""), compressed
    )
    for _ in range(150):
        data = bytearray(clean)
        for _ in range(rng.randint(1, 3)):
            at = rng.choice([rng.randrange(len(data)), rng.randrange(60), -rng.randrange(1, 200)])
            data[at : at + rng.choice([0, 1, 1, 1, 40])] = rng.randbytes(rng.randint(0, 1))
        try:
            transpose(read_document(bytes(data), "mutant"), interval="M2+")
        except OoloiError:
            refused += 1
    assert refused > 0
