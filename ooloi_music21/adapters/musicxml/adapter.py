"""Reading and transposing a MusicXML document, for the public functions."""

from collections.abc import Iterable, Iterator
from functools import cache, partial
from typing import TYPE_CHECKING

from ...notation.staff_settings import PartSettings, Plan
from .document import WORDS, Document, Element
from .elements import family_in
from .reading.view import PartView, ScoreView
from .transposing.part_list import is_concert_score, mark_concert_score, set_instrument

if TYPE_CHECKING:
    from ...notation.measure_warnings import MeasureAt
    from ...notation.modes import Sounding
    from ...notation.movements import BarSigns
    from ...notation.note_list import PlacedTone

_TITLES = "work/work-title | movement-title | credit/credit-words"


class XmlScore:
    """Reads a document's part settings and notes, and rewrites it in place."""

    one_flag_per_part = False

    def __init__(self, document: Document) -> None:
        self.name = document.name
        self.concert = is_concert_score(document.root)
        self._root = document.root
        self.views = ScoreView(document).parts
        self.parts = [view.settings for view in self.views]
        self._movements: dict[Element, list[int]] = {}
        self._signs: list[BarSigns] = []

    def _view(self, settings: PartSettings) -> PartView:
        return self.views[settings.number - 1]

    def movements_in(self, part: PartSettings) -> list[int]:
        """Return the movement of each measure where the numbers restart. It is found on demand."""
        from .movements import measure_movements

        self._movements = self._movements or measure_movements(self._root)
        return self._movements[self._view(part).part.element]

    def rewrite(self, plans: list[Plan]) -> list[tuple[str, list[str]]]:
        """Follow the plans. Return each part's name, and the measures of notes put out of range."""
        from ...transposition.apply import NoteMover
        from .transposing.attributes import write_settings
        from .transposing.walk import PartWalk

        family = cache(lambda: family_in(self.views[0].part, quick=True))
        out_of_range = []
        for plan in plans:
            source = self._view(plan.part).attributes
            if not plan.changes_nothing or (
                plan.over_drums.fifths and source.part.element.find("measure/harmony") is not None
            ):
                mover = NoteMover(plan, family, partial(self.movements_in, plan.part))
                words = "".join(source.part.element.xpath(f"{WORDS}/text()"))
                if labelled := not plan.reprint and any(map(str.isdecimal, words)):  # as cents are
                    from .editing.cent_labels import add_labels, remove_labels

                    labelled = remove_labels(source.part)
                PartWalk(source.part, mover).run()
                write_settings(source, plan, mover.warnings)
                if labelled:
                    add_labels(source.part, family())
                out_of_range.append(mover.finish())
                if plan.new_name and plan.instrument:
                    set_instrument(source.part, plan.instrument)
        return out_of_range

    def measure_bars(self) -> list[list[int]]:
        """Return the score's bar for each measure of each part."""
        from .movements import measures_by_bar

        return list(map(list, measures_by_bar(self._root)))

    def separate(self, part: PartSettings, measure: int, double_bar: bool) -> bool:
        """Make a measure independent of the one before. Tell whether that cut a tie."""
        from .editing.edges import separate

        return separate(self._view(part), measure, double_bar, "pitch")

    def mark_concert(self, concert: bool) -> None:
        mark_concert_score(self._root, concert)

    def titles(self) -> list[str]:
        return [element.text or "" for element in self._root.xpath(_TITLES)]

    def signs(self) -> "list[BarSigns]":
        """Return what each bar shows of the score's form."""
        from .movements import read_signs

        self._signs = self._signs or read_signs(self._root)
        return self._signs

    def sounding(self, bars: Iterable[int]) -> "Iterator[Sounding]":
        """Yield all parts' notes and chord symbols in some bars."""
        from .reading.surveys import sounding_in

        return (each for view in self.views for each in sounding_in(view, bars))

    def steps(self, part: PartSettings) -> list[dict[int, list[int]]]:
        from .reading.surveys import steps_in

        return list(steps_in(self._view(part)))

    def techniques(self, part: PartSettings) -> "Iterator[tuple[MeasureAt, str]]":
        from .reading.surveys import techniques_in

        return techniques_in(self._view(part))

    def has_lyrics(self, part: PartSettings) -> bool:
        return next(self._view(part).part.element.iter("lyric"), None) is not None

    def tones(self, only: PartSettings | None = None) -> "Iterator[PlacedTone]":
        """Yield every note that is written as a pitch, part by part in the order of the file."""
        for view in [self._view(only)] if only else self.views:
            yield from view.tones(self.movements_in(view.settings))
