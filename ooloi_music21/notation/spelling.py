"""Naming MIDI keys, which have no spelling, and finding the key that music is in."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from .keys import Key, respelling
from .tones import Tone

# How strongly each semitone above the tonic speaks for a key: its triad, its scale, the rest.
_PROFILES = {
    "major": (5, 2, 3.5, 2, 4.5, 4, 2, 4.5, 2, 3.5, 1.5, 4),
    "minor": (5, 2, 3.5, 4.5, 2, 4, 2, 4.5, 3.5, 2, 2, 3.5),
}
KEYS = tuple(Key(fifths, mode) for fifths in range(-6, 6) for mode in _PROFILES)


def tonic_of(key: Key) -> int:
    """Return the tonic's place in the chain of fifths: F is -1, C is 0, F sharp is 6."""
    return (key.fifths or 0) + (3 if key.mode == "minor" else 0)


def tone_at(fifths: int, midi_key: int) -> Tone:
    """Return the note at a place in the chain of fifths that sounds as this MIDI key."""
    tone = Tone(4 * fifths % 7, 100 * ((fifths + 1) // 7))
    return tone._replace(
        diatonic_step=tone.diatonic_step + 7 * int((100 * midi_key - tone.cents) // 1200)
    )


def fifths_in(midi_key: int, key: Key) -> int:
    """Return where in the chain of fifths a key's usual twelve notes put a MIDI key."""
    # C major has C#, Eb, F#, G# and Bb; A minor trades the Eb for D#, which leads to its fifth.
    flattest = (key.fifths or 0) - (2 if key.mode == "minor" else 3)
    return flattest + (7 * midi_key - flattest) % 12


def spell_key(midi_key: int, key: Key) -> Tone:
    """Spell a MIDI key for a key signature, whatever the notes around it.

    >>> spell_key(68, Key(4)).name, spell_key(68, Key(-3)).name, spell_key(59, Key(-6)).name
    ('G#4', 'Ab4', 'Cb4')
    """
    return tone_at(fifths_in(midi_key, key), midi_key)


def fit(weights: Sequence[float], key: Key) -> float:
    """Tell how well a key suits music that spends this long on each pitch class from C."""
    profile, tonic = _PROFILES[key.mode or "major"], 7 * tonic_of(key)
    total = sum(weight * profile[(at - tonic) % 12] for at, weight in enumerate(weights))
    return total / (sum(weights) or 1)


def outside(weights: Sequence[float], key: Key) -> float:
    """Return the share of the music that needs an accidental under a signature."""
    fifths = key.fifths or 0
    foreign = (weight for at, weight in enumerate(weights) if (7 * at - fifths + 1) % 12 > 6)
    return sum(foreign) / (sum(weights) or 1)


def estimate_key(weights: Sequence[float], last_bass: int | None = None) -> Key:
    """Return the likeliest key, from the time spent on each pitch class and the final bass note.

    >>> estimate_key([1, 0, 1, 2, 0, 1, 0, 1, 1, 0, 1, 0], last_bass=63)
    Key(fifths=-3, mode='major', accidentals=())
    """

    def likelihood(key: Key) -> float:
        closes = last_bass is not None and (7 * tonic_of(key) - last_bass) % 12 == 0
        simplicity = -0.01 * abs(key.fifths or 0) - 0.001 * (key.mode == "minor")
        return fit(weights, key) - outside(weights, key) + 0.2 * closes + simplicity

    return max(KEYS, key=likelihood)


class Unspelt(NamedTuple):
    """A MIDI key in its place in the music. Times are in quarter notes."""

    midi_key: int
    start: float
    end: float
    line: int  # notes of one line lead to each other
    signature: Key


_STRETCH = 2  # quarter notes that are taken to be in one key
_MODULATION = 1.5  # what a change of key costs, against the fit of a stretch
_STRAYING = 0.03  # and each stretch, for each fifth away from the signature


def spell_music(notes: Sequence[Unspelt]) -> list[Tone]:
    """Spell notes for the key that the music is passing through, and for where each one leads.

    In C major the black key above G rises as G sharp and falls as A flat:

    >>> keys = [60, 64, 67, 68, 69, 68, 67, 60]
    >>> notes = [Unspelt(key, at, at + 1, 0, Key()) for at, key in enumerate(keys)]
    >>> [tone.name for tone in spell_music(notes)]
    ['C4', 'E4', 'G4', 'G#4', 'A4', 'Ab4', 'G4', 'C4']
    """
    keys = _passing_keys(notes)
    places = [fifths_in(note.midi_key, key) for note, key in zip(notes, keys, strict=True)]
    starts: dict[float, list[int]] = defaultdict(list)
    for index, note in enumerate(notes):
        starts[note.start].append(index)
    steps = _semitone_steps(notes)
    sounding: dict[int, int] = {}  # the longest note on each MIDI key
    for start in sorted(starts):
        sounding = {key: index for key, index in sounding.items() if notes[index].end > start}
        sounding.update((notes[index].midi_key, index) for index in starts[start])
        for index in starts[start]:
            signature, passing = notes[index].signature.fifths or 0, keys[index].fifths or 0
            if -1 <= places[index] - signature <= 5 and -1 <= places[index] - passing <= 5:
                continue
            chord = {places[i] for key, i in sounding.items() if (key - notes[index].midi_key) % 12}
            leads = [(places[other], weight) for other, weight in steps[index]]
            places[index] = _best_place(places[index], passing, signature, chord, leads)
    return [tone_at(place, note.midi_key) for place, note in zip(places, notes, strict=True)]


def _best_place(
    usual: int, passing: int, signature: int, chord: set[int], leads: list[tuple[int, float]]
) -> int:
    def cost(place: int) -> float:
        # Beyond six fifths an interval is augmented or diminished; five make a minor second.
        strain = sum(min(max(abs(place - other) - 6, 0), 3) for other in chord) / (len(chord) or 1)
        leading = sum(weight for other, weight in leads if abs(place - other) == 5)
        away = 0.7 * abs(place - passing - 2.5) + 0.3 * abs(place - signature - 2.5)
        rare = (not -6 <= place <= 10) + (not -8 <= place <= 12)  # E sharp and such; doubles
        return 0.5 * away + strain - leading + 0.5 * rare + 0.25 * (place != usual)

    return min((usual, usual - 12, usual + 12), key=cost)


def _semitone_steps(notes: Sequence[Unspelt]) -> list[list[tuple[int, float]]]:
    """Return the notes a semitone away that each note goes to or comes from, and their weight."""
    lines: dict[int, dict[float, dict[int, int]]] = defaultdict(lambda: defaultdict(dict))
    for index, note in enumerate(notes):
        lines[note.line][note.start][note.midi_key] = index
    steps: list[list[tuple[int, float]]] = [[] for _ in notes]
    for line in lines.values():
        chords = [line[start] for start in sorted(line)]
        for at, chord in enumerate(chords):
            for key, index in chord.items():
                # Repeated notes and broken chords put off the next note that is near.
                for later in chords[at + 1 : at + 9]:
                    found = [later[near] for near in (key + 1, key - 1) if near in later]
                    if len(found) == 1 and key not in later:
                        steps[index].append((found[0], 2))
                        steps[found[0]].append((index, 0.25))
                    if key not in later and (found or key + 2 in later or key - 2 in later):
                        break
    return steps


def _passing_keys(notes: Sequence[Unspelt]) -> list[Key]:
    """Return the key round each note: the likeliest path through keys near the signature."""
    stretches: dict[int, list[float]] = defaultdict(lambda: [0.0] * 12)
    signatures: dict[int, int] = {}
    for note in notes:
        stretch = int(note.start // _STRETCH)
        stretches[stretch][note.midi_key % 12] += min(note.end - note.start, _STRETCH) + 0.25
        signatures.setdefault(stretch, note.signature.fifths or 0)
    order, trail = sorted(stretches), []
    home = signatures[order[0]] if order else 0
    scores = [-_MODULATION * bool(_away(key, home)) for key in KEYS]
    for stretch in order:
        weights, best = stretches[stretch], max(range(len(KEYS)), key=scores.__getitem__)
        switched = scores[best] - _MODULATION * (signatures[stretch] == home)
        home = signatures[stretch]
        trail.append([at if score >= switched else best for at, score in enumerate(scores)])
        scores = [
            max(score, switched) + fit(weights, key) - _STRAYING * abs(_away(key, home))
            for score, key in zip(scores, KEYS, strict=True)
        ]
    path, at = {}, max(range(len(KEYS)), key=scores.__getitem__)
    for stretch, came_from in zip(reversed(order), reversed(trail), strict=True):
        path[stretch], at = KEYS[at], came_from[at]
    found = []
    for note in notes:
        key, fifths = path[int(note.start // _STRETCH)], note.signature.fifths or 0
        passing = fifths + _away(key, fifths)
        # Far out, the enharmonic key is the one that gets written.
        found.append(Key(passing - 12 * respelling(passing, max(7, abs(fifths) + 4)), key.mode))
    return found


def _away(key: Key, signature: int) -> int:
    return ((key.fifths or 0) - signature + 6) % 12 - 6
