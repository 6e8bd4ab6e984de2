"""Chord symbols, and other pitch names that have no octave."""

from ..notation.tones import Tone
from ..pitch.intervals import Interval

_SOLFEGE = ("do", "re", "mi", "fa", "sol", "la", "si")
_SIGNS = {"#": 100, "♯": 100, "b": -100, "♭": -100, "♮": 0, "": 0, "𝄪": 200, "𝄫": -200}


def simplest(tone: Tone, most: int = 150) -> Tone:
    """Respell a tone until its alteration is at most ``most`` cents."""
    while not -most <= tone.alter <= most:
        tone = tone.moved(Interval(1 if tone.alter > 0 else -1, 0))
    return tone


def move_chord(
    root: Tone | None, bass: Tone | None, move: Interval, respell: bool
) -> tuple[Tone | None, Tone | None]:
    """Move a chord symbol's root and bass, respelling rather than writing a double accidental.

    >>> root, bass = move_chord(Tone.named("E#4"), Tone.named("B#4"), Interval(1, 2), True)
    >>> root.name, bass.name
    ('G4', 'D5')
    """
    respell = respell and move.fifths != 0
    if move.cents % 50:  # a symbol is only print, and no sign shows such cents
        move = move._replace(cents=100 * round(move.cents / 100))
    if root is not None and respell:
        # The bass goes with the root, so that it stays the same member of the chord.
        move = move._replace(steps=simplest(root.moved(move)).diatonic_step - root.diatonic_step)
    new_root, new_bass = (None if tone is None else tone.moved(move) for tone in (root, bass))
    return new_root, simplest(new_bass) if new_bass is not None and respell else new_bass


def rename(text: str, old: Tone, new: Tone) -> tuple[str, bool] | None:
    """Given text that names ``old``, return the like for ``new`` and whether it has the sign in it.

    Letters, German names and fixed-do syllables are understood; for anything else, None.

    >>> rename("H", Tone.named("B4"), Tone.named("Bb4"))
    ('B', True)
    >>> rename("Fa♯", Tone.named("F#4"), Tone.named("Ab4"))
    ('La♭', True)
    """
    if new.alter % 100 or old.alter % 100:
        return None
    lower = text.lower()
    if lower == _german(old) and lower != old.step.lower() or (lower, old.alter) == ("b", -100):
        return _like(text, _german(new)), True
    for names in ("cdefgab", _SOLFEGE):
        sign = lower.removeprefix(names[old.diatonic_step % 7])
        if sign != lower and sign in _SIGNS:
            name = _like(text, names[new.diatonic_step % 7])
            if not sign:
                return name, False
            return name + signs_text(new, ascii_only=sign in "#b"), True
    return None


def signs_text(tone: Tone, ascii_only: bool = False) -> str:
    sharp, flat = "#b" if ascii_only else "♯♭"
    return sharp * (tone.alter // 100) + flat * (-tone.alter // 100)


def _german(tone: Tone) -> str:
    count = tone.alter // 100
    name = tone.step.lower().replace("b", "h") + "is" * count + "es" * -count
    return "b" if name == "hes" else name.replace("ees", "es").replace("aes", "as")


def _like(model: str, name: str) -> str:
    return name.capitalize() if model[0].isupper() else name
