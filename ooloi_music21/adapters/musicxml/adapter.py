"""Reading and transposing a MusicXML document, for the public functions."""

from collections.abc import Iterator
from functools import cache
from typing import TYPE_CHECKING

from ...notation.accidentals import Family, family_of
from ...notation.staff_settings import Plan
from ...notation.tones import Tone
from .document import Document, parts_of
from .elements import read_pitch, staff_of
from .part_settings import read_settings
from .timing import in_measure, supplied_alters, timed_measures
from .transposing.part_list import is_concert_score, mark_concert_score, set_instrument

if TYPE_CHECKING:
    from ...notation.note_list import PlacedTone

_TITLES = "work/work-title | movement-title | credit/credit-words"


class XmlScore:
    """Reads a document's part settings and notes, and rewrites it in place."""

    one_flag_per_part = False

    def __init__(self, document: Document) -> None:
        self.name = document.name
        self.concert = is_concert_score(document.root)
        self._root = document.root
        self._sources = [read_settings(part) for part in parts_of(document)]
        self.parts = [source.settings for source in self._sources]

    def rewrite(self, plans: list[Plan]) -> list[tuple[str, list[str]]]:
        """Follow the plans. Return each part's name, and the measures of notes put out of range."""
        from ...transposition.apply import NoteMover
        from .transposing.attributes import write_settings
        from .transposing.walk import PartWalk

        @cache
        def family() -> Family:
            signs = self._root.iter("accidental", "key-accidental")
            return family_of((sign.text or "").strip() for sign in signs)

        sources = {id(source.settings): source for source in self._sources}
        out_of_range = []
        for plan in plans:
            if not plan.changes_nothing:
                source, mover = sources[id(plan.part)], NoteMover(plan, family)
                PartWalk(source.part, mover).run()
                out_of_range.append(mover.finish())
                write_settings(source, plan)
                if plan.new_name and plan.instrument:
                    set_instrument(source.part, plan.instrument)
        return out_of_range

    def mark_concert(self, concert: bool) -> None:
        mark_concert_score(self._root, concert)

    def titles(self) -> list[str]:
        return [element.text or "" for element in self._root.xpath(_TITLES)]

    def tones(self) -> "Iterator[PlacedTone]":
        """Yield every pitched note, part by part in the order of the file."""
        from ...notation.note_list import PlacedTone

        for part, settings, _ in self._sources:
            supplied = supplied_alters(part)
            for index, (measure, timed) in enumerate(timed_measures(part)):
                number = measure.get("number", "?")
                with in_measure(part, measure):
                    for note, onset in timed.onsets.items():
                        if (pitch := note.find("pitch")) is not None:
                            step, alter = read_pitch(pitch)
                            tone = Tone(step, supplied.get(note, alter))
                            yield PlacedTone(settings, number, (index, onset), staff_of(note), tone)
