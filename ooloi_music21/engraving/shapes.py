"""Reading SVG shapes: their outlines, their transforms and the boxes that their ink fills."""

import math
import re
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from itertools import cycle, pairwise
from operator import add

from ..adapters.musicxml.document import Element

SVG = "{http://www.w3.org/2000/svg}"
HREF = "{http://www.w3.org/1999/xlink}href"
NAMESPACES = {None: SVG[1:-1], "xlink": HREF[1:].partition("}")[0]}
GROUP, PATH, USE = f"{SVG}g", f"{SVG}path", f"{SVG}use"
SHAPES = (PATH, USE, *(SVG + tag for tag in ("polygon", "polyline", "rect", "ellipse", "circle")))

Box = tuple[float, float, float, float]  # left, top, right, bottom
Matrix = tuple[float, ...]  # the six numbers of SVG and PDF
Step = tuple[str, list[float]]  # one of PDF's path operators m, l, c and h, and its points

# Nearly all shapes are staff lines and stems, or glyphs that are placed like this.
LINE = re.compile(r"M(-?\d+) (-?\d+) L(-?\d+) (-?\d+)")
PLACED = re.compile(r"translate\((-?\d+), (-?\d+)\) scale\(([\d.]+), (-?[\d.]+)\)")

_UPRIGHT_OR_LEVEL = re.compile(r"M(-?\d+) (-?\d+) L(?=\1 |\S+ \2$)(-?\d+) (-?\d+)")
_PLAIN_PATH = re.compile(r"M-?\d+,-?\d+(?: C(?: ?-?\d+,-?\d+){3})+")
_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")
_COMMAND = re.compile(r"([MLHVCSQTAZ])([^MLHVCSQTAZ]*)", re.IGNORECASE)
_NUMBERS_IN = {"M": 2, "L": 2, "H": 1, "V": 1, "C": 6, "S": 4, "Q": 4, "T": 2, "A": 7}
_TRANSFORM = re.compile(r"(\w+)\(([^)]*)\)")
_ROUND = 0.5523  # how far a Bézier curve's handles reach to draw a quarter of a circle
_PIECE = 120  # a slanting or curved line is covered by boxes about this long


def numbers(text: str | None) -> list[float]:
    return list(map(float, _NUMBER.findall(text or "")))


def _listed(points: str) -> list[float]:
    """Read numbers that have only spaces and commas between them, as Verovio's points have."""
    return list(map(float, points.replace(",", " ").split()))


@lru_cache(maxsize=4096)
def _length(text: str | None) -> float:
    return (numbers(text) or [0])[0]


def path_steps(data: str) -> Iterator[Step]:
    """Yield an SVG path as absolute moves, lines and cubic curves. An arc becomes a line.

    >>> list(path_steps("M1 2h10z"))
    [('m', [1.0, 2.0]), ('l', [11.0, 2.0]), ('h', [])]
    """
    here = start = handle = [0.0, 0.0]
    for letter, listed in _COMMAND.findall(data):
        command, values = letter.upper(), numbers(listed)
        if command == "Z":
            here = handle = start
            yield "h", []
            continue
        count = _NUMBERS_IN[command]
        for at in range(0, len(values) - count + 1, count):
            points = values[at + 5 * (command == "A") : at + count]
            origin = here if letter.islower() else [0.0, 0.0]
            if command == "H":
                points = [points[0] + origin[0], here[1]]
            elif command == "V":
                points = [here[0], points[0] + origin[1]]
            else:
                points = [value + origin[index % 2] for index, value in enumerate(points)]
            if command in "ST":  # the first handle mirrors the last
                points = [2 * here[0] - handle[0], 2 * here[1] - handle[1], *points]
            handle = points[-4:-2] or points
            if len(points) == 4:
                ends = zip(here + points[2:], 2 * handle, strict=True)
                points = [(end + 2 * middle) / 3 for end, middle in ends] + points[2:]
            here = points[-2:]
            if command == "M" and not at:
                start = here
            yield "m" if command == "M" and not at else "l" if len(points) == 2 else "c", points


def outline(shape: Element) -> Iterator[Step]:
    """Yield the steps that trace a path, rectangle, polygon or ellipse."""

    def sizes(*names: str) -> list[float]:
        return [_length(shape.get(name)) for name in names]

    tag = str(shape.tag).removeprefix(SVG)
    data = shape.get("d", "")
    if _PLAIN_PATH.fullmatch(data):  # Verovio's slurs and ties, by a quicker way
        start, *curves = map(_listed, data[1:].split("C"))
        return iter([("m", start), *(("c", curve) for curve in curves)])
    if tag == "rect":
        x, y, width, height = sizes("x", "y", "width", "height")
        values = [x, y, x + width, y, x + width, y + height, x, y + height]
    elif tag in ("polygon", "polyline"):
        values = _listed(shape.get("points", ""))
    elif tag in ("ellipse", "circle"):
        x, y, *radii = sizes("cx", "cy", *(("rx", "ry") if tag == "ellipse" else "rr"))
        return ((name, list(map(add, own, cycle((x, y))))) for name, own in _ellipse(*radii))
    else:
        return path_steps(data)
    steps = [("l" if at else "m", values[at : at + 2]) for at in range(0, len(values) - 1, 2)]
    return iter(steps + [("h", [])] * (tag != "polyline"))


@lru_cache
def _ellipse(a: float, b: float) -> list[Step]:
    return list(path_steps(ellipse_path(0, 0, a, b)))


def ellipse_path(x: float, y: float, a: float, b: float) -> str:
    """Return an ellipse with these radii as an SVG path. It has no arcs, since PDF has none."""
    i, j = a * _ROUND, b * _ROUND
    lower = f"M{x - a} {y}c0 {j} {a - i} {b} {a} {b}s{a} {j - b} {a} {-b}"
    return f"{lower}s{i - a} {-b} {-a} {-b}s{-a} {b - j} {-a} {b}z"


def matrices(transform: str) -> Iterator[Matrix]:
    """Yield the matrix of each step of a ``transform`` attribute, the outermost first."""
    for name, listed in _TRANSFORM.findall(transform):
        values = numbers(listed)
        if name == "translate":
            values = [1, 0, 0, 1, *values, 0][:6]
        elif name == "scale":
            values = [values[0], 0, 0, values[-1], 0, 0]
        elif name == "rotate":
            angle, x, y = [*values, 0, 0][:3]
            cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
            values = [cos, sin, -sin, cos, x - x * cos + y * sin, y - x * sin - y * cos]
        yield tuple(values)


def union(boxes: list[Box]) -> Box:
    """Return the box round several, or an empty one round none."""
    lefts, tops, rights, bottoms = zip(*boxes or [(0, 0, 0, 0)], strict=True)
    return min(lefts), min(tops), max(rights), max(bottoms)


@lru_cache(maxsize=4096)
def path_box(data: str) -> Box:
    return union(_trace(path_steps(data), 0))


def ink_of(elements: Iterable[Element], glyph_box: Callable[[str], Box]) -> list[Box]:
    """Return boxes that cover the ink of some elements. ``glyph_box`` takes a glyph's href."""
    boxes: list[Box] = []
    for element in elements:
        tag, transform = element.tag, element.get("transform")
        if tag == USE:
            left, top, right, bottom = box = glyph_box(element.get(HREF, ""))
            if left >= right:  # a space has no ink
                continue
            if placed := PLACED.fullmatch(transform or ""):
                x, y, across, down = map(float, placed.groups())
                y1, y2 = (top, bottom) if down > 0 else (bottom, top)  # a letter's y runs upwards
                boxes.append((x + left * across, y + y1 * down, x + right * across, y + y2 * down))
                continue
            own = [box]
        elif tag == GROUP:
            own = ink_of(element, glyph_box)
        elif line := _UPRIGHT_OR_LEVEL.fullmatch(element.get("d", "")):
            x1, y1, x2, y2 = map(int, line.groups())
            own = [_line_box(x1, y1, x2, y2, _length(element.get("stroke-width")) / 2)]
        else:
            own = _trace(outline(element), _length(element.get("stroke-width")) / 2)
        for matrix in reversed(list(matrices(transform))) if transform else ():
            own = [_moved(box, matrix) for box in own]
        boxes += own
    return boxes


def _line_box(x1: float, y1: float, x2: float, y2: float, half: float) -> Box:
    left, right = (x1, x2) if x1 < x2 else (x2, x1)
    top, bottom = (y1, y2) if y1 < y2 else (y2, y1)
    across, down = half if y1 != y2 else 0, half if x1 != x2 else 0
    return left - across, top - down, right + across, bottom + down


def _trace(steps: Iterator[Step], half: float) -> list[Box]:
    """Return a chain of boxes along a path that is drawn ``2 * half`` thick."""
    boxes = []
    x = y = 0.0
    start = [x, y]
    for operator, values in steps:
        values = values or start
        points = [(x, y), (values[-2], values[-1])]
        if operator == "m":
            start = values
        elif operator == "c" or (x != values[0] and y != values[1]):
            x1, y1, x2, y2, x3, y3 = values if operator == "c" else [x, y, *values, *values]
            count = min(int(abs(x3 - x) / _PIECE) + 2, 16)
            points = [
                (a * x + b * x1 + c * x2 + d * x3, a * y + b * y1 + c * y2 + d * y3)
                for a, b, c, d in _weights(count)
            ]
        if operator != "m":
            boxes += [_line_box(a, b, c, d, half) for (a, b), (c, d) in pairwise(points)]
        x, y = values[-2:]
    return boxes


@lru_cache
def _weights(count: int) -> list[tuple[float, float, float, float]]:
    """Return the Bézier weights of the points that cut a curve into ``count`` pieces."""
    times = (index / count for index in range(count + 1))
    return [((1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t * t * (1 - t), t**3) for t in times]


def _moved(box: Box, matrix: Matrix) -> Box:
    a, b, c, d, e, f = matrix
    if not b and not c:
        return _line_box(a * box[0] + e, d * box[1] + f, a * box[2] + e, d * box[3] + f, 0)
    xs = [a * x + c * y + e for x in box[::2] for y in box[1::2]]
    ys = [b * x + d * y + f for x in box[::2] for y in box[1::2]]
    return min(xs), min(ys), max(xs), max(ys)
