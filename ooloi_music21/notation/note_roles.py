"""What each note on the page is: a pitch to play, or a drum, slash, cue, ossia or harmonic.

Most notes are plain pitches. An adapter passes only the bars that hold something else.
"""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from enum import Enum
from fractions import Fraction
from itertools import accumulate
from operator import attrgetter
from typing import TYPE_CHECKING, NamedTuple

from .bends import Bend, pre_bent
from .harmonics import ChordNote, Harmonic, read_harmonics
from .tones import Tone

if TYPE_CHECKING:
    from ..instruments.instrument import Instrument

# A staff of one of these MusicXML types shows music that the player does not normally play.
OSSIA_TYPES = ("ossia", "cue", "editorial")
DRUM_KITS = (0, 8, 16, 24, 25, 32, 40, 48, 56)  # General MIDI 2 programs, from 0
_ONSET = attrgetter("onset")


class Role(Enum):
    PITCH = "pitch"
    DRUM = "drum"  # or any other unpitched sound
    SLASH = "slash"  # a beat or rhythm to improvise on; its place on the staff is no pitch
    CUE = "cue"  # another player's note
    OSSIA = "ossia"  # an alternative to the main staff
    HARMONIC = "harmonic"  # the stopped note, touched note or printed sound of a harmonic
    HIDDEN = "hidden"  # not printed, and there for playback


class NoteReading(NamedTuple):
    """What a note is, and what is heard of it."""

    role: Role = Role.PITCH
    silent: bool = False
    sound: Tone | None = None  # of a harmonic, before the part's transposition
    bends: tuple[Bend, ...] = ()

    def heard(self, written: Tone) -> Tone:
        """Return the pitch at which a note starts, before the part's transposition."""
        return pre_bent(self.sound or written, self.bends)

    @property
    def is_fingered(self) -> bool:
        """Whether the part's player has to reach this written pitch."""
        if self.role is Role.HARMONIC:
            return not self.silent
        return self.role in (Role.PITCH, Role.OSSIA)


PLAIN_NOTE = NoteReading()


class BarNote(NamedTuple):
    """A note or rest, as an adapter finds it."""

    onset: int | Fraction
    length: int | Fraction
    staff: int
    chord: int  # the same for all the notes of one chord
    tone: Tone | None  # None for a rest
    unpitched: bool = False
    notehead: str = "normal"
    stemless: bool = False
    cue: bool = False
    hidden: bool = False
    on_ossia: bool = False
    harmonic: Harmonic | None = None
    bends: tuple[Bend, ...] = ()


class Player(NamedTuple):
    """What a part's notes are read against."""

    name: str = ""
    sound: str | None = None  # MusicXML's sound id
    has_drums: bool = False
    small_notes_are_cues: bool = False  # see marks_small_notes_as_cues

    def instrument(self) -> "Instrument | None":
        from ..registry.instruments import recognise

        found = recognise(self.name, sound=self.sound)
        return found.instrument if found else None


def marks_small_notes_as_cues(software: str) -> bool:
    """Tell whether a program writes every small note as a cue, even one that is played.

    >>> marks_small_notes_as_cues("MuseScore 3.2.3"), marks_small_notes_as_cues("MuseScore 3.5.0")
    (True, False)
    """
    version = re.match(r"\s*MuseScore ([0-9]{1,3})\.([0-9]{1,3})", software)
    return version is not None and (int(version[1]), int(version[2])) < (3, 5)


def pitches_are_drum_keys(player: Player, program: int | None) -> bool:
    """Tell whether the pitched notes of a part on MIDI channel 10 are drums.

    Some programs number the channels in score order, which puts the tenth part there by accident.
    """
    if (known := player.instrument()) is not None:
        return is_unpitched(known)
    return program is None or program in DRUM_KITS


def is_unpitched(instrument: "Instrument") -> bool:
    return instrument.written_clefs[:1] == ("percussion",)


def is_slash(noteheads: Sequence[str], stemless: bool = False, drum: bool = False) -> bool:
    """Tell whether a note or chord with these printed noteheads is a slash.

    A slash in a chord of other heads is a pitch. Among drums, one with a stem is a drum.
    """
    return set(noteheads) - {"none"} == {"slash"} and (stemless or not drum)


def read_bar(notes: Sequence[BarNote], player: Player) -> list[NoteReading]:
    """Return the reading of each note in one bar of a part."""
    readings = [PLAIN_NOTE] * len(notes)
    chords: dict[int, list[int]] = {}
    for index, note in enumerate(notes):
        if note.tone is not None:
            chords.setdefault(note.chord, []).append(index)
    if player.small_notes_are_cues:
        over_rests = set(_cues_over_rests(notes))
        notes = [n._replace(cue=at in over_rests) if n.cue else n for at, n in enumerate(notes)]
    for members in chords.values():
        chord = [notes[index] for index in members]
        for index, reading in zip(members, _read_chord(chord, player), strict=True):
            readings[index] = reading
    for index in _written_out(notes, readings):
        readings[index] = NoteReading(silent=True)
    for index, note in enumerate(notes):
        if note.bends and note.tone is not None:
            readings[index] = readings[index]._replace(bends=note.bends)
    return readings


def _read_chord(chord: list[BarNote], player: Player) -> list[NoteReading]:
    first = chord[0]
    heads = [note.notehead for note in chord if not note.hidden]
    drum, quoted = first.unpitched and player.has_drums, first.unpitched and first.cue
    if not quoted and is_slash(heads, any(note.stemless for note in chord), drum):
        return [NoteReading(Role.SLASH, silent=True)] * len(chord)
    readings = [_read_note(note) for note in chord]
    if any(note.harmonic or note.notehead == "diamond" for note in chord) and not (
        first.on_ossia or all(note.cue for note in chord) or any(note.unpitched for note in chord)
    ):
        marked = [ChordNote(n.tone, n.notehead == "diamond", n.harmonic) for n in chord if n.tone]
        for sound, members in read_harmonics(marked, player.instrument()):
            for index in members:
                readings[index] = NoteReading(Role.HARMONIC, index != members[0], sound)
    return readings


def _read_note(note: BarNote) -> NoteReading:
    if note.hidden:
        return NoteReading(Role.HIDDEN, silent=note.cue or note.on_ossia)
    if note.on_ossia or note.cue:
        return NoteReading(Role.OSSIA if note.on_ossia else Role.CUE, silent=True)
    return NoteReading(Role.DRUM) if note.unpitched else PLAIN_NOTE


def _cues_over_rests(notes: Sequence[BarNote]) -> Iterator[int]:
    """Yield the small notes that stand over a printed rest while the part plays nothing else."""
    full_size = [note for note in notes if not (note.cue or note.hidden)]
    playing = _Spans([note for note in full_size if note.tone is not None])
    rests = {
        staff: _Spans([note for note in full_size if note.tone is None and note.staff == staff])
        for staff in {note.staff for note in notes}
    }
    for index, note in enumerate(notes):
        if note.cue and rests[note.staff].cover(note.onset) and not playing.cover(note.onset):
            yield index


class _Spans:
    """The times that some notes or rests fill."""

    def __init__(self, notes: list[BarNote]) -> None:
        spans = sorted((note.onset, note.onset + note.length) for note in notes)
        self._starts = [start for start, _ in spans]
        self._ends = list(accumulate((end for _, end in spans), max))

    def cover(self, time: int | Fraction) -> bool:
        count = bisect_right(self._starts, time)
        return count > 0 and self._ends[count - 1] > time


def _written_out(notes: Sequence[BarNote], readings: list[NoteReading]) -> Iterator[int]:
    """Yield the printed notes whose trill, turn or tremolo is written out in hidden notes.

    The hidden notes start with the printed one, fill most of it, and include its pitch.
    """
    hidden: dict[int, list[BarNote]] = {}
    for note, reading in zip(notes, readings, strict=True):
        if reading.role is Role.HIDDEN and not reading.silent:
            hidden.setdefault(note.staff, []).append(note)
    for run in hidden.values():
        run.sort(key=_ONSET)
    for index, note in enumerate(notes):
        if note.tone is None or readings[index] != PLAIN_NOTE or note.staff not in hidden:
            continue
        run, end = hidden[note.staff], note.onset + note.length
        run = run[bisect_left(run, note.onset, key=_ONSET) : bisect_left(run, end, key=_ONSET)]
        if (
            run
            and run[0].onset == note.onset < run[-1].onset
            and 4 * (end - run[-1].onset - run[-1].length) <= note.length
            and any(each.tone and each.tone.cents == note.tone.cents for each in run)
        ):
            yield index
