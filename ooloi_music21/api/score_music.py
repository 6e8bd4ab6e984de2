"""What the public functions do with a score: a MusicXML document or a music21 stream.

``transpose``, ``to_concert`` and ``to_written`` change the score in place. The public functions
call ``copy`` first; the command does not, since it has just read the file.
"""

import os
from abc import ABC, abstractmethod
from collections.abc import Callable, Container, Iterator, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any, Protocol, Self

from ..errors import OoloiError, gather_warnings, warn
from ..notation.part_selection import PartChoice
from ..pitch.transposer import Transposer

if TYPE_CHECKING:
    from fractions import Fraction

    from ..adapters.musicxml.document import Document
    from ..exact import ExactNote
    from ..instruments.instrument import Instrument
    from ..notation.intonation import Intonation
    from ..notation.note_list import ListedNote, PlacedTone
    from ..notation.ranges import OutOfRange
    from ..notation.staff_settings import PartSettings, Plan
    from ..playback.exact_notes import Tempo
    from ..playback.model import Score
    from ..playback.options import PlayOptions

_Planner = Callable[["list[PartSettings]", dict[int, Any]], "list[Plan]"]


class ScoreAdapter(Protocol):
    """What transposing and listing need from the MusicXML and the stream adapter."""

    name: str
    concert: bool  # whether the score is marked as being at concert pitch
    one_flag_per_part: bool  # whether a part must be wholly at concert or wholly at written pitch
    parts: "list[PartSettings]"

    def rewrite(self, plans: "list[Plan]") -> list[tuple[str, list[str]]]: ...
    def mark_concert(self, concert: bool) -> None: ...
    def titles(self) -> list[str]: ...
    def tones(self, only: "PartSettings | None" = None) -> "Iterator[PlacedTone]": ...


class ScoreMusic(ABC):
    """The jobs that are the same for both kinds of score. ``value`` is the caller's object."""

    def __init__(self, value: Any) -> None:
        self.value = value

    @abstractmethod
    def copy(self) -> Self:
        """Return a score that can be changed without changing this one."""

    @abstractmethod
    def to_document(self) -> "Document":
        """Return the score as MusicXML. A document is returned itself, not copied."""

    def keep_movement(self, number: int | None) -> Self:
        """Remove all movements but one, in place. None keeps them all."""
        if number is not None:
            self._keep_movement(number, partial(self._tempo_before, number))
        return self

    def _tempo_before(self, movement: int, words: bool = True) -> "Fraction | None":
        from ..playback.tempo import inherited_tempo

        with gather_warnings():  # they may be about the other movements
            return inherited_tempo(self._playback_score(), movement, words)

    @abstractmethod
    def _keep_movement(self, number: int, tempo: "Callable[[], Fraction | None]") -> None: ...

    @abstractmethod
    def _adapter(self, unmarked_is_concert: bool = False) -> ScoreAdapter: ...

    @abstractmethod
    def _playback_score(self, signs: bool = False) -> "Score": ...

    def _update_links(  # noqa: B027 (only a document has any)
        self,
        score: "list[PartSettings]",
        plans: "list[Plan]",
        changes: Mapping[int, Any],
        plan: _Planner,
    ) -> None:
        """Make the same ``changes`` in the files that are linked to this score."""

    def own_suffix(self, name: str) -> str:
        """Return the extension for an output in the same format as the file of this name."""
        if self.to_document().archive is not None:
            return ".mxl"
        return ".xml" if os.path.splitext(name)[1].lower() == ".xml" else ".musicxml"

    def notate(self) -> "Document":
        """Refuse, since only MIDI needs turning into a score."""
        name = getattr(self.value, "name", None) or "The stream"
        raise OoloiError(f"{name}: this is a score already. Give notate a MIDI file.")

    def transpose(
        self,
        transposer: Transposer,
        to_key: str | None,
        part: PartChoice,
        keys: str,
    ) -> Self:
        """Change the sound by an interval, or to a key with the transposer's cents added."""
        from ..notation.part_selection import select_parts
        from ..notation.ranges import warn_of_range
        from ..notation.score_keys import note_reader, read_keys
        from ..transposition import by_interval
        from ..transposition.pitch_in_text import warn_of_headings

        score = self._adapter()
        wanted = select_parts(part, [(each.id, each.name) for each in score.parts], score.name)
        every = read_keys(score.parts, note_reader(score.tones), wanted)
        parts = [each for index, each in enumerate(every) if index in wanted]
        if to_key is None:
            interval = by_interval.interval_for(transposer, parts)
        else:
            opening = by_interval.opening_key(parts, every, score.name)
            interval = by_interval.interval_to_key(opening, to_key, score.name)
            interval = interval._replace(cents=transposer.cents)
        plans = by_interval.plan_transposition(parts, interval, keys)
        warn_of_range(score.name, score.rewrite(plans))

        def plan_linked(linked: "list[PartSettings]", moved: Container[int]) -> "list[Plan]":
            own = [each for index, each in enumerate(linked) if index in moved]
            return by_interval.plan_transposition(own + parts, interval, keys)[: len(own)]

        self._update_links(every, plans, dict.fromkeys(wanted), plan_linked)
        if interval.fifths:
            warn_of_headings(score.name, score.titles(), parts)
        if interval.cents % 50:
            warn(
                f"{score.name}: no sign shows {interval.cents:+d} cents, so they are stored in the "
                "pitches but not printed. Some notation programs misread such pitches."
            )
        return self

    def to_concert(self, instruments: "dict[str, Instrument]") -> Self:
        """Rewrite the score at concert pitch."""
        from ..notation.part_instruments import assign
        from ..notation.score_keys import note_reader
        from ..transposition.to_concert import plan_concert

        score = self._adapter()
        by_index = assign(instruments, score.parts, score.name)
        plans, is_concert_score = plan_concert(
            score.parts, by_index, note_reader(score.tones), score.concert, score.one_flag_per_part
        )
        score.rewrite(plans)
        self._update_links(score.parts, plans, {}, lambda *_: [])  # players read written pitch
        if is_concert_score:
            score.mark_concert(True)
        return self

    def to_written(
        self, instruments: "dict[str, Instrument]", wanted: Container[int] | None = None
    ) -> Self:
        """Rewrite the score at written pitch, or only the ``wanted`` parts, to be extracted."""
        from ..notation.part_instruments import assign
        from ..notation.ranges import warn_of_range
        from ..notation.score_keys import note_reader, read_keys
        from ..transposition.plan import stating_keyless
        from ..transposition.to_written import plan_written

        score = self._adapter(unmarked_is_concert=True)
        by_index = assign(instruments, score.parts, score.name)
        parts = read_keys(score.parts, note_reader(score.tones), wanted)
        plans = plan_written(parts, by_index, score.name, wanted)
        if wanted is not None:
            plans = list(map(stating_keyless, plans))
        warn_of_range(score.name, score.rewrite(plans))
        if wanted is None:
            self._update_links(
                parts, plans, by_index, lambda own, new: plan_written(own, new, score.name, new)
            )
        score.mark_concert(False)
        return self

    def pitches(self) -> list[str]:
        """Return the pitch strings as notated."""
        with gather_warnings():  # guesses about the sound do not affect the written pitches
            score = self._adapter()
        return [placed.pitch for placed in score.tones() if placed.has_pitch]

    def notes(self, spelt: bool = False) -> "list[ListedNote]":
        """List the notes with their places. A score's notes are always spelt."""
        return [placed.listed() for placed in self._adapter().tones() if placed.has_pitch]

    def check(self, instruments: "dict[str, Instrument]", amateur: bool) -> "list[OutOfRange]":
        """Return the notes outside their instrument's range."""
        from ..notation.part_instruments import assign
        from ..notation.ranges import notes_out_of_range

        score = self._adapter()
        given = assign(instruments, score.parts, score.name)
        by_part = {id(score.parts[index]): each for index, each in given.items()}
        return notes_out_of_range(score.tones(), by_part, amateur, score.name)

    def perform(
        self,
        options: "PlayOptions",
        mode: str,
        intonation: "Intonation | None",
        any_ports: bool = False,
    ) -> list[tuple[str, bytes]]:
        """Return one MIDI file named "", or with ``split`` a file for each part, by its name."""
        from ..midi.writing.export import performance_file
        from ..playback.arrange import performances

        score = self._playback_score(signs=bool(intonation and intonation.by_commas))
        return [
            (name, performance_file(played._replace(any_ports=any_ports), mode))
            for name, played in performances(score, options, intonation)
        ]

    def to_midi(self) -> bytes:
        """Return the MIDI file that ``save`` writes."""
        from ..playback.options import PlayOptions

        return self.perform(PlayOptions(), "bend", None)[0][1]

    def exact_notes(
        self, intonation: "Intonation", repeats: bool, tempo: "Tempo", movement: int | None
    ) -> "list[ExactNote]":
        """Return the pitched notes in exact seconds and hertz."""
        from ..playback.exact_notes import score_notes

        music = self
        if movement is not None:
            music = self.copy()
            music._keep_movement(movement, partial(music._tempo_before, movement, words=False))
        return score_notes(music._playback_score(intonation.by_commas), intonation, repeats, tempo)


class DocumentMusic(ScoreMusic):
    """A MusicXML document."""

    def copy(self) -> Self:
        return type(self)(self.value.copy())

    def to_document(self) -> "Document":
        document: Document = self.value
        return document

    def _keep_movement(self, number: int, tempo: "Callable[[], Fraction | None]") -> None:
        from ..adapters.musicxml.one_movement import keep_movement

        keep_movement(self.value, number, tempo)

    def _update_links(
        self,
        score: "list[PartSettings]",
        plans: "list[Plan]",
        changes: Mapping[int, Any],
        plan: _Planner,
    ) -> None:
        from ..adapters.musicxml.document import has_other_files

        if has_other_files(self.value) and not all(each.changes_nothing for each in plans):
            from ..adapters.musicxml.linked_parts import update_linked_files

            new_sound = any(c.sound_change for each in plans for row in each.changes for c in row)
            update_linked_files(self.value, score, changes, plan, new_sound)

    def _adapter(self, unmarked_is_concert: bool = False) -> ScoreAdapter:
        from ..adapters.musicxml.adapter import XmlScore

        return XmlScore(self.value)

    def _playback_score(self, signs: bool = False) -> "Score":
        from ..adapters.musicxml.playback.read_score import read_score

        return read_score(self.value, signs)


class StreamMusic(ScoreMusic):
    """A music21 stream."""

    def copy(self) -> Self:
        from ..adapters.streams.copying import copy_stream

        return type(self)(copy_stream(self.value))

    def to_document(self) -> "Document":
        from ..adapters.streams.saving import to_document

        return to_document(self.value)

    def _keep_movement(self, number: int, tempo: "Callable[[], Fraction | None]") -> None:
        from ..adapters.streams.one_movement import keep_movement

        keep_movement(self.value, number, tempo)

    def _adapter(self, unmarked_is_concert: bool = False) -> ScoreAdapter:
        from ..adapters.streams.adapter import StreamScore

        return StreamScore(self.value, unmarked_is_concert)

    def _playback_score(self, signs: bool = False) -> "Score":
        from ..adapters.streams.playback.read_score import read_score

        return read_score(self.value)
