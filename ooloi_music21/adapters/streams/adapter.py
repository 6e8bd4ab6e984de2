"""Reading and transposing a music21 stream, for the public functions."""

import copy
from collections.abc import Iterable, Iterator
from functools import cache, partial

from music21 import harmony, key, note

from ...notation.accidentals import Family, family_of
from ...notation.measure_warnings import MeasureAt
from ...notation.modes import Sounding
from ...notation.movements import BarSigns
from ...notation.note_list import PlacedTone
from ...notation.note_roles import PLAIN_NOTE
from ...notation.staff_settings import PartSettings, Plan
from ...pitch.intervals import UNISON
from .elements import Stream, name_of, parts_of, sign_of, tone_of
from .excerpts import outside_parts
from .measures import bars_of, notes_in, read_settings, timed_elements
from .movements import measure_movements, measures_by_bar, read_signs
from .read_roles import read_roles
from .surveys import sounding_in, steps_in, techniques_in
from .transposing.attributes import separate, write_settings
from .transposing.cent_labels import add_labels, remove_labels
from .transposing.notes import read_notes
from .transposing.walk import rewrite_part


class StreamScore:
    """Reads a stream's part settings and notes, and rewrites it in place."""

    one_flag_per_part = True
    concert = False  # music21 sets atSoundingPitch on any untransposed part, so it tells nothing

    def __init__(self, music: Stream) -> None:
        title = music.metadata and music.metadata.bestTitle
        self.name = f'The stream "{title}"' if title else "The stream"
        self._music = music
        found = parts_of(music)
        self._sources = [(part, bars_of(part, music)) for part, _ in found]
        if found[0][0] is not music and (loose := outside_parts(music)):
            if len(found) == 1 and all(isinstance(each, harmony.Harmony) for each in loose):
                self._sources[0][1][0].items += bars_of(loose, loose)[0].items  # its own chords
            else:
                found.append((loose, True))
                self._sources.append((loose, bars_of(loose, loose)))
        self.parts = [
            read_settings(*self._sources[index], index + 1, self.name, sounding)
            for index, (_, sounding) in enumerate(found)
        ]
        self._transposing = [
            any(s.to_sounding != UNISON for s in each.settings()) for each in self.parts
        ]
        self._movements: list[list[int]] = []

    def movements_in(self, part: PartSettings) -> list[int]:
        """Return the movement of each measure where the numbers restart. It is found on demand."""
        self._movements = self._movements or measure_movements(self._music)
        return self._movements[part.number - 1] if part.number <= len(self._movements) else []

    def rewrite(self, plans: list[Plan]) -> list[tuple[str, list[str]]]:
        """Follow the plans. Return each part's name, and the measures of notes put out of range."""
        self._unshare()

        @cache
        def family() -> Family:
            items = (item for _, bars in self._sources for bar in bars for item in bar.items)
            found = (n.pitch for item in items for n in notes_in(item.element))
            return family_of((sign_of(a), tone_of(p).alter) for p in found if (a := p.accidental))

        out_of_range = []
        for plan in plans:
            index = plan.part.number - 1
            chords = self._sources[index][0].recurse().getElementsByClass("Harmony")
            if plan.changes_nothing and not (plan.over_drums.fifths and chords):
                continue
            movements = partial(self.movements_in, plan.part)
            labelled = sum(remove_labels(bar, family()) for bar in self._sources[index][1])
            out_of_range.append(rewrite_part(*self._sources[index], plan, family, movements))
            write_settings(*self._sources[index], plan)
            if labelled:
                add_labels(StreamScore(self._music).tones(plan.part), family())
            self._transposing[index] = any(
                new.to_sounding != UNISON for ((_, new, *_),) in plan.changes
            )
        self._music.coreElementsChanged()
        return out_of_range

    def _unshare(self) -> None:
        """Copy any note, pitch or signature that is used twice, so that it moves only once."""
        seen: set[int] = set()
        for bar, item in ((b, i) for _, bars in self._sources for b in bars for i in b.items):
            if item.inherited:
                if item.element in item.container:
                    item.container.remove(item.element)
                item.element, item.container = copy.deepcopy(item.element), bar.container
                bar.container.insert(item.offset, item.element)
            if not isinstance(item.element, (note.NotRest, key.KeySignature)):
                continue
            if id(item.element) in seen:
                item.replace(copy.deepcopy(item.element))
            seen.add(id(item.element))
            for member in notes_in(item.element):
                if id(member.pitch) in seen:
                    member.pitch = copy.deepcopy(member.pitch)
                seen.add(id(member.pitch))

    def measure_bars(self) -> list[list[int]]:
        return list(map(list, measures_by_bar(self._music)))

    def separate(self, part: PartSettings, measure: int, double_bar: bool) -> bool:
        return separate(self._sources[part.number - 1][1][measure - 1 : measure + 1], double_bar)

    def mark_concert(self, concert: bool) -> None:
        # A part that keeps an octave transposition is not at sounding pitch.
        flags = [concert and not transposing for transposing in self._transposing]
        for container in self._music.recurse(streamsOnly=True, includeSelf=True):
            if container is self._music or container.atSoundingPitch != "unknown":
                container.atSoundingPitch = concert if len({*flags, concert}) == 1 else "unknown"
        for (part, _), flag in zip(self._sources, flags, strict=True):
            part.atSoundingPitch = flag

    def titles(self) -> list[str]:
        about = self._music.metadata
        return [str(title) for title in (about.title, about.movementName) if title] if about else []

    def signs(self) -> list[BarSigns]:
        """Return what each bar shows of the score's form. Without measures there is one bar."""
        return read_signs(self._music) or [BarSigns("1")]

    def sounding(self, bars: Iterable[int]) -> Iterator[Sounding]:
        """Yield all parts' notes and chord symbols in some bars."""
        for (_, part), settings in zip(self._sources, self.parts, strict=True):
            yield from sounding_in(part, settings, bars)

    def steps(self, part: PartSettings) -> list[dict[int, list[int]]]:
        return list(steps_in(self._sources[part.number - 1][1]))

    def techniques(self, part: PartSettings) -> Iterator[tuple[MeasureAt, str]]:
        return techniques_in(self._sources[part.number - 1][1])

    def has_lyrics(self, part: PartSettings) -> bool:
        items = (item for bar in self._sources[part.number - 1][1] for item in bar.items)
        return any(getattr(item.element, "lyrics", None) for item in items)

    def tones(self, only: PartSettings | None = None) -> Iterator[PlacedTone]:
        """Yield every note that is written as a pitch: part by part, bar by bar, voice by voice."""
        for (_, bars), settings in zip(self._sources, self.parts, strict=True):
            if only and only.number != settings.number:
                continue
            movements = self.movements_in(settings)
            roles = read_roles(timed_elements(bars), settings.name)
            for index, bar in enumerate(bars):
                movement = movements[index] if movements else None
                for item in bar.items:
                    length = item.element.quarterLength
                    for each in read_notes(item):
                        place = settings, bar.number, (index, item.offset), 1, each.tone
                        reading = roles.get(id(each.note), PLAIN_NOTE)
                        name = name_of(each.note.pitch)
                        how = item, each.sign, each.tied, each.grace, each.hidden, length
                        yield PlacedTone(*(*place, name, reading, movement, *how))
