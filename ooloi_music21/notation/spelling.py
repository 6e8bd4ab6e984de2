"""Spell MIDI keys as notes, and estimate the key of a passage.

A spelling is a position on the line of fifths: F is -1, C is 0 and F sharp is 6.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from operator import mul
from typing import NamedTuple

from .cheapest_path import cheapest_path
from .keys import Key, respelling
from .tones import Tone

# How typical of a key each semitone above the tonic is: its triad most, then its scale.
_PROFILES = {
    "major": (5, 2, 3.5, 2, 4.5, 4, 2, 4.5, 2, 3.5, 1.5, 4),
    "minor": (5, 2, 3.5, 4.5, 2, 4, 2, 4.5, 3.5, 2, 2, 3.5),
}
KEYS = tuple(Key(fifths, mode) for fifths in range(-6, 6) for mode in _PROFILES)
_WINDOW = 2  # quarter notes that are taken to be in one key
_MODULATION_COST = 1.5  # of a change of key, in the units of _fit
_DISTANCE_COST = 0.03  # in each window, for each fifth between its key and the signature


@lru_cache(maxsize=1024)
def _tone(spelling: int, midi_key: int) -> Tone:
    """Return the note with this spelling, in the octave where it sounds as the MIDI key."""
    tone = Tone(4 * spelling % 7, 100 * ((spelling + 1) // 7))
    return Tone(tone.diatonic_step + 7 * int((100 * midi_key - tone.cents) // 1200), tone.alter)


def _usual_spelling(midi_key: int, key: Key) -> int:
    # C major has C#, Eb, F#, G# and Bb. A minor has D# for Eb, as it leads to the fifth.
    flattest = (key.fifths or 0) - (2 if key.mode == "minor" else 3)
    return flattest + (7 * midi_key - flattest) % 12


def spell_key(midi_key: int, key: Key) -> Tone:
    """Spell a MIDI key for a key signature, without looking at other notes.

    >>> spell_key(68, Key(4)).name, spell_key(68, Key(-3)).name, spell_key(59, Key(-6)).name
    ('G#4', 'Ab4', 'Cb4')
    """
    return _tone(_usual_spelling(midi_key, key), midi_key)


@lru_cache(maxsize=64)
def _profile(key: Key) -> list[float]:
    """Return how typical of a key each pitch class is, from C."""
    return [_PROFILES[key.mode or "major"][(at - 7 * key.tonic) % 12] for at in range(12)]


def _fit(weights: Sequence[float], key: Key) -> float:
    """Rate how well a key suits music that spends these times on the pitch classes from C."""
    return sum(map(mul, weights, _profile(key)), 0.0) / (sum(weights) or 1)


def chromatic_share(weights: Sequence[float], key: Key) -> float:
    """Return the share of the music that needs an accidental under a signature."""
    fifths = key.fifths or 0
    chromatic = (weight for at, weight in enumerate(weights) if (7 * at - fifths + 1) % 12 > 6)
    return sum(chromatic) / (sum(weights) or 1)


def estimate_key(weights: Sequence[float], last_bass: int | None = None) -> Key:
    """Return the likeliest key, from the time spent on each pitch class and the final bass note.

    >>> estimate_key([1, 0, 1, 2, 0, 1, 0, 1, 1, 0, 1, 0], last_bass=63)
    Key(fifths=-3, mode='major', accidentals=())
    """

    def likelihood(key: Key) -> float:
        ends_on_tonic = last_bass is not None and (7 * key.tonic - last_bass) % 12 == 0
        simplicity = -0.01 * abs(key.fifths or 0) - 0.001 * (key.mode == "minor")
        return _fit(weights, key) - chromatic_share(weights, key) + 0.2 * ends_on_tonic + simplicity

    return max(KEYS, key=likelihood)


class UnspeltNote(NamedTuple):
    """A MIDI key in its musical context. Times are in quarter notes."""

    midi_key: int
    start: float
    end: float
    line: int  # Only notes of the same line lead to each other.
    signature: Key


def spell_music(notes: Sequence[UnspeltNote]) -> list[Tone]:
    """Spell each note by the local key, by its chord, and by where it leads.

    In C major the black key above G rises as G sharp and falls as A flat:

    >>> keys = [60, 64, 67, 68, 69, 68, 67, 60]
    >>> notes = [UnspeltNote(key, at, at + 1, 0, Key()) for at, key in enumerate(keys)]
    >>> [tone.name for tone in spell_music(notes)]
    ['C4', 'E4', 'G4', 'G#4', 'A4', 'Ab4', 'G4', 'C4']
    """
    keys, steps = _local_keys(notes), _semitone_steps(notes)
    spellings = [_usual_spelling(note.midi_key, key) for note, key in zip(notes, keys, strict=True)]
    starts: dict[float, list[int]] = defaultdict(list)
    for index, note in enumerate(notes):
        starts[note.start].append(index)
    sounding: dict[int, int] = {}  # the latest note on each MIDI key
    for start in sorted(starts):
        sounding = {key: index for key, index in sounding.items() if notes[index].end > start}
        sounding.update((notes[index].midi_key, index) for index in starts[start])
        for index in starts[start]:
            note, usual = notes[index], spellings[index]
            signature, local = note.signature.fifths or 0, keys[index].fifths or 0
            if -1 <= usual - signature <= 5 and -1 <= usual - local <= 5:
                continue  # It is in the scale of both keys.
            chord = {spellings[at] for key, at in sounding.items() if (key - note.midi_key) % 12}
            neighbours = [(spellings[other], weight) for other, weight in steps[index]]
            spellings[index] = _best_spelling(usual, local, signature, chord, neighbours)
    return [_tone(spelling, note.midi_key) for spelling, note in zip(spellings, notes, strict=True)]


def _best_spelling(
    usual: int, local: int, signature: int, chord: set[int], neighbours: list[tuple[int, float]]
) -> int:
    """Choose between a chromatic note's usual spelling and its two enharmonics."""

    def cost(spelling: int) -> float:
        # An interval of over six fifths is augmented or diminished. Five make a minor second.
        altered = sum(min(max(abs(spelling - other) - 6, 0), 3) for other in chord)
        leading = sum(weight for other, weight in neighbours if abs(spelling - other) == 5)
        distance = 0.7 * abs(spelling - local - 2.5) + 0.3 * abs(spelling - signature - 2.5)
        rare = (not -6 <= spelling <= 10) + (not -8 <= spelling <= 12)  # such as E#, such as F##
        total = 0.5 * distance + altered / (len(chord) or 1) - leading + 0.5 * rare
        return total + 0.25 * (spelling != usual)

    return min((usual, usual - 12, usual + 12), key=cost)


def _semitone_steps(notes: Sequence[UnspeltNote]) -> list[list[tuple[int, float]]]:
    """For each note, list the notes that it steps to or from by a semitone, with their weights."""
    lines: dict[int, dict[float, dict[int, int]]] = defaultdict(lambda: defaultdict(dict))
    for index, note in enumerate(notes):
        lines[note.line][note.start][note.midi_key] = index
    steps: list[list[tuple[int, float]]] = [[] for _ in notes]
    for line in lines.values():
        chords = [line[start] for start in sorted(line)]
        for at, chord in enumerate(chords):
            for key, index in chord.items():
                # Look past repeated notes and broken chords, to the next note that is a step away.
                for later in chords[at + 1 : at + 9]:
                    found = [later[near] for near in (key + 1, key - 1) if near in later]
                    if len(found) == 1 and key not in later:
                        steps[index].append((found[0], 2))
                        steps[found[0]].append((index, 0.25))
                    if key not in later and (found or key + 2 in later or key - 2 in later):
                        break
    return steps


def _local_keys(notes: Sequence[UnspeltNote]) -> list[Key]:
    """Return the key around each note, from a search that favours the signature."""
    windows: dict[int, list[float]] = defaultdict(lambda: [0.0] * 12)
    signatures: dict[int, int] = {}
    for note in notes:
        window = int(note.start // _WINDOW)
        windows[window][note.midi_key % 12] += min(note.end - note.start, _WINDOW) + 0.25
        signatures.setdefault(window, note.signature.fifths or 0)
    order = sorted(windows)
    if not order:
        return []
    previous = signatures[order[0]]
    costs = [[_MODULATION_COST * bool(_distance(key, previous)) for key in KEYS]]
    changes = [0.0]
    for window in order:
        signature = signatures[window]
        costs.append(_window_costs(windows[window], signature))
        # Changing key is free where the signature changes.
        changes.append(_MODULATION_COST * (signature == previous))
        previous = signature
    path = dict(zip(order, cheapest_path(costs, changes)[1:], strict=True))
    return [_as_written(path[int(note.start // _WINDOW)], note.signature) for note in notes]


def _window_costs(weights: Sequence[float], signature: int) -> list[float]:
    """Rate how badly each key suits some music under a signature."""
    total = sum(weights)
    return [far - sum(map(mul, weights, profile)) / total for far, profile in _keys_near(signature)]


@lru_cache(maxsize=32)
def _keys_near(signature: int) -> list[tuple[float, list[float]]]:
    """Return the cost of each key's distance from a signature, and the key's profile."""
    return [(_DISTANCE_COST * abs(_distance(key, signature)), _profile(key)) for key in KEYS]


@lru_cache(maxsize=1024)
def _as_written(index: int, signature: Key) -> Key:
    """Return one of KEYS as it is written under a signature: a remote key as its enharmonic."""
    fifths = signature.fifths or 0
    local = fifths + _distance(KEYS[index], fifths)
    return Key(local - 12 * respelling(local, max(7, abs(fifths) + 4)), KEYS[index].mode)


def _distance(key: Key, signature: int) -> int:
    """Return the fifths from a signature to a key, the shorter way round the circle."""
    return ((key.fifths or 0) - signature + 6) % 12 - 6
