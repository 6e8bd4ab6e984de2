"""Turning SVG shapes into PDF's drawing operators."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import NamedTuple

from lxml import etree

from ..adapters.musicxml.document import Element
from .shapes import GROUP, HREF, LINE, PLACED, USE, Step, matrices, numbers, outline

_STYLED = "styled-group"
_STYLES = {
    "stroke-linecap": {"butt": "0 J", "round": "1 J", "square": "2 J"},
    "stroke-linejoin": {"miter": "0 j", "round": "1 j", "bevel": "2 j"},
}
_STYLING = {"transform", "fill", "stroke", "stroke-width", "stroke-dasharray", *_STYLES}
_STEPS = {"m": "{:.1f} " * 2 + "m", "l": "{:.1f} " * 2 + "l", "c": "{:.1f} " * 6 + "c", "h": "h"}
_COLOURS = {"white": "#ffffff", "red": "#ff0000", "green": "#008000", "blue": "#0000ff"}


class _Paint(NamedTuple):
    fill: bool = True
    stroke: bool = False


def operator(name: str, values: Iterable[float], places: int = 2) -> str:
    """Return an operator after its numbers, which in PDF may have no exponents."""
    return " ".join([*[f"{value:.{places}f}".rstrip("0").rstrip(".") for value in values], name])


def path_operators(steps: Iterable[Step]) -> str:
    return " ".join([_STEPS[name].format(*values) for name, values in steps]).replace(".0 ", " ")


def paint(element: Element, use: Callable[[str], str]) -> str:
    """Return the operators that draw an element, and flatten it. ``use`` draws a glyph's href."""
    etree.strip_attributes(element, "class")
    for group in [each for each in element.iter(GROUP) if each.keys() or each is element]:
        group.tag = _STYLED
    etree.strip_tags(element, GROUP)  # half of all elements are groups that change nothing
    return "\n".join(_paint([element], use, _Paint()))


def _paint(elements: Iterable[Element], use: Callable[[str], str], outer: _Paint) -> list[str]:
    out, lines = list[str](), defaultdict[str, list[str]](list)  # the lines go by their width
    for element in elements:
        attributes = element.items()
        if len(attributes) == 2:  # the two commonest shapes, by a quicker way
            (first_name, first), (second_name, second) = attributes
            if second_name == "stroke-width" and outer.stroke and LINE.fullmatch(first):
                lines[second].append(first)
                continue
            if first_name == HREF and (placed := PLACED.fullmatch(second)):
                x, y, across, down = placed.groups()
                out.append(f"q {across} 0 0 {down} {x} {y} cm {use(first)} Q")
                continue
        state, own = _read_style(tuple(e for e in attributes if e[0] in _STYLING), outer)
        if state:
            out += ("q", *state)
        if (tag := element.tag) == _STYLED:
            out += _paint(element, use, own)
        elif tag == USE:
            out.append(use(element.get(HREF, "")))
        elif path := path_operators(outline(element)):
            # Filling a bare line would add a hairline to it.
            fill = own.fill and not LINE.fullmatch(element.get("d", ""))
            fill = fill and element.get("fill-opacity") not in ("0", "0.0")
            out += (path, "nSfB"[2 * fill + own.stroke])
        if state:
            out.append("Q")
    strokes = (f"q {width} w {' l S '.join(own)} l S Q" for width, own in lines.items())
    return [*(each.replace("M", "").replace(" L", " m ") for each in strokes), *out]


@lru_cache(maxsize=256)
def _read_style(attributes: Iterable[tuple[str, str]], own: _Paint) -> tuple[list[str], _Paint]:
    """Return the operators that set an element's style, and whether it is filled and stroked."""
    state: list[str] = []
    for name, value in attributes:
        if name == "transform":
            state += (operator("cm", matrix, places=8) for matrix in matrices(value))
        elif name == "fill":
            own = own._replace(fill=value != "none")
            state.append(_colour(value, "rg"))
        elif name == "stroke":
            own = own._replace(stroke=value != "none")
            state.append(_colour(value, "RG"))
        elif name == "stroke-width":
            state.append(operator("w", numbers(value)[:1] or [1]))
        elif name == "stroke-dasharray":
            state.append(f"[{operator(']', numbers(value))} 0 d")
        else:
            state.append(_STYLES[name].get(value, ""))
    return state, own


def _colour(text: str, name: str) -> str:
    """Return the operator that sets a colour. The opacity in MusicXML's eight digits is dropped."""
    digits = _COLOURS.get(text, text)[1:][-6:]
    red_green_blue = bytes.fromhex(digits) if re.fullmatch("[0-9a-fA-F]{6}", digits) else bytes(3)
    return operator(name, (value / 255 for value in red_green_blue), places=3)
