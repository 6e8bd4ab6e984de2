"""Reading a page as a player does: from its glyphs, and from where they stand on the staff.

Ids say only which note or staff a drawing belongs to. They never say what it shows.
"""

import re
from collections import Counter, defaultdict
from itertools import product
from typing import NamedTuple

from ...adapters.musicxml.document import Element
from ...notation.accidentals import VALUES
from ...notation.cent_labels import is_label
from ...notation.clefs import Clef
from ...notation.tones import Alter
from ..labels import numbers_in
from ..shapes import GROUP, HREF, PATH, SVG, USE
from ..signs import ACCIDENTALS

_NUMBER = re.compile(r"-?\d+\.?\d*")
_PLACE = re.compile(r"(-?[\d.]+)[ ,]+(-?[\d.]+)")
_new = tuple.__new__  # makes a named tuple in a third of the time
_SIGNS = {code: sign for sign, code in ACCIDENTALS.items()}
_CLEFS = {
    code: Clef(sign, 3, octave).middle  # the note on the line that the clef marks
    for sign, octaves in {
        "G": {"E050": 0, "E07A": 0, "E051": -2, "E052": -1, "E053": 1, "E054": 2},
        "C": {"E05C": 0, "E07B": 0, "E05D": -1},
        "F": {"E062": 0, "E07C": 0, "E063": -2, "E064": -1, "E065": 1, "E066": 2},
    }.items()
    for code, octave in octaves.items()
}
_OCTAVES = {"E510": 1, "E511": 1, "E512": 1, "E51C": 1, "E514": 2, "E515": 2, "E516": 2, "E51D": 2}
_OCTAVES |= {"E517": 3, "E518": 3, "E519": 3, "E51E": 3}
_CHORD_ALTERS = {"\uea64": -1, "\uea66": 1, "\U0001d12b": -2, "\U0001d12a": 2, "♭": -1, "♯": 1}
_CHORD_TONE = re.compile(f"(?:^|/)([A-G])([{''.join(_CHORD_ALTERS)}]?)")
_SHAPES = tuple(SVG + tag for tag in ("use", "path", "polygon", "polyline", "rect", "text"))
_READ_WITH_NOTES = frozenset(("notehead", "stem", "layer", "beam", "accid"))
_STAFF_MARKS = frozenset(("artic", "tupletNum", "verse", "mRpt", "meterSig", "bTrem", "fTrem"))


class Head(NamedTuple):
    """What a player reads from one note."""

    glyph: str  # the SMuFL code of its head, or its text in tablature
    step: int | None = None  # letters above C0, or None under a clef that gives no pitch
    alter: Alter = 0
    signed_by: int | None = None  # the note whose accidental is in force
    outline: str = ""  # of a plugin's sign that is in force, which adds to ``alter``
    string: int | None = None  # the line of a fret, from the top


class PageReading(NamedTuple):
    """What a page shows. A place is a staff and a measure; staff 0 stands for all of them."""

    heads: dict[int, Head]  # for each note or rest
    tied_to: set[int]
    places: set[tuple[int, int]]
    marks: Counter[tuple[int, int, str]]  # each class and glyph code, at each place
    texts: dict[tuple[int, int], str]


class _Glyph(NamedTuple):
    x: float
    y: float
    code: str


class _Event(NamedTuple):
    """A clef, a key signature or a note."""

    x: float
    kind: str
    glyphs: list[_Glyph]
    note: int | None = None
    alter: Alter | None = None  # of the note's own accidental
    drawing: Element | None = None
    outline: str = ""


def read_page(svg: Element) -> PageReading:
    """Return what a page shows. ``svg`` is its root, as ``finish_page`` left it."""
    page = PageReading({}, set(), set(), Counter(), {})
    for system in svg.xpath("*/*/*[@class='system']"):
        _System(page).read(system)
    return page


def _glyphs(group: Element) -> list[_Glyph]:
    return [
        _new(_Glyph, (float(place[1]), float(place[2]), use.get(HREF, "")[1:5]))
        for use in group.iter(USE)
        if (place := _PLACE.search(use.get("transform", "")))
    ]


def _text(group: Element) -> str:
    return "".join(str(each) for text in group.iter(f"{SVG}text") for each in text.itertext())


def _chord_names(text: str) -> list[str]:
    """Return a chord symbol's root and bass, as "chord B-1" or "chord C+0/F+1"."""
    tones = [
        f"{letter}{_CHORD_ALTERS.get(sign, 0):+}" for letter, sign in _CHORD_TONE.findall(text)
    ]
    # A slash and a letter may also be part of the chord's own text.
    return [f"chord {'/'.join(tones[:count])}" for count in (1, 2)[: len(tones)]]


def _number_of(group: Element) -> int | None:
    """Return which note of the file a drawing is, or None for one that we added."""
    numbers = numbers_in(group.get("id"))
    return numbers[1] if len(numbers) == 2 else None


class _System:
    """Reads one line of music, which has to state its own clefs and keys."""

    def __init__(self, page: PageReading) -> None:
        self._page = page
        self._measure = 0
        self._lines: dict[int, list[float]] = {}  # the heights of each staff's lines, from the top
        self._events: dict[int, list[list[_Event]]] = defaultdict(list)  # by staff, then measure
        self._octave_lines: list[tuple[int, Element]] = []

    def read(self, system: Element) -> None:
        ending, first = False, None
        for child in system.iterchildren(GROUP):
            kind, *others = child.get("class", "").split() or [""]
            if kind == "measure" and (numbers := numbers_in(child.get("id"))):
                self._measure = numbers[0]
                first = self._measure if first is None else first
                self._read_measure(child)
                self._page.marks[0, self._measure, "measure"] += 1
                self._page.marks[0, self._measure, "ending"] += ending
                ending = False
            elif kind == "ending":
                ending = "spanning" not in others and child.find(f".//{PATH}") is not None
                ending = ending or bool(_text(child))
            else:  # it goes on from an earlier line
                self._measure = first or 0
                self._read_mark(child, kind, others)
        for staff, measures in self._events.items():
            self._read_pitches(staff, measures)

    def _read_measure(self, measure: Element) -> None:
        events: dict[int, list[_Event]] = defaultdict(list)
        for child in measure.iterchildren(GROUP):
            kind, *others = child.get("class", "").split() or [""]
            if kind == "staff" and (numbers := numbers_in(child.get("id"))):
                self._read_staff(child, numbers[0], events)
            elif kind == "barLine":
                self._read_repeats(child)
            else:
                self._read_mark(child, kind, others)
        for staff, own in events.items():
            self._events[staff].append(own)

    def _read_repeats(self, barline: Element) -> None:
        for dot in _glyphs(barline) if len(barline) > 1 else ():
            lines = [float(_NUMBER.findall(path.get("d", ""))[0]) for path in barline.iter(PATH)]
            side = "forward" if lines and dot.x > lines[0] else "backward"
            self._page.marks[0, self._measure, side] += dot.code == "E044"

    def _read_mark(self, group: Element, kind: str, others: list[str]) -> None:
        """Read a mark outside the staff. One from an earlier line has its id as a class."""
        name = group.get("id") or next((each[3:] for each in others if each[:3] == "id-"), "")
        numbers = numbers_in(name)
        if not numbers or next(group.iter(*_SHAPES), None) is None:
            return
        if kind == "tie" and len(numbers) == 2:
            self._page.tied_to.add(numbers[1])
        elif kind == "octave":
            self._octave_lines.append((numbers[0], group))
        if group.get("id") or kind in ("dir", "dynam", "bracketSpan"):
            self._count(group, numbers[0], [kind, *others])

    def _count(self, group: Element, staff: int, classes: list[str]) -> None:
        codes = [use.get(HREF, "")[1:5] for use in group.iter(USE)]
        text = _text(group)
        names = [*classes, *codes, *(f"{ord(each):X}" for each in text if each >= "\ue000")]
        if classes[0] in ("dir", "dynam") and group.find(f"{SVG}rect") is not None:
            names.append("dashes")
        elif classes[0] == "dir" and is_label(text):
            names.append(f"cents {text.strip()}")
        elif classes[0] == "harm":
            names += _chord_names(text.removeprefix("("))
        elif classes[0] == "meterSig":
            names.append("time " + "".join(code[3] for code in codes))
        self._page.marks.update((staff, self._measure, name) for name in names)
        if text:
            place = (staff, self._measure)
            self._page.texts[place] = self._page.texts.get(place, "") + text

    def _read_staff(self, staff: Element, number: int, events: dict[int, list[_Event]]) -> None:
        if number not in self._lines:
            lines = (_NUMBER.findall(path.get("d", "")) for path in staff.iterchildren(PATH))
            self._lines[number] = [float(line[1]) for line in lines]
        self._page.places.update([(number, self._measure), (0, self._measure)])
        for group in staff.iter(GROUP):
            if (classes := group.get("class", "")) in _READ_WITH_NOTES:
                continue
            kind, _, others = classes.partition(" ")
            if kind == "note":
                self._read_note(group, events)
            elif kind in ("rest", "mRest"):
                if (note := _number_of(group)) is not None and group.find(USE) is not None:
                    self._page.heads[note] = Head("rest")
            elif kind in ("clef", "keySig") and (glyphs := _glyphs(group)):
                events[number].append(_Event(glyphs[0].x, kind, glyphs))
            elif kind == "barLine":
                self._read_repeats(group)
            elif kind == "multiRest":
                digits = "".join(each.code[3] for each in _glyphs(group) if each.code[:3] == "E08")
                bars = range(self._measure, self._measure + int(digits or 1))
                self._page.places.update(product((0, number), bars))
            elif kind in _STAFF_MARKS and next(group.iter(*_SHAPES), None) is not None:
                if kind in ("bTrem", "fTrem"):
                    self._page.marks[number, self._measure, "tremolo"] += 1
                else:
                    self._count(group, number, [kind, *others.split()])

    def _read_note(self, note: Element, events: dict[int, list[_Event]]) -> None:
        numbers = numbers_in(note.get("id"))
        if not numbers or note.get("visibility") == "hidden":
            return
        heads, signs, outline = [], [], ""
        for child in note:
            if (kind := child.get("class")) == "notehead":
                heads = _glyphs(child)[:1]
            elif kind == "accid" and len(child):
                signs += [each for each in _glyphs(child) if each.code in _SIGNS]
                outline = "".join(path.get("d", "") for path in child.iterchildren(PATH))
        if not heads:
            if (number := _number_of(note)) is not None and len(note):
                # It is a fret, or a square long note.
                self._page.heads[number] = Head(_text(note), string=self._string(note, numbers[0]))
            return
        for sign in [sign for sign in signs if abs(sign.y - heads[0].y) > 20]:
            signs.remove(sign)  # one above or below a note is an editor's suggestion
            self._page.marks[numbers[0], self._measure, "accidental-mark"] += 1
        alter = VALUES[_SIGNS[signs[-1].code]] if signs else 0 if outline else None
        x = signs[0].x if signs else heads[0].x  # an accidental also serves a unison beside it
        number = numbers[1] if len(numbers) == 2 else None
        events[numbers[0]].append(_new(_Event, (x, "note", heads, number, alter, note, outline)))
        if heads[0].code in ("E101", "E102", "E103"):
            self._page.marks[numbers[0], self._measure, "slash"] += 1

    def _string(self, note: Element, staff: int) -> int | None:
        lines = sorted(set(self._lines.get(staff, ())))
        for text in note.iterchildren(f"{SVG}text") if lines else ():
            return 1 + lines.index(min(lines, key=lambda y: abs(y - float(text.get("y", 0)))))
        return None

    def _read_pitches(self, staff: int, measures: list[list[_Event]]) -> None:
        lines = self._lines.get(staff) or [0]
        half_space = (lines[1] - lines[0]) / 2 if len(lines) > 1 else 90
        spans = [_span(line, lines[0]) for own, line in self._octave_lines if own == staff]
        clef, key = None, dict[int, Alter]()
        for events in measures:
            in_force: dict[int, tuple[Alter, int | None, str]] = {}
            for _, kind, glyphs, note, alter, drawing, outline in sorted(events, key=lambda e: e.x):
                if kind == "clef":
                    clef = glyphs[0]
                    continue
                if clef is None or clef.code not in _CLEFS:
                    head = Head(glyphs[0].code)
                else:
                    steps = [_CLEFS[clef.code] + round((clef.y - g.y) / half_space) for g in glyphs]
                    if kind == "keySig":
                        signs = zip(steps, glyphs, strict=True)
                        key = {step % 7: VALUES.get(_SIGNS.get(g.code), 0) for step, g in signs}
                        in_force = {}
                        continue
                    if alter is not None:
                        in_force[steps[0]] = (alter, note, outline)
                    read = in_force.get(steps[0]) or (key.get(steps[0] % 7, 0), None, "")
                    octaves = _octaves(drawing, spans) if spans and drawing is not None else 0
                    head = _new(Head, (glyphs[0].code, steps[0] + 7 * octaves, *read, None))
                if note is not None:
                    self._page.heads[note] = head


def _octaves(note: Element, spans: list[tuple[float, float, int]]) -> int:
    """Return the octaves of the line over a note, or over any other head on its stem."""
    parent = next(note.iterancestors())
    chord = parent if parent.get("class", "").startswith("chord") else note
    heads = chord.iterfind(f".//{GROUP}[@class='notehead']")
    xs = [glyph.x for head in heads for glyph in _glyphs(head)[:1]]
    return next((n for start, end, n in spans[::-1] if any(start <= x <= end for x in xs)), 0)


def _span(line: Element, top: float) -> tuple[float, float, int]:
    """Return the noteheads' first and last x under an octave line, and its octaves upwards."""
    glyphs = _glyphs(line)
    sign = next((glyph for glyph in glyphs if glyph.code in _OCTAVES), None)
    strokes = line.iter(PATH, f"{SVG}polyline")
    xs = [
        float(x) for s in strokes for x in _NUMBER.findall(s.get("d") or s.get("points", ""))[::2]
    ]
    if sign is None:
        return 0, 0, 0
    octaves = _OCTAVES[sign.code] * (1 if sign.y < top else -1)
    return glyphs[0].x - 90, max(xs, default=sign.x + 360) - 90, octaves
