"""The SVG shapes that our pages hold, as PDF's drawing operators."""

import math
import re
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from fontTools.pens.basePen import BasePen
from fontTools.svgLib.path import parse_path

from ..adapters.musicxml.document import Element
from .text_outlines import HREF, SVG

_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")
_LINE = re.compile(r"M(-?\d+) (-?\d+) L(-?\d+) (-?\d+)")  # most paths: staff lines and stems
_TRANSFORM = re.compile(r"(\w+)\(([^)]*)\)")
_STYLES = {
    "stroke-linecap": {"butt": "0 J", "round": "1 J", "square": "2 J"},
    "stroke-linejoin": {"miter": "0 j", "round": "1 j", "bevel": "2 j"},
}
_COLOURS = {"white": "#ffffff", "red": "#ff0000", "green": "#008000", "blue": "#0000ff"}
_Point = tuple[float, float]


class Paint(NamedTuple):
    fill: bool = True
    stroke: bool = False


class _Pen(BasePen):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__()
        self.operators: list[str] = []

    def _add(self, operator: str, *points: _Point) -> None:
        self.operators.append(_operator(operator, *(value for xy in points for value in xy)))

    def _moveTo(self, point: _Point) -> None:
        self._add("m", point)

    def _lineTo(self, point: _Point) -> None:
        self._add("l", point)

    def _curveToOne(self, *points: _Point) -> None:
        self._add("c", *points)

    def _closePath(self) -> None:
        self._add("h")


def _operator(name: str, *values: float, places: int = 2) -> str:
    """PDF has no exponents."""
    return " ".join([*(f"{value:.{places}f}".rstrip("0").rstrip(".") for value in values), name])


def _numbers(text: str | None) -> list[float]:
    return [float(number) for number in _NUMBER.findall(text or "")]


def path_operators(data: str) -> str:
    """Return the operators that trace an SVG path.

    >>> path_operators("M0 0h10v-5z")
    '0 0 m 10 0 l 10 -5 l 0 0 l h'
    """
    if line := _LINE.fullmatch(data):
        return line.expand(r"\1 \2 m \3 \4 l")
    pen = _Pen()
    parse_path(data, pen)
    return " ".join(pen.operators)


def _transforms(text: str) -> Iterator[str]:
    for name, listed in _TRANSFORM.findall(text):
        values: Any = _numbers(listed)
        if name == "translate":
            values = [1, 0, 0, 1, *values, 0][:6]
        elif name == "scale":
            values = [values[0], 0, 0, values[-1], 0, 0]
        elif name == "rotate":
            angle, x, y = [*values, 0, 0][:3]
            cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
            values = [cos, sin, -sin, cos, x - x * cos + y * sin, y - x * sin - y * cos]
        yield _operator("cm", *values, places=8)


def _colour(text: str, operator: str) -> str:
    """MusicXML's eight digits begin with the opacity, which paper does without."""
    digits = _COLOURS.get(text, text)[1:][-6:]
    red_green_blue = bytes.fromhex(digits) if re.fullmatch("[0-9a-fA-F]{6}", digits) else bytes(3)
    return _operator(operator, *(value / 255 for value in red_green_blue), places=3)


def _outline(shape: Element) -> str:
    def sizes(*names: str) -> list[float]:
        return [(_numbers(shape.get(name)) or [0])[0] for name in names]

    tag = str(shape.tag).removeprefix(SVG)
    if tag == "path":
        return path_operators(shape.get("d", ""))
    if tag == "rect":
        return _operator("re", *sizes("x", "y", "width", "height"))
    if tag in ("polygon", "polyline") and (points := shape.get("points")):
        return path_operators(f"M{points}{'Z' * (tag == 'polygon')}")
    if tag == "ellipse":
        x, y, across, down = sizes("cx", "cy", "rx", "ry")
        half = f"A{across} {down} 0 0 0"
        return path_operators(f"M{x - across} {y}{half} {x + across} {y}{half} {x - across} {y}Z")
    return ""


def paint(element: Element, use: Callable[[str], str], outer: Paint, out: list[str]) -> None:
    """Add the operators that draw an element. ``use`` gives those for a shared shape's id."""
    state: list[str] = []
    own = outer
    for name, value in element.items():
        if name == "transform":
            state += _transforms(value)
        elif name == "fill":
            own = own._replace(fill=value != "none")
            state.append(_colour(value, "rg"))
        elif name == "stroke":
            own = own._replace(stroke=value != "none")
            state.append(_colour(value, "RG"))
        elif name == "stroke-width":
            state.append(_operator("w", *_numbers(value)[:1] or [1]))
        elif name == "stroke-dasharray":
            state.append(f"[{_operator(']', *_numbers(value))} 0 d")
        elif name in _STYLES:
            state.append(_STYLES[name].get(value, ""))
    if state:
        out += ("q", *state)
    if element.tag == f"{SVG}g":
        for child in element:
            paint(child, use, own, out)
    elif element.tag == f"{SVG}use":
        out.append(use(element.get(HREF, "")[1:]))
    elif outline := _outline(element):
        # Filling a bare line would add a hairline to it.
        fill = own.fill and not _LINE.fullmatch(element.get("d", ""))
        fill = fill and element.get("fill-opacity") not in ("0", "0.0")
        out += (outline, "nSfB"[2 * fill + own.stroke])
    if state:
        out.append("Q")
