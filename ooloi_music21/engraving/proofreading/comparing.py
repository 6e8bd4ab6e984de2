"""Comparing what was read from the pages with the score, and warning of each difference."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import product
from typing import NamedTuple

from ...adapters.musicxml.document import Document, Element, Part
from ...adapters.musicxml.elements import family_in, is_hidden, number_in, staff_of
from ...adapters.musicxml.reading.shorthands import music_of
from ...adapters.musicxml.reading.view import PartView
from ...notation.accidentals import FAMILIES, VALUES, Family, records, sign_for
from ...notation.cent_labels import cent_labels
from ...notation.measure_warnings import MeasureWarnings
from ...notation.tones import Tone
from ..labels import columns, movement_titles, parts_from_top, staves_of_parts
from ..signs import NOTEHEADS
from .marks import Mark, letters, wanted_marks
from .reading import Head, PageReading

_CURE = "Correct it by hand, or save the music as .musicxml and print it from a notation program."
_HEADS = {
    **NOTEHEADS,
    "x": ("E0A9", "E0B5", "E0B6"),
    "cross": ("E0AF",),
    "circle-x": ("E0B3",),
    "diamond": ("E0D9", "E0DB"),
    "slash": ("E101", "E102", "E103"),
}
_PLAIN_HEADS = ("normal", "so", "")
_Labels = Counter[tuple[int, str]]


class _Note(NamedTuple):
    number: int
    element: Element
    tone: Tone | None  # None for a rest, a drum or a slash
    head: str


def proofread(document: Document, pages: Iterable[PageReading]) -> None:
    """Warn of each difference between a score and its pages."""
    parts = parts_from_top(document)
    staves = staves_of_parts([part.element for part in parts])
    expected, count, titles = [], 0, set(movement_titles(document.root))
    for part, own, measures in zip(parts, staves, columns(document.root, parts), strict=True):
        expected.append(_Expected(part, own, measures, count, titles))
        count += expected[-1].note_count
    seen = PageReading({}, set(), set(), Counter(), {})
    for page in pages:
        for gathered, more in zip(seen, page, strict=True):
            gathered.update(more)  # type: ignore[attr-defined]
    for each in expected:
        each.compare(seen, alone=len(parts) == 1)


def _drawn(head: Head) -> str | None:
    """Return the plugin's sign that is in force on a note, if any."""
    signs = records().values() if head.outline else ()
    return next((sign.glyph for sign in signs if sign.outline == head.outline), None)


class _Expected:
    """What the pages have to show of one part."""

    def __init__(
        self,
        part: Part,
        staves: range,
        measures: list[Element | None],
        first_note: int,
        titles: set[Element],
    ) -> None:
        self._part, self._staves, self._measures = part, staves, measures
        self._view = view = PartView(part)
        self._shorthands = [(view.all[each.bar], each) for each in view.shorthands]
        self._settings = view.settings
        self._titles, self._marks = titles, wanted_marks(part, titles)
        self._notes: dict[Element | None, list[_Note]] = defaultdict(list)
        self._tones: dict[int | None, Tone | None] = {}
        heads = {head.getparent(): head.text or "" for head in part.element.iter("notehead")}
        notes, written = part.element.xpath("measure/note"), view.written_tones()
        self.note_count = len(notes)
        for number, note in enumerate(notes, first_note):
            if not is_hidden(note) and (head := heads.get(note, "").strip()) != "none":
                self._tones[number] = tone = None if head == "slash" else written.get(note)
                self._notes[note.getparent()].append(_Note(number, note, tone, head))

    def compare(self, seen: PageReading, alone: bool) -> None:
        warnings = MeasureWarnings(self._part.location, self._part.movements)
        replaced = set(self._replaced(seen))
        marks = wanted_marks(self._part, replaced | self._titles) if replaced else self._marks
        present = [(bar, each) for bar, each in enumerate(self._measures) if each is not None]
        microtonal = any(tone and tone.alter % 100 for tone in self._tones.values())
        labels = self._labels(seen, replaced) if microtonal else {}
        for own_index, (index, measure) in enumerate(present):
            warnings.measure = own_index, measure.get("number", "?")
            if measure.get("non-controlling") == "yes" and not alone:
                warnings.add(f"its barlines are drawn in line with the other parts'. {_CURE}")
            for note in self._notes.get(measure, ()):
                if note.element not in replaced and (fault := self._fault(note, index, seen)):
                    warnings.add(f"{fault} {_CURE}")
            for mark, count in marks.get(measure, {}).items():
                if not self._is_drawn(mark, count, index, seen):
                    warnings.add(f"the page does not show: {mark.name}. {_CURE}")
            for (staff, text), count in labels.get(own_index, Counter()).items():
                if seen.marks[self._staves[0] + staff - 1, index, f"cents {text}"] != count:
                    warnings.add(f"the cents of a note are not labelled as {text}. {_CURE}")
        warnings.report("print")

    def _labels(self, seen: PageReading, replaced: set[Element]) -> dict[int, _Labels]:
        """Return the staff and text of each label that a measure needs beside the page's signs."""
        heads = {n.element: seen.heads.get(n.number) for own in self._notes.values() for n in own}
        family, found = family_in(self._part), defaultdict[int, _Labels](Counter)
        if family is Family.JUST and not any(head.outline for head in seen.heads.values()):
            family = Family.STEIN
        notes = (
            note._replace(sign=_drawn(head) or sign_for(head.alter, family))
            for note in self._view.tones()
            if (head := heads.get(note.source)) and note.source not in replaced
        )
        for note, text in cent_labels(notes, family):
            found[note.at[0]][note.staff, text] += 1
        return found

    def _replaced(self, seen: PageReading) -> Iterator[Element]:
        """Yield the notes that are rightly drawn as slashes, or as a repeat of an earlier bar."""
        indexes = {measure: index for index, measure in enumerate(self._measures)}
        for measure, (sign, _, staff, notes, _) in self._shorthands:
            place = (self._staves[0] + staff - 1, indexes[measure])
            silent = all(note.find("rest") is not None for note in notes)
            if silent or (sign.tag == "slash" and seen.marks[*place, "slash"]):
                yield from notes
            elif seen.marks[*place, "mRpt"] and (previous := measure.getprevious()) is not None:
                earlier = [note for note in previous.iter("note") if staff_of(note) == staff]
                yield from notes if music_of(notes) == music_of(earlier) else ()

    def _fault(self, note: _Note, index: int, seen: PageReading) -> str | None:
        head = seen.heads.get(note.number)
        if head is None:
            if note.element.find("rest") is None:
                return "a note is missing from the page."
            # A rest may be part of a multi-measure rest, or on a staff that is left out.
            return None if (0, index) in seen.places else "a bar of rest is missing from the page."
        if head.step is None:
            return self._fault_without_pitch(note, head, index)
        if note.tone and not self._reads_as(note, note.tone, head, seen):
            return "a note on the page reads as another pitch."
        if note.head not in _PLAIN_HEADS and head.glyph not in _HEADS.get(note.head, ()):
            return f'the notehead "{note.head}" is drawn as an ordinary one.'
        return None

    def _fault_without_pitch(self, note: _Note, head: Head, index: int) -> str | None:
        """Check a note that was drawn as a fret, or with no clef that gives its pitch."""
        if note.tone is None:
            return None
        if head.glyph.startswith("("):
            return "a note has no string and fret, so the tablature shows its name in brackets."
        if head.glyph.isdecimal():
            wanted = [number_in(note.element.findtext(f".//{tag}")) for tag in ("string", "fret")]
            right = wanted == [head.string, int(head.glyph)]
            return None if right else "the tablature shows another string or fret."
        staff = min(staff_of(note.element), len(self._settings.moments[0].staves)) - 1
        clefs = (self._settings.at((at, 0))[staff].clef for at in (index, index + 1))
        square = note.element.findtext("type") in ("long", "maxima")
        return None if square or not all(c.shows_pitch for c in clefs) else "a clef is missing."

    def _reads_as(self, note: _Note, tone: Tone, head: Head, seen: PageReading) -> bool:
        if head.step != tone.diatonic_step:
            return False
        head = (
            head._replace(alter=head.alter + VALUES.get(_drawn(head), 0)) if head.outline else head
        )
        if head.alter == tone.alter or (
            note.number in seen.tied_to and head.signed_by != note.number
        ):
            return True
        cents_off = abs(float(head.alter - tone.alter))
        # A microtonal sign is only near the pitch, and holds for later notes of the same pitch.
        if head.signed_by == note.number:
            sign = (note.element.findtext("accidental") or "").strip()
            if head.outline or (sign in FAMILIES and VALUES[sign] == head.alter):
                return cents_off <= 50
        elif (signed := self._tones.get(head.signed_by)) and signed.alter == tone.alter:
            return cents_off <= 50
        return cents_off < 50 and tone.alter % 100 != 0

    def _is_drawn(self, mark: Mark, count: int, index: int, seen: PageReading) -> bool:
        if mark.text:
            drawn = (seen.texts.get((staff, index), "") for staff in self._staves)
            return mark.text in letters("".join(drawn))
        if mark.everywhere:  # two repeat signs share a barline, and rests gather into one measure
            near = range(index - 1, index + 2)
            first = next((at for at in range(index, 0, -1) if seen.marks[0, at, "measure"]), 0)
            return any(seen.marks[0, at, name] for at in (*near, first) for name in mark.shown_by)
        if not any(
            (staff, index) in seen.places for staff in self._staves
        ):  # it rests on this line
            return mark.name in ("time signature", "fermata") and (0, index) in seen.places
        bars = range(index, index + 1 + mark.reach)
        return sum(map(seen.marks.__getitem__, product(self._staves, bars, mark.shown_by))) >= count
