"""Placing systems on pages, with a heading on the first page and a running head on the others."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from lxml import etree

from ..adapters.musicxml.document import Document, Element
from ..errors import warn
from ..extraction import title_block
from ..extraction.title_block import MARGIN, POINT, number_in, page_size, read_heading, staff_height
from .drawings import Glyphs, System, drawing_bytes
from .paper import SMALLEST_STAFF, PageOptions
from .shapes import GROUP
from .style import SPACE, STAFF
from .text_outlines import Run, set_line

_ROOM_FOR_A_STAFF = 2.9  # in staff heights, when choosing a size at which a score fits
_BELOW_HEADING = 3  # millimetres, and likewise above the rights
_RUNNING_HEAD = 10  # points
_ALIGNS = {"left": 0.0, "center": 0.5, "right": 1.0}
_INK_GAP = 2 * SPACE  # the least between two systems
_STAFF_GAP = 7 * SPACE  # the least between their staves
_SYSTEM_GAP = 10 * SPACE  # the same, for systems of several staves
_WIDEST_GAP = 1.7  # times as much, to fill a page


class Placed(NamedTuple):
    """A drawing, with the place of its origin and the size of its unit in millimetres."""

    drawing: bytes
    x: float
    y: float
    scale: float


class Page(NamedTuple):
    drawings: list[Placed]
    width: float
    height: float


class Book:
    """The page design of a document, and the systems and glyphs that go on its pages."""

    def __init__(self, document: Document, suffix: str, options: PageOptions) -> None:
        root = document.root
        self.name, self.suffix = document.name, suffix
        self.systems: list[System] = []
        self.glyphs = Glyphs()
        self._heading = read_heading(root)
        self._size_was_given = options.staff_size is not None
        self._width, self._height = options.paper or page_size(root) or title_block.A4
        fitting = (self._height - 2 * MARGIN) / (_ROOM_FOR_A_STAFF * _staff_count(root))
        usual = max(min(staff_height(root) or title_block.STAFF, fitting), SMALLEST_STAFF)
        self._scale = (options.staff_size or usual) / STAFF
        self.line_width = (self._width - 2 * MARGIN) / self._scale  # in Verovio's units

    @property
    def title(self) -> str:
        """The work's title and the part's name."""
        names = (self._heading.get(role, [])[:1] for role in ("title", "part name"))
        return " – ".join(name for lines in names for name in lines)

    def pages(self) -> list[Page]:
        """Return the pages. In an SVG, each ends where its music does."""
        head, depth = title_block.lay_out(self._heading)
        foot = title_block.foot_lines(self._heading)
        foot_depth = foot[-1].top + foot[-1].size * POINT if foot else 0
        top = MARGIN + min(depth + _BELOW_HEADING * bool(head), self._height / 3)
        below = max(MARGIN, min(foot_depth + 7 + _BELOW_HEADING, self._height / 3))
        pages: list[Page] = []
        done, gap = 0, _WIDEST_GAP
        while done < len(self.systems):
            room = (self._height - top - below) / self._scale
            systems = self._fitting(done, room)
            done += len(systems)
            # The last page keeps the spacing of the one before it.
            gap = _filling_gap(systems, room, _WIDEST_GAP if self.systems[done:] else gap)
            drawings, bottom = self._place(systems, gap, top, room)
            height = self._height if self.suffix == ".pdf" else bottom + below
            if pages:
                lines = [(line, MARGIN - 7) for line in self._running_head(len(pages) + 1)]
            else:
                lines = [(line, MARGIN) for line in head]
                lines += [(line, height - below + _BELOW_HEADING) for line in foot]
            pages.append(Page([self._set_lines(lines), *drawings], self._width, height))
            top = below = MARGIN
        return pages

    def _fitting(self, start: int, room: float) -> list[System]:
        """Return as many systems as a page has room for, and at least one."""
        stop = start + 1
        while stop < len(self.systems) and _depth(self.systems[start : stop + 1], 1) <= room:
            stop += 1
        return self.systems[start:stop]

    def _place(
        self, systems: Sequence[System], gap: float, top: float, room: float
    ) -> tuple[list[Placed], float]:
        """Return a page's systems in place, and where they end. One too tall is reduced."""
        fit = min(1, room / (_depth(systems, gap) or 1))
        if fit < 0.95 and self._size_was_given:
            warn(
                f"{self.name}: at this staff size a system is too tall for the paper, so it was "
                "reduced. Choose a smaller staff size or larger paper."
            )
        scale = self._scale * fit
        left = (self._width - scale * self.line_width) / 2
        drawings = [
            Placed(each.drawing, left, top + scale * origin, scale * each.scale)
            for each, origin in zip(systems, _origins(systems, gap), strict=True)
        ]
        return drawings, top + scale * _depth(systems, gap)

    def _running_head(self, number: int) -> list[title_block.Line]:
        texts = {"center": self.title, "right" if number % 2 else "left": str(number)}
        return [
            title_block.Line("", text, align, _RUNNING_HEAD, 0)
            for align, text in texts.items()
            if text
        ]

    def _set_lines(self, lines: Sequence[tuple[title_block.Line, float]]) -> Placed:
        """Set lines of text, each measured from its own top. One too long is set smaller."""
        group = etree.Element(GROUP)
        width = 100 * (self._width - 2 * MARGIN)  # in hundredths of a millimetre
        for line, top in lines:
            run = Run(line.text, 100 * line.size * POINT, bold=line.role == "part name")
            beside = any(o.top == line.top and o.align != line.align for o, t in lines if t == top)
            most = width * (1 if not beside else 0.85 if line.align == "center" else 0.48)
            run = run._replace(size=run.size * min(1, most / (run.width or 1)))
            anchor, base = _ALIGNS[line.align], 100 * (top + line.top + 0.85 * line.size * POINT)
            group.append(set_line([run], anchor * width, base, self.glyphs, anchor))
        return Placed(drawing_bytes(group, self.glyphs, self.suffix), MARGIN, 0, 0.01)


def _origins(systems: Sequence[System], gap: float) -> Iterator[float]:
    """Yield each system's origin, from the top of the first. ``gap`` widens the least spacing."""
    yield (origin := -systems[0].top)
    for above, below in pairwise(systems):
        least = _SYSTEM_GAP if below.staves_bottom - below.staves_top > 2 * STAFF else _STAFF_GAP
        origin += max(
            above.bottom + _INK_GAP * gap - below.top,
            above.staves_bottom + least * gap - below.staves_top,
        )
        yield origin


def _depth(systems: Sequence[System], gap: float) -> float:
    return list(_origins(systems, gap))[-1] + systems[-1].bottom


def _filling_gap(systems: Sequence[System], room: float, widest: float) -> float:
    """Return the widest spacing, up to a limit, at which systems stay on their page."""
    gaps = (widest - step / 100 for step in range(round(100 * (widest - 1))))
    return next((gap for gap in gaps if _depth(systems, gap) <= room), 1)


def _staff_count(root: Element) -> int:
    counts = (
        number_in(part.findtext("measure/attributes/staves")) for part in root.findall("part")
    )
    return max(sum(max(int(count or 1), 1) for count in counts), 1)
