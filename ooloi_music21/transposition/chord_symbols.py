"""Transposing chord symbols, and note names written as text."""

from ..notation.tones import Tone
from ..pitch.intervals import Interval

_SOLFEGE = ("do", "re", "mi", "fa", "sol", "la", "si")
_SIGNS = ("", "#", "♯", "b", "♭", "♮", "𝄪", "𝄫")
_MOST_ALTER = 150  # in cents: anything short of a double accidental


def move_chord(
    root: Tone | None, bass: Tone | None, move: Interval, respell: bool
) -> tuple[Tone | None, Tone | None]:
    """Move a chord symbol's root and bass, respelling rather than writing a double accidental.

    >>> root, bass = move_chord(Tone.named("E#4"), Tone.named("B#4"), Interval(1, 2), True)
    >>> root.name, bass.name
    ('G4', 'D5')
    """
    respell = respell and move.fifths != 0
    if move.cents % 50:  # a symbol does not sound, and no sign shows such cents
        move = move._replace(cents=100 * round(move.cents / 100))
    if root is not None and respell:
        # Respell the bass with the root, so that it stays the same member of the chord.
        respelt = root.moved(move).respelt_within(_MOST_ALTER)
        move = move._replace(steps=respelt.diatonic_step - root.diatonic_step)
    new_root, new_bass = (None if tone is None else tone.moved(move) for tone in (root, bass))
    return new_root, new_bass.respelt_within(_MOST_ALTER) if new_bass and respell else new_bass


def rename(text: str, old: Tone, new: Tone) -> tuple[str, bool] | None:
    """Name ``new`` the way ``text`` names ``old``, and say whether the name includes its sign.

    Letters, German names and fixed-do syllables are understood. Anything else gives None.

    >>> rename("H", Tone.named("B4"), Tone.named("Bb4"))
    ('B', True)
    >>> rename("Fa♯", Tone.named("F#4"), Tone.named("Ab4"))
    ('La♭', True)
    """
    if new.alter % 100 or old.alter % 100:
        return None
    lower = text.lower()
    if lower == _german_name(old) != old.step.lower() or (lower, old.alter) == ("b", -100):
        return _in_case_of(text, _german_name(new)), True
    for names in ("cdefgab", _SOLFEGE):
        sign = lower.removeprefix(names[old.diatonic_step % 7])
        if sign != lower and sign in _SIGNS:
            name = _in_case_of(text, names[new.diatonic_step % 7])
            sharp, flat = "#b" if sign in "#b" else "♯♭"
            signs = sharp * (new.alter // 100) + flat * (-new.alter // 100)
            return (name + signs, True) if sign else (name, False)
    return None


def _german_name(tone: Tone) -> str:
    count = tone.alter // 100
    name = tone.step.lower().replace("b", "h") + "is" * count + "es" * -count
    return "b" if name == "hes" else name.replace("ees", "es").replace("aes", "as")


def _in_case_of(model: str, name: str) -> str:
    return name.capitalize() if model[0].isupper() else name
