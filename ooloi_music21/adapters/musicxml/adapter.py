"""A MusicXML document as the planners see it."""

from collections.abc import Iterator
from functools import cache

from ...notation.accidentals import Family, family_of
from ...notation.note_list import PlacedTone
from ...notation.staff_settings import Plan
from ...notation.tones import Tone
from .document import Document, parts_of
from .elements import BadValue, read_pitch, staff_of
from .part_settings import read_settings
from .timing import Divisions, supplied_alters, timeline
from .transposing.part_list import is_concert_score, mark_concert_score, relabel

_TITLES = "work/work-title | movement-title | credit/credit-words"


class XmlScore:
    """Reads a document's outlines and notes, and rewrites it in place."""

    one_flag_per_part = False

    def __init__(self, document: Document) -> None:
        self.name = document.name
        self.concert = is_concert_score(document.root)
        self._root = document.root
        self._sources = [read_settings(part) for part in parts_of(document)]
        self.outlines = [source.outline for source in self._sources]

    def rewrite(self, plans: list[Plan]) -> list[tuple[str, list[str]]]:
        """Carry out the plans. Return each part's name, and where its notes left its range."""
        from .transposing.attributes import write_settings
        from .transposing.walk import PartWalk

        @cache
        def family() -> Family:
            signs = self._root.iter("accidental", "key-accidental")
            return family_of((sign.text or "").strip() for sign in signs)

        sources = {id(source.outline): source for source in self._sources}
        strays = []
        for plan in plans:
            if plan.idle:
                continue
            source = sources[id(plan.outline)]
            walk = PartWalk(source, plan, family)
            walk.run()
            try:
                write_settings(source, plan)
            except BadValue as error:
                raise error.located(source.part.location) from None
            if plan.new_name and plan.instrument:
                relabel(source.part, plan.new_name, plan.instrument)
            strays.append((plan.new_name or plan.outline.name or plan.outline.id, walk.page.strays))
        return strays

    def mark_concert(self, concert: bool) -> None:
        mark_concert_score(self._root, concert)

    def titles(self) -> list[str]:
        return [element.text or "" for element in self._root.xpath(_TITLES)]

    def tones(self) -> Iterator[PlacedTone]:
        """Yield every pitched note, part by part in the order of the file."""
        for part, outline, _ in self._sources:
            supplied = supplied_alters(part)
            divisions: Divisions = 1
            for index, measure in enumerate(part.element.iterchildren("measure")):
                try:
                    onsets, _length, divisions = timeline(measure, divisions)
                    for note, onset in onsets.items():
                        if (pitch := note.find("pitch")) is not None:
                            tone = read_pitch(pitch)
                            tone = Tone(tone.diatonic_step, supplied.get(note, tone.alter))
                            number = measure.get("number", "?")
                            yield PlacedTone(outline, number, (index, onset), staff_of(note), tone)
                except BadValue as error:
                    raise error.located(part.at(measure)) from None
