"""Naming MIDI keys, which have no spelling, and finding the key that music is in."""

from collections.abc import Sequence

from .keys import Key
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
    return tone._replace(place=tone.place + 7 * int((100 * midi_key - tone.height) // 1200))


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
