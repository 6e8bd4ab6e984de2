"""Find the staves, signs and noteheads in an SVG page, by Verovio's class names and SMuFL codes."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from lxml import etree

ACCIDENTALS = {
    "E260": -1, "E261": 0, "E262": 1, "E263": 2, "E264": -2, "E265": 3, "E266": -3,
    "E267": -1, "E268": 1, "E269": 2, "E280": -0.5, "E281": -1.5, "E282": 0.5, "E283": 1.5,
}  # fmt: skip
_OCTAVE_SIGNS = {
    **dict.fromkeys(["E510", "E511", "E512", "E513", "E51C"], 1),
    **dict.fromkeys(["E514", "E515", "E516", "E51D"], 2),
    **dict.fromkeys(["E517", "E518", "E519", "E51E"], 3),
}
_BAR_REPEAT_SIGNS = {"E500": 1, "E501": 2, "E502": 4}
_USUAL_SPACE = 180  # between staff lines, in Verovio's units


class Glyph(NamedTuple):
    code: str
    x: float
    y: float


class Notehead(NamedTuple):
    x: float  # of its accidental, if it has one, since that also serves a unison beside it
    y: float
    alter: float | None  # of its accidental
    chord_xs: list  # of every notehead on its stem


class OctaveLine(NamedTuple):
    start: float
    end: float
    octaves: int  # negative for 8vb


@dataclass
class Staff:
    """One bar of one staff. Each mark is on the staff where it is drawn, whatever its voice."""

    lines: list  # the y of each, from the top
    ledger_lines: list  # (left, right, y)
    repeats: int  # how many bars its repeat sign stands for, or 0
    clefs: list = field(default_factory=list)
    keys: list = field(default_factory=list)  # each is a list of glyphs
    noteheads: list = field(default_factory=list)
    octave_lines: list = field(default_factory=list)

    @property
    def space(self):
        return self.lines[1] - self.lines[0] if len(self.lines) > 1 else _USUAL_SPACE

    def distance(self, y):
        return max(self.lines[0] - y, y - self.lines[-1], 0) if self.lines else float("inf")

    def holds(self, head):
        """Return whether a notehead is on this staff or on one of its ledger lines."""
        reach = 0.6 * self.space
        return self.distance(head.y) < reach or any(
            left <= head.x + reach <= right and abs(head.y - y) < reach
            for left, right, y in self.ledger_lines
        )


def read_systems(path):
    """Yield each system as a list of bars. A bar is a list of staves, from the top."""
    page = etree.parse(path, etree.XMLParser(huge_tree=True)).getroot()
    for system in _groups(page, "system"):
        bars = []
        for measure in _groups(system, "measure"):
            bars += [_staves(measure)] * _bars_in(measure)
        for group in _groups(system, "octave"):
            _add_octave_line(group, bars)
        yield bars


def _staves(measure):
    groups = _groups(measure, "staff")
    staves = [_empty_staff(group) for group in groups]
    for own, group in zip(staves, groups, strict=True):
        own.keys = [signs for key in _groups(group, "keySig") if (signs := _glyphs(key))]
        for clef in _groups(group, "clef"):
            for glyph in _glyphs(clef)[:1]:
                min([own, *staves], key=lambda staff: staff.distance(glyph.y)).clefs.append(glyph)
        for note in _groups(group, "note"):
            signs = [sign for sign in _glyphs_in(note, "accid") if sign.code in ACCIDENTALS]
            alter = sum(ACCIDENTALS[sign.code] for sign in signs) if signs else None
            chord = note.getparent() if _has_class(note.getparent(), "chord") else note
            chord_xs = [head.x for head in _heads(chord)]
            for head in _heads(note):
                staff = next((staff for staff in [own, *staves] if staff.holds(head)), own)
                x = signs[0].x if signs else head.x
                staff.noteheads.append(Notehead(x, head.y, alter, chord_xs))
    return staves


def _empty_staff(group):
    lines = sorted(_numbers(path.get("d"))[1] for path in group.findall("{*}path"))
    paths = [path for each in _groups(group, "ledgerLines") for path in each.iter("{*}path")]
    ledger_lines = [(x1, x2, y) for x1, y, x2, _ in (_numbers(path.get("d")) for path in paths)]
    repeats = max((_BAR_REPEAT_SIGNS.get(glyph.code, 0) for glyph in _glyphs(group)), default=0)
    return Staff(lines, ledger_lines, repeats)


def _bars_in(measure):
    """Return the number over a multi-bar rest, or else 1."""
    for rest in _groups(measure, "multiRest")[:1]:
        if digits := [glyph.code[3] for glyph in _glyphs(rest) if re.match(r"E08\d", glyph.code)]:
            return int("".join(digits))
    return 1


def _add_octave_line(group, bars):
    """Give an 8va line to the staff below it, or an 8vb line to the staff above it."""
    glyphs = _glyphs(group)
    sign = next((glyph for glyph in glyphs if glyph.code in _OCTAVE_SIGNS), None)
    if sign is None or not bars:
        return
    strokes = group.iter("{*}path", "{*}polyline")
    points = [n for stroke in strokes for n in _numbers(stroke.get("d") or stroke.get("points"))]
    staves = {index: staff for index, staff in enumerate(bars[0]) if staff.lines}
    if points:  # the line leaves the top of an 8va sign, and the foot of an 8vb sign
        up = sign.y - points[1] > _USUAL_SPACE / 3
        facing = {
            index: staff for index, staff in staves.items() if (staff.lines[0] > sign.y) == up
        }
        staves = facing or staves
    index = min(staves, key=lambda index: staves[index].distance(sign.y))
    direction = 1 if sign.y < staves[index].lines[0] else -1
    end = max(points[::2], default=sign.x + 2 * _USUAL_SPACE)
    line = OctaveLine(glyphs[0].x, end, direction * _OCTAVE_SIGNS[sign.code])
    for bar in bars:
        for staff in bar[index : index + 1]:
            staff.octave_lines.append(line)


def _has_class(element, name):
    return name in (element.get("class") or "").split()


def _groups(element, name):
    return [group for group in element.iter("{*}g") if _has_class(group, name)]


def _glyphs(element):
    found = []
    for use in element.iter("{*}use"):
        link = next(value for key, value in use.items() if key.endswith("href"))
        if use.get("transform", "").startswith("translate("):
            found.append(Glyph(link[1:5], *_numbers(use.get("transform"))[:2]))
    return found


def _glyphs_in(element, name):
    return [glyph for group in _groups(element, name) for glyph in _glyphs(group)]


def _heads(element):
    return [glyph for group in _groups(element, "notehead") for glyph in _glyphs(group)[:1]]


def _numbers(text):
    return [float(number) for number in re.findall(r"-?\d*\.?\d+", text)]
