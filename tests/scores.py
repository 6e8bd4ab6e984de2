"""Small MusicXML scores, written inline.

In a bar, text that starts with ``<`` is XML. Other text is notes, such as ``"C4 F#4! Bb4"``,
where ``!`` prints the accidental. A quarter note lasts 1.
"""

import re
import warnings
from contextlib import contextmanager
from xml.sax.saxutils import escape

from ooloi_music21.adapters.musicxml.read_write import read_document
from ooloi_music21.api.formats import wrap

SIGNS = {"": "natural", "#": "sharp", "b": "flat", "##": "double-sharp", "bb": "flat-flat"}
CLEFS = {"treble": "G2", "bass": "F4", "alto": "C3", "tenor": "C4", "tab": "TAB5"}


def tag(name, content, **attributes):
    """Return an element, or nothing where its content is None."""
    listed = "".join(f' {key}="{value}"' for key, value in attributes.items() if value is not None)
    return "" if content is None else f"<{name}{listed}>{content}</{name}>"


def note(pitch, sign=None, *, alter=None, duration=1, chord=False, grace=False, tie=None, **more):
    step, signs, octave, printed = re.fullmatch(r"([A-G])([#b]*)(\d)(!?)", pitch).groups()
    alter = signs.count("#") - signs.count("b") or None if alter is None else alter
    sign = SIGNS[signs] if printed else sign
    return tag(
        "note",
        "<grace/>" * grace
        + "<chord/>" * chord
        + tag("pitch", tag("step", step) + tag("alter", alter) + tag("octave", octave))
        + tag("duration", None if grace else duration)
        + (f'<tie type="{tie}"/>' if tie else "")
        + tag("voice", more.get("voice"))
        + (sign if str(sign).startswith("<") else tag("accidental", sign))
        + tag("stem", more.get("stem"))
        + more.get("head", "")
        + tag("staff", more.get("staff"))
        + tag("beam", more.get("beam"))
        + tag("notations", more.get("notations")),
    )


def backup(duration):
    return tag("backup", tag("duration", duration))


def direction(content):
    return tag("direction", tag("direction-type", content))


def key(fifths, mode=None, number=None):
    return tag("key", tag("fifths", fifths) + tag("mode", mode), number=number)


def clef(name, number=None):
    sign, line = re.fullmatch(r"(\D+)(\d?)", CLEFS.get(name, name)).groups()
    return tag("clef", tag("sign", sign) + tag("line", line or None), number=number)


def shift(diatonic, chromatic, octaves=None, double="", number=None):
    steps = tag("diatonic", diatonic) + tag("chromatic", chromatic) + tag("octave-change", octaves)
    return tag("transpose", steps + double, number=number)


def attributes(*children):
    return tag("attributes", "".join(children))


def _content(item):
    return item if item.startswith("<") else "".join(map(note, item.split()))


def part(name, *bars, entry=""):
    """Each bar is one item or a list of them."""
    bars = [[bar] if isinstance(bar, str) else bar for bar in bars]
    measures = (
        tag("measure", "".join(map(_content, bar)), number=n) for n, bar in enumerate(bars, 1)
    )
    return tag("part-name", escape(name)) + entry, "".join(measures)


def score_xml(*parts, header=""):
    entries = "".join(tag("score-part", p[0], id=f"P{n}") for n, p in enumerate(parts, 1))
    music = "".join(tag("part", p[1], id=f"P{n}") for n, p in enumerate(parts, 1))
    return tag("score-partwise", header + tag("part-list", entries) + music, version="4.0")


def score(*parts, header=""):
    return read_document(score_xml(*parts, header=header).encode(), "test.musicxml")


def tune(*items, fifths=0, mode=None, name="Music"):
    """Return a score of one bar."""
    return score(part(name, [attributes(key(fifths, mode)), *items]))


def as_document(music):
    """Return a document itself, or a stream as it is saved."""
    return wrap(music).to_document()


def texts(document, path):
    return [each if isinstance(each, str) else each.text for each in document.root.xpath(path)]


def fifths(document, part="*"):
    where = "part" if part == "*" else f"part[{part}]"
    return [int(text) for text in texts(document, f"{where}//fifths")]


def printed(document):
    """Return each pitched note's printed accidental, or None."""
    return [each.findtext("accidental") for each in document.root.xpath("//note[pitch]")]


def records(document, name="transpose"):
    """Return each transposition as (diatonic, chromatic, octaves)."""
    children = ("diatonic", "chromatic", "octave-change")
    return [
        tuple(float(each.findtext(child) or 0) for child in children)
        for each in document.root.iter(name)
    ]


@contextmanager
def no_warnings():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        yield
