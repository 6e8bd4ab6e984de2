"""Finding what collides on a printed page. This reads the SVG with none of our code.

A word or dynamic counts as the box round it, and everything else as its real outline.
"""

import re
from functools import cache
from typing import NamedTuple

import numpy
from fontTools.pens.recordingPen import RecordingPen
from fontTools.svgLib.path import parse_path
from lxml import etree
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Bbox

MARKS = ("dir", "dynam", "tempo", "reh", "harm", "mNum", "syl", "label", "labelAbbr")
LEAST_WORD_GAP = 0.3  # millimetres
MARGIN = 15
# What each of these signs may not touch. Words and dynamics may touch nothing.
APART = {
    "accid": ("notehead",),
    "clef": ("notehead", "accid", "stem", "rest", "mRest", "multiRest", "clef"),
    "hairpin": ("notehead", "accid", "stem", "beam", "artic", "tupletNum"),
    "fermata": ("notehead", "beam", "multiRest"),
}
CODES = {"moveTo": Path.MOVETO, "lineTo": Path.LINETO, "qCurveTo": Path.CURVE3}


class Ink(NamedTuple):
    kind: str
    owner: object  # the mark or other sign that it is part of
    path: Path
    box: tuple


def _numbers(text):
    return [float(each) for each in re.findall(r"-?[\d.]+(?:e-?\d+)?", text)]


@cache
def _path(data):
    parse_path(data, pen := RecordingPen())
    steps = [
        (point, CODES.get(name, Path.CURVE4)) for name, points in pen.value for point in points
    ]
    return Path(*zip(*steps, strict=True)) if len(steps) > 1 else None


def _outline(shape):
    tag = etree.QName(shape).localname
    x, y, w, h = (float(shape.get(name, 0)) for name in ("x", "y", "width", "height"))
    if tag == "ellipse":
        cx, cy, rx, ry = (float(shape.get(name)) for name in ("cx", "cy", "rx", "ry"))
        return _path(f"M{cx - rx} {cy}L{cx} {cy - ry} {cx + rx} {cy} {cx} {cy + ry}Z")
    if tag in ("polygon", "polyline"):
        return _path(f"M{shape.get('points')}")
    return _path(f"M{x} {y}h{w}v{h}h{-w}z" if tag == "rect" else shape.get("d", ""))


def _matrix(text):
    total = numpy.identity(3)
    for name, listed in re.findall(r"(\w+)\((.*?)\)", text):
        values, step = _numbers(listed), Affine2D()
        if name == "rotate":
            step.rotate_deg_around(*(values[1:] or [0, 0]), values[0])
        else:
            step = (
                Affine2D.from_values(*values) if name == "matrix" else getattr(step, name)(*values)
            )
        total = total @ step.get_matrix()
    return total


def _inks(element, glyphs, matrix, kind="", owner=None):
    if element.get("transform"):
        matrix = matrix @ _matrix(element.get("transform"))
    if kind not in MARKS and (name := element.get("class", "").split()[:1]) not in ([], ["text"]):
        kind, owner = name[0], element
    link = element.get("{http://www.w3.org/1999/xlink}href")
    for child in [glyphs[link[1:]]] if link else element:
        yield from _inks(child, glyphs, matrix, kind, owner)
    if not link and not len(element) and (path := _outline(element)) is not None:
        path = Path(path.vertices @ matrix[:2, :2].T + matrix[:2, 2], path.codes)
        yield Ink(kind, owner, path, (*path.vertices.min(0), *path.vertices.max(0)))


def _words(inks):
    """Yield one box for the letters of each mark, leaving its lines and frames as they are."""
    letters = {}
    for ink in inks:
        if ink.kind in MARKS and len(ink.path) > 5:
            letters.setdefault((ink.kind, ink.owner), []).append(ink.path)
        else:
            yield ink
    for (kind, owner), paths in letters.items():
        points = numpy.concatenate([line for path in paths for line in _flat(path)])
        left, top, right, bottom = box = (*points.min(0), *points.max(0))
        corners = [(left, top), (right, top), (right, bottom), (left, bottom), (left, top)]
        yield Ink(kind, owner, Path(corners), box)


def _flat(path):
    return [line / 100 for line in path.to_polygons(Affine2D().scale(100), closed_only=False)]


def collisions(svg):
    """Return (page, kind, other kind, x, y) for each collision. The other may be "margin"."""
    root = etree.fromstring(svg, etree.XMLParser(huge_tree=True))
    glyphs = {each.get("id"): each for each in root.find("{*}defs")}
    width, found = _numbers(root.get("viewBox"))[2], {}
    for number, page in enumerate(root.iterfind("{*}g[@class='page']"), 1):
        start = numpy.linalg.inv(_matrix(page.get("transform")))
        # A barline between staves may cross a word.
        inks = [ink for ink in _words(_inks(page, glyphs, start)) if ink.kind != "barLine"]
        boxes = numpy.array([ink.box for ink in inks])
        for ink in inks:
            for other in _touching(ink, inks, boxes) if ink.kind in (*MARKS, *APART) else ():
                pair = frozenset((ink.owner, other.owner))
                found.setdefault(pair, (number, ink.kind, other.kind, *map(round, ink.box[:2])))
            if ink.kind in MARKS and not MARGIN - 1 < ink.box[0] <= ink.box[2] < width - MARGIN + 1:
                found[ink.owner] = (number, ink.kind, "margin", *map(round, ink.box[:2]))
    return list(found.values())


def _touching(ink, inks, boxes):
    left, top, right, bottom = ink.box
    gap = LEAST_WORD_GAP
    across = (boxes[:, 0] < right + gap) & (boxes[:, 2] > left - gap)
    for index in numpy.flatnonzero(across & (boxes[:, 1] < bottom) & (boxes[:, 3] > top)):
        other = inks[index]
        if other.owner is ink.owner or other.kind not in APART.get(ink.kind, [other.kind]):
            continue
        if ink.kind in APART:
            one, two = (each.path.transformed(Affine2D().scale(100)) for each in (ink, other))
            touches = one.intersects_path(two, filled=False)
        elif ink.kind == other.kind == "syl" and other.owner.getparent() is ink.owner.getparent():
            touches = False  # an elision joins them
        elif other.kind in MARKS:
            joined = ink.kind == other.kind == "syl"  # the syllables of a word may abut
            touches = not joined or (other.box[0] < right and other.box[2] > left)
        else:
            box = Bbox.from_extents(*(100 * each for each in ink.box))
            touches = other.path.transformed(Affine2D().scale(100)).intersects_bbox(box, False)
        if touches:
            yield other
