"""A music21 stream as the planners see it."""

import copy
from collections.abc import Iterator
from functools import cache

from music21 import key, note

from ...notation.accidentals import Family, family_of
from ...notation.note_list import PlacedTone
from ...notation.staff_settings import Plan
from ...pitch.intervals import UNISON
from .elements import Stream, name_of, parts_of, tone_of
from .measures import Item, bars_of, notes_in, read_settings
from .transposing.attributes import write_settings
from .transposing.notes import sign_of
from .transposing.walk import rewrite_part


class StreamScore:
    """Reads a stream's outlines and notes, and rewrites it in place."""

    one_flag_per_part = True
    concert = False  # music21 marks every part that has no transposition, so it proves nothing

    def __init__(self, music: Stream, unmarked_is_concert: bool = False) -> None:
        title = music.metadata and music.metadata.bestTitle
        self.name = f'The stream "{title}"' if title else "The stream"
        self._music = music
        found = parts_of(music)
        self._parts = [(part, bars_of(part, music)) for part, _ in found]
        self.outlines = [
            read_settings(part, bars, number, self.name, sounding, unmarked_is_concert)
            for number, ((part, bars), (_, sounding)) in enumerate(
                zip(self._parts, found, strict=True), 1
            )
        ]
        self._shifted = [
            any(s.to_sounding != UNISON for s in each.settings()) for each in self.outlines
        ]

    def rewrite(self, plans: list[Plan]) -> list[tuple[str, list[str]]]:
        """Carry out the plans. Return each part's name, and where its notes left its range."""
        self._unshare()

        @cache
        def family() -> Family:
            signs = (n.pitch.accidental for item in self._items() for n in notes_in(item.element))
            return family_of(sign_of(sign) for sign in signs if sign is not None)

        indexes = {id(outline): index for index, outline in enumerate(self.outlines)}
        strays = []
        for plan in plans:
            if plan.idle:
                continue
            index = indexes[id(plan.outline)]
            page = rewrite_part(*self._parts[index], plan, family)
            write_settings(*self._parts[index], plan)
            self._shifted[index] = any(step.new.to_sounding != UNISON for (step,) in plan.steps)
            strays.append((plan.new_name or plan.outline.name or plan.outline.id, page.strays))
        self._music.coreElementsChanged()
        return strays

    def _items(self) -> Iterator[Item]:
        return (item for _, bars in self._parts for bar in bars for item in bar.items)

    def _unshare(self) -> None:
        """Give each place its own note, pitch and signature, so that nothing is moved twice."""
        seen: set[int] = set()
        for bar, item in ((b, i) for _, bars in self._parts for b in bars for i in b.items):
            if item.inherited:
                if item.element in item.container:
                    item.container.remove(item.element)
                item.element, item.container = copy.deepcopy(item.element), bar.container
                bar.container.insert(item.offset, item.element)
            if not isinstance(item.element, (note.NotRest, key.KeySignature)):
                continue
            if id(item.element) in seen:
                twin = copy.deepcopy(item.element)
                item.container.replace(item.element, twin, allDerived=False)
                item.element = twin
            seen.add(id(item.element))
            for member in notes_in(item.element):
                if id(member.pitch) in seen:
                    member.pitch = copy.deepcopy(member.pitch)
                seen.add(id(member.pitch))

    def mark_concert(self, concert: bool) -> None:
        # A part that keeps an octave transposition is still not as it sounds.
        flags = [concert and not shifted for shifted in self._shifted]
        for container in self._music.recurse(streamsOnly=True, includeSelf=True):
            if container is self._music or container.atSoundingPitch != "unknown":
                container.atSoundingPitch = concert if len({*flags, concert}) == 1 else "unknown"
        for (part, _), flag in zip(self._parts, flags, strict=True):
            part.atSoundingPitch = flag

    def titles(self) -> list[str]:
        metadata = self._music.metadata
        return (
            [str(title) for title in (metadata.title, metadata.movementName) if title]
            if metadata
            else []
        )

    def tones(self) -> Iterator[PlacedTone]:
        """Yield every pitched note: part by part, bar by bar, voice by voice."""
        for (_, bars), outline in zip(self._parts, self.outlines, strict=True):
            for index, bar in enumerate(bars):
                for item in bar.items:
                    for each in notes_in(item.element):
                        at = (index, item.offset)
                        tone, name = tone_of(each.pitch), name_of(each.pitch)
                        yield PlacedTone(outline, bar.number, at, 1, tone, name)
