"""The pitch that a harmonic sounds, where the page shows how it is fingered."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from ..pitch.intervals import Interval
from .tones import Tone

if TYPE_CHECKING:
    from ..instruments.instrument import Instrument

# From a string's pitch to its 2nd, 3rd, 4th, 5th and 6th partials.
_OCTAVE, _TWELFTH, _TWO_OCTAVES = Interval(7, 12), Interval(11, 19), Interval(14, 24)
_SEVENTEENTH, _NINETEENTH = Interval(16, 28), Interval(18, 31)
# The partial that sounds when a string is touched this many semitones above its pitch.
_NODES = {
    **{5: _TWO_OCTAVES, 7: _TWELFTH, 4: _SEVENTEENTH, 3: _NINETEENTH, 9: _SEVENTEENTH},
    **{12: _OCTAVE, 16: _SEVENTEENTH, 19: _TWELFTH, 24: _TWO_OCTAVES},
}
_PARTIALS = {partial.semitones for partial in _NODES.values()}
# At written pitch, from the first string down.
_OPEN_STRINGS = {
    "violin": "E5 A4 D4 G3",
    "viola": "A4 D4 G3 C3",
    "cello": "A3 D3 G2 C2",
    "double-bass": "G3 D3 A2 E2",
    "double-bass-solo-tuning": "G3 D3 A2 E2",
}
_GUITAR, _BASS_GUITAR = "E4 B3 G3 D3 A2 E2", "G3 D3 A2 E2"
_MOST_NOTES = 12  # three for each of four strings


class Harmonic(NamedTuple):
    """A harmonic mark on a note."""

    shows: str | None = None  # "base", "touching" or "sounding", if the score says
    artificial: bool = False
    string: int | None = None
    fret: int | None = None


class ChordNote(NamedTuple):
    tone: Tone
    diamond: bool = False
    mark: Harmonic | None = None

    @property
    def shows(self) -> str | None:
        return self.mark.shows if self.mark else None


def read_harmonics(
    chord: Sequence[ChordNote], instrument: "Instrument | None"
) -> Iterator[tuple[Tone, list[int]]]:
    """Yield the sound of each harmonic in a chord, and the indexes of its notes, lowest first.

    A note that is marked as a harmonic but written as it sounds is left out.

    >>> fingering = [ChordNote(Tone.named("A4")), ChordNote(Tone.named("D5"), True, Harmonic())]
    >>> [(sound.name, notes) for sound, notes in read_harmonics(fingering, None)]
    [('A6', [0, 1])]
    """
    family = instrument.family if instrument else None
    # On other instruments a diamond may be a silent key, a breath or a shape note.
    marked = family == "strings" or any(note.mark for note in chord)
    if len(chord) > _MOST_NOTES or not (marked or family == "woodwind"):
        return
    rising = sorted(range(len(chord)), key=lambda index: chord[index].tone.cents)
    touched = [index for index in rising if _is_touched(chord[index])]
    others = [index for index in rising if index not in touched]
    for touch in touched:
        members, sound = [touch], None
        # A guitarist often plays a harmonic over an ordinary bass note.
        bases = [index for index in others if family != "plucked" or chord[index].mark]
        if marked and (base := _stopped_note(chord, touch, bases)) is not None:
            others.remove(base)
            members = [base, touch]
            sound = chord[base].tone.moved(_NODES[_semitones(chord[base].tone, chord[touch].tone)])
        elif marked:
            sound = _natural(chord[touch], instrument)
        if (printed := _printed_sound(chord, touch, others, sound)) is not None:
            others.remove(printed)
            members, sound = [*members, printed], chord[printed].tone
        if sound is not None:
            yield sound, members
    sounding = [index for index in others if chord[index].shows == "sounding"]
    for base in (index for index in others if chord[index].shows == "base"):
        if sounding:
            yield chord[sounding[0]].tone, [base, sounding.pop(0)]
        elif partial := _usual_partial(chord[base], instrument):
            yield chord[base].tone.moved(partial), [base]


def _is_touched(note: ChordNote) -> bool:
    return note.shows == "touching" or (note.diamond and note.shows is None)


def _semitones(low: Tone, high: Tone) -> int:
    return round((high.cents - low.cents) / 100)


def _stopped_note(chord: Sequence[ChordNote], touch: int, others: list[int]) -> int | None:
    """Return the note whose string is touched. A fourth below is the most usual."""
    below = {
        _semitones(chord[index].tone, chord[touch].tone): index
        for index in others
        if chord[index].shows != "sounding"
    }
    return next((below[node] for node in _NODES if node in below), None)


def _printed_sound(
    chord: Sequence[ChordNote], touch: int, others: list[int], expected: Tone | None
) -> int | None:
    """Return the note that shows the sound. It is used even if it is in another octave."""
    for index in others:
        note, above = chord[index], _semitones(chord[touch].tone, chord[index].tone)
        if expected is None:
            fits = above in _PARTIALS  # as on a flute, where the diamond is the fundamental
        else:
            fits = above > 0 and _semitones(expected, note.tone) % 12 == 0
        if note.shows == "sounding" or (fits and note.shows is None):
            return index
    return None


def _natural(note: ChordNote, instrument: "Instrument | None") -> Tone | None:
    """Return the sound of an open string that is touched at a note, on the highest that fits."""
    mark = note.mark or Harmonic()
    if mark.shows == "touching" and mark.fret in _NODES:
        steps = round(mark.fret * 7 / 12)
        return note.tone.moved(_NODES[mark.fret].plus(Interval(-steps, -mark.fret)))
    names = _OPEN_STRINGS.get(instrument.id, "").split() if instrument else []
    if not names and mark.shows == "touching" and instrument and "guitar" in instrument.id:
        names = (_BASS_GUITAR if "bass" in instrument.id else _GUITAR).split()
    if mark.string is not None:
        names = names[mark.string - 1 : mark.string]
    for string in map(Tone.named, names):
        if partial := _NODES.get(_semitones(string, note.tone)):
            return string.moved(partial)
    return None


def _usual_partial(base: ChordNote, instrument: "Instrument | None") -> Interval | None:
    """Return how far above its base note a harmonic sounds, where nothing else is shown."""
    if instrument is not None and instrument.family == "plucked":
        return _OCTAVE
    return _TWO_OCTAVES if base.mark and base.mark.artificial else None
